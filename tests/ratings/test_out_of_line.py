"""Invented ratings of one station, some of them on the wrong scale."""

import datetime as dt
import json

import pytest

from tests.service.ordered_day import proposed
from traffic_opt.api import HOUR, Site
from traffic_opt.cli import run
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import library
from traffic_opt.ratings.averages import WithAverages
from traffic_opt.ratings.library import Library

FIRST = dt.date(2026, 7, 1)
HEAD = "date,start,end,demo,impressions\n"


def rows(days, scale=1, hours=range(6, 24), demo="P18-49"):
    """From 5,000 viewers at 6am to 90,000 at 11pm."""
    return "".join(
        f"{FIRST + dt.timedelta(day)},{hour:02}:00,{hour + 1:02}:00,{demo},{5000 * (hour - 5) * scale:f}\n"
        for day in days
        for hour in hours
    )


def save(folder, *files, first=1):
    (folder / "ratings").mkdir(exist_ok=True)
    for number, text in enumerate(files, first):
        (folder / f"ratings/{number}.csv").write_text(HEAD + text)


def read(folder, *files, **settings):
    """The history, and the days of each file that are held back."""
    save(folder, *files)
    ratings = Library(Plugins(Site(folder=folder, ratings=settings)))
    history = ratings.history("WAAA")
    return history, {one.file: [(day - FIRST).days for day in one.dates] for one in ratings.held_back()}


@pytest.mark.parametrize("scale", [0.001, 1000])
@pytest.mark.parametrize(
    ("lengths", "odd"),
    [
        ((7, 7, 7), {3}),
        ((7, 7, 7), {1}),
        ((1, 30), {2}),
        ((2, 2, 30), {3}),
        ((30, 2, 2), {1}),
        ((30, 1, 1, 1), {2, 3, 4}),
    ],
)
def test_the_odd_files_are_found_wherever_they_are_and_however_long(tmp_path, lengths, odd, scale):
    spans = {n: range(sum(lengths[: n - 1]), sum(lengths[:n])) for n in range(1, len(lengths) + 1)}
    history, held = read(tmp_path, *(rows(days, scale if n in odd else 1) for n, days in spans.items()))
    assert held == {f"ratings/{n}.csv": list(spans[n]) for n in odd}
    assert tuple(history.table["value"].agg(["min", "max"])) == (5000, 90_000)


def test_some_days_of_one_file(tmp_path):
    history, held = read(tmp_path, rows([0, 1], 0.001) + rows(range(2, 9)) + rows([9], 1000))
    assert (held, history.table["date"].nunique()) == ({"ratings/1.csv": [0, 1, 9]}, 7)


def test_one_demo_of_a_file(tmp_path, caplog):
    save(tmp_path, rows([0]) + rows([0], demo="HH"), rows([1]) + rows([1], 0.001, demo="HH"))
    history = library.history(Plugins(Site(folder=tmp_path)), "WAAA")
    assert history.table.groupby("demo")["date"].nunique().to_dict() == {"HH": 1, "P18-49": 2}
    assert "ratings/2.csv: the HH ratings for 2026-07-02 are about 1,000 times lower" in caplog.text


def test_an_odd_file_restates_nothing(tmp_path):
    history, held = read(tmp_path, rows(range(3)), rows([0], 0.001))
    assert (history.audience_at("P18-49", FIRST, 6 * HOUR, 7 * HOUR), held) == (5000, {"ratings/2.csv": [0]})


def test_a_file_that_a_later_one_corrects_needs_no_warning(tmp_path):
    history, held = read(tmp_path, rows(range(3)), rows([3], 0.001), rows([3]))
    assert (history.table["value"].min(), held) == (5000, {})


@pytest.mark.parametrize(
    "later",
    [
        rows([7], hours=range(6, 19)) + rows([7], 300, range(19, 24)),  # a championship game in its day
        rows([7], 100, range(19, 24)),  # and in a file of its own
        rows([7], 20),  # a whole day of news
        rows([7], 0.1, range(6, 8)),  # a quiet early morning
        rows([7], 0),  # off the air
    ],
    ids=range(5),
)
def test_real_highs_and_lows_pass(tmp_path, later):
    history, held = read(tmp_path, rows(range(7)), later)
    assert (history.table["date"].nunique(), held) == (8, {})


def test_averages_are_no_history_and_are_kept(tmp_path):
    averages = "06/01/2026 - 06/30/2026,20:00,21:00,P18-49,75\n"
    history, held = read(tmp_path, averages, rows(range(3)), rows([3], 0.001))
    assert isinstance(history, WithAverages)
    assert (history.average_at("P18-49", FIRST, 20 * HOUR, 21 * HOUR), held) == (75, {"ratings/3.csv": [3]})


@pytest.mark.parametrize("name", ["2.csv", "ratings/2.*", ["2.CSV"]])
def test_staff_accept_a_file(tmp_path, name):
    history, held = read(tmp_path, rows([0]), rows([1], 1000), accept=name)
    assert (history.table["date"].nunique(), held) == (2, {})


@pytest.fixture
def site(tmp_path, monkeypatch):
    """The log's own day, 2026-07-08, is in thousands."""
    monkeypatch.chdir(tmp_path)
    save(tmp_path, rows(range(7)), rows([7], 0.001))
    (tmp_path / "deals.csv").write_text("contract,demo,cpm,guarantee,units\n1,P18-49,30,100000,2\n")
    for day in (8, 9):
        (tmp_path / f"log-{day}.csv").write_text(
            f"channel,date,time,length,advertiser,contract\nWAAA,2026-07-0{day},09:00:00,30,Harbor,1\n"
        )
    return tmp_path


@pytest.mark.parametrize("as_json", [[], ["--json"]])
@pytest.mark.parametrize(
    "words", [["check"], ["optimize", "--out", "new.csv", "--work-limit", "99"], ["post"]]
)
def test_the_commands_warn(site, capsys, words, as_json):
    assert run([*words, "log-8.csv", *as_json]) == 0
    said = capsys.readouterr().out
    assert "ratings/2.csv" in said and "1,000" in said


def test_the_spots_stay_pending_until_the_file_is_accepted(site, capsys):
    run(["post", "log-8.csv", "--json"])
    assert json.loads(capsys.readouterr().out)["days"][0]["pending"] == 1
    (site / "traffic-opt.toml").write_text('[ratings]\naccept = ["2.csv"]')
    run(["post", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert (answer["restated_spots"], answer["warnings"]) == (1, [])


def test_weights_reads_each_ratings_file_once(site, monkeypatch, caplog):
    asked, read_file = [], library.read_file
    monkeypatch.setattr(library, "read_file", lambda path: asked.append(path.name) or read_file(path))
    assert run(["weights", "log-8.csv", "log-9.csv"]) == 0
    assert (asked, caplog.text.count("held back")) == (["1.csv", "2.csv"], 1)


def test_the_service_alerts_once_and_leaves_the_decision_to_staff(tmp_path):
    save(tmp_path, rows(range(7)), rows([7], 0.001))
    station = proposed(tmp_path, auto_approve={})
    save(tmp_path, rows([8]), first=3)
    assert station.tick() == station.tick() == ["ready"]
    assert [one.rule for one in station.reviews.proposal(1).proposal.findings] == ["ratings"]
    actions = [event.action for event in station.reviews.audit()]
    assert (actions.count("took in ratings"), actions.count("ratings held back")) == (2, 1)
    (problem,) = station.service.health().problems
    assert "are held back" in problem
    (tmp_path / problem.partition(":")[0]).unlink()
    station.tick()
    assert station.service.health().problems == ()
