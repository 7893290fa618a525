"""Each of staff's steps, by its command and by its route, leads to the same log."""

import json
import shlex

import pytest
from fastapi.testclient import TestClient

from tests.service.ordered_day import LINES, proposed
from traffic_opt import accounts
from traffic_opt.accounts import tokens
from traffic_opt.cli import review_options, run
from traffic_opt.service.review import actions
from traffic_opt.web.app import create_app

# Trade 1 swaps c with d for $40. Birch is outside its window, and repair 2 swaps it with Alder for $10.
STEPS = [
    ("accept 1 1", "trades/1/accept", {}, 40),
    ("refuse 1 --trade 1", "trades/1/refuse", {}, 0),
    ("undo 1 1", "trades/1/undo", {}, 40),
    ("repair 1 2", "trades/2/repair", {}, 50),
    ("fewer 1 --trades 1", "fewer-changes", {"trades": 1}, 10),
    ("lock 1 c", "lock", {"spot": "c"}, 10),
    ("more 1", "find-more", {}, 10),
    ("unlock 1 c", "unlock", {"spot": "c"}, 10),
    ("move 1 c 21:10", "move", {"spot": "c", "to": "21:10"}, 50),
    (
        "add-order 1 --seconds 30 --contract 1 --spot z",
        "add-order",
        {"order": {"seconds": 30, "contract": "1", "spot": "z"}},
        50,
    ),
    ("withdraw-order 1 z", "withdraw-order", {"spot": "z"}, 50),
    ("lose-breaks 1 20:10", "lose-breaks", {"breaks": ["20:10"]}, -10),
    ("restore-break 1 20:10", "restore-break", {"break_id": "20:10"}, 50),
]


@pytest.fixture
def station(tmp_path, monkeypatch):
    station = proposed(tmp_path, tables={"lines": LINES.replace("2,09:00,12:00", "2,09:00,11:00")})
    monkeypatch.setattr(review_options, "open_site", lambda folder: station.site)
    monkeypatch.setattr(actions, "Reviews", lambda site: station.reviews)
    return station


@pytest.fixture
def api(station):
    accounts.add_user(station.site, "playout", None, "approver")
    headers = {"Authorization": f"Bearer {tokens.add_token(station.site, 'playout').secret}"}
    app = create_app(station.site, station.reviews, dict)
    return TestClient(app, "http://localhost/api/proposals/1", headers=headers)


def printed(capsys, command):
    assert run(["review", *shlex.split(command)]) == 0, command
    return capsys.readouterr().out


def test_the_commands(station, capsys):
    for command, _, _, saved in STEPS:
        entry = json.loads(printed(capsys, f"{command} --version {station.reviews.entry(1).version} --json"))
        assert entry["saved"] == saved, command


def test_the_routes(api):
    version = 1
    for _, route, body, saved in STEPS:
        entry = api.post(route, json=body | {"version": version}).json()
        assert entry.get("saved") == saved, (route, entry)
        version = entry["version"]
    assert api.post("trades/99/refuse", json={"version": version}).json()["why"] == "invalid"
    assert api.post("find-more", json={"version": 1}).json()["why"] == "stale_version"


def test_what_is_shown(api, capsys):
    shown = printed(capsys, "show 1")
    assert "2 changes in 1 trade" in shown and "Trade 2, +$10.00, a repair on offer" in shown
    assert "Cedar (30 s): 20:10:00 #1 to 21:10:00 #1" in shown and "3, 19:00-22:00, Id: c" in shown
    assert "Dogwood, 4, trade 1, from 21:10:00. Id: d" in printed(capsys, "log 1 --find dogwood")
    assert "20:10:00, -$40.00\n  It changes places with Dogwood" in printed(capsys, "places 1 c")
    assert "Refused a trade. Trade 1: Cedar gains" in printed(capsys, "refuse 1 --trade 1 --version 1")
    assert json.loads(printed(capsys, "log 1 --json")) == api.get("log").json()
    assert json.loads(printed(capsys, "places 1 c --json")) == api.get("places", params={"spot": "c"}).json()
