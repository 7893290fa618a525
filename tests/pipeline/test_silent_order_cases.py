"""Invented logs that a free search spoils, and what the defaults make of them."""

import io
import json
import shutil
from collections import Counter

import pytest
from openpyxl import load_workbook

from tests.builders import FIXTURES
from tests.service.station import Station
from tests.web.visitor import Visitor
from traffic_opt import optimize_file
from traffic_opt.api import HOUR, SECOND, Site
from traffic_opt.cli import run
from traffic_opt.report import render, summarize
from traffic_opt.settings.site import MakeGoods, load_site

FREE = {"keep_daypart": False, "keep_program": False}


@pytest.fixture
def case(tmp_path):
    return lambda name: shutil.copytree(FIXTURES / "silent-orders" / name, tmp_path / name)


def result(folder, log="log.csv", **changes):
    site = load_site(folder) if (folder / "traffic-opt.toml").exists() else Site(folder=folder)
    site = site.model_copy(update=changes)
    return optimize_file(folder / log, site=site, work_limit=20_000).result


def without(**settings):
    return {"silent_orders": settings}


def test_a_prime_spot_does_not_go_to_four_in_the_morning(case):
    folder = case("silent-order-prime-to-4am")
    assert result(folder).place_of["S1"] == "21:10:00"
    assert result(folder, plugins=without(**FREE)).place_of["S1"] == "28:10:00"


@pytest.mark.parametrize(
    ("column", "cell", "place"),
    [("window", "00:00-24:00", "28:10:00"), ("window", "ROS", "28:10:00"), ("days", "Mon-Sun", "21:10:00")],
)
def test_an_order_can_say_that_any_hour_will_do(case, column, cell, place):
    folder = case("silent-order-prime-to-4am")
    (folder / "lines.csv").write_text(f"contract,{column}\n100,{cell}\n200,{cell}\n")
    assert result(folder, plugins=without(min_audience_share=0)).place_of["S1"] == place


def test_an_advertiser_does_not_come_to_air_twice_in_a_break(case):
    folder = case("same-ad-twice-in-a-break")
    kept = result(folder, plugins=without(**FREE)).place_of
    free = result(folder, plugins=without(**FREE) | {"repeats": {"enabled": False}}).place_of
    assert [kept["S1"], kept["S2"]].count("19:40:00") == 1
    assert free["S1"] == free["S2"] == "19:40:00"


@pytest.mark.parametrize(
    "edits",
    [
        {},
        {"Weather brought to you by Acme": "WX OPEN"},
        {",Type,": ",Remark,"},
        {",Type,": ",Remark,", "Weather brought to you by Acme": "WX OPEN"},
        {"S0,Acme,100": "S0,,"},
    ],
)
def test_a_sponsor_stays_behind_its_billboard(case, edits):
    folder = case("sponsor-parted-from-billboard")
    text = (folder / "log.csv").read_text()
    for old, new in edits.items():
        text = text.replace(old, new)
    (folder / "log.csv").write_text(text)
    assert result(folder, plugins=without(**FREE)).lineup["19:40:00"] == ("S0", "S1")
    assert "S2" in result(folder, plugins=without(**FREE, keep_sponsorships=False)).lineup["19:40:00"]


def test_a_locked_spot_keeps_its_position_while_others_move(case):
    folder = case("locked-spot-reordered")
    day = result(folder, plugins=without(**FREE) | {"repeats": {"enabled": False}})
    spots = [item for item in day.lineup["23:10:49"] if item in day.spot_by_id]
    assert spots[2:] == ["E4"]
    assert spots[:2] != ["E2", "E3"]


def test_a_booked_spot_stays_in_the_show_that_was_sold(case):
    folder = case("booked-shows-ignored")
    assert run(["plan", str(folder / "acme"), "--site", str(folder), "--book"]) == 0

    def show(**settings):
        day = result(
            folder, "logs/d00.csv", plugins=without(**FREE, **settings), make_goods=MakeGoods(least_pace=0)
        )
        return day.break_by_id[day.place_of["0-3"]].program

    assert show() == "City Fire"
    assert show(keep_booked_shows=False) != "City Fire"


def test_an_hourly_cap_counts_the_part_of_a_break_that_airs_in_the_hour(case):
    def seconds_by_hour(day):
        seconds = Counter()
        for brk in day.breaks:
            held = sum(day.item_by_id[item].length for item in brk.items)
            seconds.update(tick // HOUR for tick in range(brk.start, brk.start + held, SECOND))
        return seconds

    folder = case("hourly-cap-straddle")
    day = result(folder, "log.json")
    assert seconds_by_hour(day)[21] == 120
    assert len(day.lineup["B2"]) == 4  # the best break is full, with a minute in each hour
    assert seconds_by_hour(result(folder, "log.json", split_breaks_at_the_hour=False))[21] == 180


def test_assumptions_are_shown_everywhere(case, capsys):
    folder, line = (
        case("silent-order-prime-to-4am"),
        "1 spot has no window or program, so it stays in its daypart.",
    )
    log = str(folder / "log.csv")
    assert run(["check", log]) == 0
    assert line in capsys.readouterr().out
    assert run(["check", log, "--json"]) == 0
    checked = json.loads(capsys.readouterr().out)
    assert line in checked["assumptions"] and checked["findings"] == []
    assert run(["optimize", log, "--out", str(folder / "out.csv"), "--work-limit", "100"]) == 0
    assert line in capsys.readouterr().out
    summary = summarize(optimize_file(log, work_limit=100))
    assert line in render(summary, ".html").decode() and line in render(summary, ".json").decode()
    assert (f"Assumed: {line}",) in load_workbook(io.BytesIO(render(summary, ".xlsx")))["Summary"].iter_rows(
        max_col=1, values_only=True
    )


def test_an_assumption_is_on_the_page_and_does_not_hold_back_automatic_approval(case):
    folder = case("same-ad-twice-in-a-break")
    site = {"plugins": without(**FREE) | {"orders": {"folder": "orders"}}}
    (folder / "orders").mkdir()
    for name in ("deals.csv", "audiences.csv"):
        (folder / name).rename(folder / "orders" / name)
    station = Station(folder, name="KAAA", site=site, auto_approve={})
    station.drop((folder / "log.csv").read_bytes(), "log.csv")
    assert station.tick("2026-12-21 16:00") == ["delivered"]
    assert "What was assumed No spot has a category" in Visitor(station).open("/proposals/1").text
