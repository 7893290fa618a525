"""An invented day is reviewed from the command line and through the API, on the real service."""

import datetime as dt
import json
from concurrent.futures import Future

import pytest
from fastapi.testclient import TestClient

from traffic_opt import accounts
from traffic_opt.accounts import tokens
from traffic_opt.service.dispatcher import Service
from traffic_opt.settings.site import load_site
from traffic_opt.web.app import create_app

SETTINGS = """
[service]
settle_seconds = 0
work_limit = 2000
[channels.TEST]
inbox = "inbox"
outbox = "outbox"
"""


class AtOnce:
    def seats(self):
        return 1

    def submit(self, function, *arguments, urgent=False):
        future = Future()
        future.set_result(function(*arguments))
        return future


def run(service):
    for _ in range(3):
        service.tick()
    assert [entry.status for entry in service.reviews.queue()] == ["ready"]


@pytest.fixture
def service(tmp_path, monkeypatch, database, day):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "traffic-opt.toml").write_text((f'database = "{database}"' if database else "") + SETTINGS)
    (tmp_path / "inbox").mkdir()
    day["date"] = str(dt.date.today() + dt.timedelta(days=2))
    (tmp_path / "inbox" / "día.json").write_text(json.dumps(day))
    service = Service(load_site(tmp_path), AtOnce())
    run(service)
    return service


@pytest.fixture
def api(service):
    accounts.add_user(service.site, "playout", None, "approver")
    headers = {"Authorization": f"Bearer {tokens.add_token(service.site, 'playout').secret}"}
    return TestClient(
        create_app(service.site, service.reviews, dict), "http://localhost/api", headers=headers
    )


@pytest.fixture
def review(command):
    return lambda *arguments: json.loads(command("review", *arguments, "--json")[1])


def first_break(folder):
    [file] = (folder / "outbox").iterdir()
    return json.loads(file.read_text())["breaks"][0]["spots"]


def test_the_commands_revise_approve_and_roll_back(service, review, command, tmp_path):
    assert "$160" in command("review", "queue")[1]
    shown = command("review", "show", 1)[1]
    assert "Dear Motors" in shown and "review approve 1 --version 1" in shown
    assert review("fewer", 1, 0, "--version", 1)["gain"] == 0
    assert review("approve", 1, "--version", 1)["why"] == "stale_version"
    assert command("review", "approve", 1, "--version", 1)[0] == 2
    assert review("fewer", 1, "--no-limit", "--version", 2)["gain"] == 160
    assert "delivered" in command("review", "approve", 1, "--version", 3)[1]
    assert first_break(tmp_path) == ["cheap"]
    assert review("rollback", 1)["status"] == "rolled_back"
    assert [command("review", "file", 1, "copy.json")[0] for _ in range(2)] == [0, 2]
    assert (tmp_path / "copy.json").read_bytes() == (tmp_path / "inbox" / "día.json").read_bytes()
    review("again", 1)
    run(service)
    assert review("refuse", 1, "dear", "--version", 4)["moves"] == 0
    assert review("reject", 1, "--version", 5, "--note", "[red]late copy")["status"] == "rejected"
    assert "[red]late copy" in command("review", "audit", "--limit", 1)[1]


def test_the_api_does_the_same_and_answers_as_the_commands_do(service, api, review, tmp_path):
    def post(action, **body):
        return api.post(f"/proposals/1/{action}", json=body)

    assert {move["item"] for move in api.get("/proposals/1").json()["summary"]["moves"]} == {"dear", "cheap"}
    assert post("refuse", version=1, advertiser="Dear Motors").json()["moves"] == 0
    assert post("reject", version=2, note="late copy").json()["decided_by"] == "playout"
    post("run-again")
    run(service)
    assert post("fewer-moves", version=3, moves=2).json()["gain"] == 160
    stale = post("approve", version=3)
    assert (stale.status_code, stale.json()["why"]) == (409, "stale_version")
    assert post("approve", version=4).json()["status"] == "delivered"
    assert first_break(tmp_path) == ["cheap"]
    assert api.get("/lift").json()[0]["forecast"]["dollars"] == 160
    assert {one["deal"]["id"] for one in api.get("/pacing").json()} == {"dear", "cheap"}
    delivered = api.get("/proposals/1/file?delivery=1")
    assert delivered.content == next((tmp_path / "outbox").iterdir()).read_bytes()
    assert "d%C3%ADa" in delivered.headers["content-disposition"]
    assert post("rollback").json()["status"] == "rolled_back"
    for path, arguments in {
        "/proposals": ["queue"],
        "/proposals/1": ["show", 1],
        "/audit": ["audit"],
    }.items():
        assert api.get(path).json() == review(*arguments)


def test_an_unread_file_is_dismissed_by_command_or_through_the_api(service, api, review, command, tmp_path):
    for name in ("late.json", "later.json"):
        (tmp_path / "inbox" / name).write_text("{")
    service.tick()
    assert review("approve", 1, "--version", 1)["why"] == "source_changed"
    assert "traffic-opt review dismiss 2" in command("review", "show", 2)[1]
    assert review("dismiss", 2, "--note", "A test.")["status"] == "dismissed"
    assert review("approve", 1, "--version", 1)["why"] == "source_changed"
    assert api.post("/proposals/3/dismiss").json()["decided_by"] == "playout"
    assert review("approve", 1, "--version", 1)["status"] == "delivered"


def test_bad_requests_are_explained_and_change_nothing(api):
    bodies = [b"{", b"{}", b'{"version": true}', b'{"version": 1, "notes": ""}', b'{"\\ud800": 1}', b"\xff"]
    bodies += [b'{"version": 1, "note": "\\u0000"}', b'{"version": 1, "note": "\\ud800"}']
    for body in bodies:
        answer = api.post("/proposals/1/reject", content=body, headers={"Content-Type": "application/json"})
        assert answer.is_client_error and answer.json()["why"] == "invalid", body
    paths = {"/proposals/2": 404, f"/proposals/{2**70}": 422, "/lift?channel=%00": 422, "/nothing": 404}
    assert {path: api.get(path).status_code for path in paths} == paths
    assert api.get("/proposals/1").json()["status"] == "ready"


def test_the_queue_of_a_channel_that_the_site_lacks_says_so(service, command, tmp_path):
    assert "no channel TSET" in command("review", "queue", "--channel", "TSET", "--site", tmp_path)[2]
    assert command("review", "queue", "--channel", "TEST", "--site", tmp_path)[2] == ""
