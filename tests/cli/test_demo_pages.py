import re
import socket
from queue import SimpleQueue

import pytest

from traffic_opt.accounts import AccountError, sessions
from traffic_opt.cli import demo_pages
from traffic_opt.demo.folder import MARKER
from traffic_opt.settings.site import load_site
from traffic_opt.settings.template import settings_text, write_site


@pytest.fixture
def serve(command, tmp_path, monkeypatch):
    """With an empty site, and a service that stops at once. scripts/check_wheel.py runs the whole demo."""
    monkeypatch.setattr(demo_pages, "write_demo_site", lambda site: write_site(site, settings_text("UTC")))
    monkeypatch.setattr(demo_pages, "add_demo_business", lambda site: None)
    monkeypatch.setattr("traffic_opt.cli.serve_process._serve", lambda *_: None)
    monkeypatch.setattr("traffic_opt.service.json_logging.configure", lambda level: None)
    return lambda *flags: command("demo", tmp_path, "--serve", *(flags or ("--port", 0, "--no-browser")))


def test_each_start_prints_the_only_password_that_works(serve, tmp_path):
    old, new = (re.search(r"Password: (\S+)", serve()[1])[1] for _ in range(2))
    site = load_site(tmp_path / "site")
    assert sessions.holder(site, sessions.start(site, "demo", new, "")).role == "admin"
    with pytest.raises(AccountError):
        sessions.start(site, "demo", old, "")


def test_the_browser_is_sent_to_the_printed_address(serve, monkeypatch):
    opened = SimpleQueue()
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr("webbrowser.open", opened.put)
    out = serve("--port", 0)[1]
    assert f"Open {opened.get(timeout=30)} and sign in" in out


def test_an_older_site_is_left_alone(serve, tmp_path):
    serve()
    (tmp_path / "site" / MARKER).write_text("2020-01-01")
    before = (tmp_path / "site" / "traffic-opt.db").read_bytes()
    assert "site-2" in serve()[1]
    assert (tmp_path / "site" / "traffic-opt.db").read_bytes() == before


def test_an_interrupted_site_is_removed(serve, tmp_path, monkeypatch):
    def interrupted(site):
        raise KeyboardInterrupt

    monkeypatch.setattr(demo_pages, "add_demo_business", interrupted)
    assert serve()[0] == 130
    assert not (tmp_path / "site").exists()


def test_a_port_in_use_is_named_before_anything_is_made(serve, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, err = serve("--port", taken.getsockname()[1])
    assert (code, "is in use" in err, list(tmp_path.iterdir())) == (2, True, [])
