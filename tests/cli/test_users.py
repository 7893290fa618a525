import io
import json

import pytest

from traffic_opt.accounts import sessions, tokens
from traffic_opt.settings.site import load_site


@pytest.fixture
def ask(tmp_path, monkeypatch, command):
    (tmp_path / "traffic-opt.toml").write_text("")

    def answer(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        return command(*arguments, "--site", tmp_path)

    return answer


def test_a_site_starts_with_no_user_and_passwords_come_from_standard_input(ask, tmp_path):
    assert "no user yet" in ask("users", "list")[1]
    assert "A password needs" in ask("users", "add", "traffic")[2]
    assert ask("users", "add", "traffic", typed="\ufeffinvented words\r\n")[0] == 0
    assert sessions.start(load_site(tmp_path), "traffic", "invented words", "")
    ask("users", "passwd", "traffic", typed="other words\n")
    assert sessions.start(load_site(tmp_path), "traffic", "other words", "")
    ask("users", "role", "traffic", "approver")
    assert json.loads(ask("users", "list", "--json")[1]) == [{"name": "traffic", "role": "approver"}]
    assert [ask("users", "remove", "traffic")[0] for _ in range(2)] == [0, 2]


def test_a_token_is_printed_alone_and_once(ask, tmp_path):
    ask("users", "add", "playout", "--no-password")
    secret = ask("tokens", "add", "playout", "--label", "[bold]wall")[1].strip()
    assert tokens.holder(load_site(tmp_path), secret).name == "playout"
    listed = ask("tokens", "list")[1]
    assert "[bold]wall" in listed and secret not in listed
    ask("tokens", "remove", json.loads(ask("tokens", "list", "--json")[1])[0]["id"])
    assert tokens.holder(load_site(tmp_path), secret) is None


def test_a_folder_that_is_no_site_gets_no_database(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    code, _, error = command("users", "add", "traffic", "--no-password")
    assert code == 2 and "traffic-opt.toml" in error and not list(tmp_path.iterdir())
