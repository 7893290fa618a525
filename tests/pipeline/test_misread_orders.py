"""Invented days on which a restriction that is not read would let a spot move."""

import csv
import random
import shutil
from collections import Counter

import pytest

from tests.adapters.orders.station import NO_DEFAULTS, write
from tests.builders import FIXTURES, SHARED, needs_shared
from traffic_opt import optimize_file
from traffic_opt.api import InputError, Site
from traffic_opt.tables import csv_bytes

REAL = SHARED / "data" / "israel-2025-04"


@pytest.fixture(params=[{}, NO_DEFAULTS], ids=["defaults", "no defaults"])
def optimized(request, tmp_path):
    def optimize(case):
        folder = shutil.copytree(FIXTURES / "misread-orders" / case, tmp_path / "case")
        site = Site(folder=folder, plugins=request.param)
        return optimize_file(folder / "log.csv", tmp_path / "out.csv", site, work_limit=5000)

    return optimize


def rows(file):
    return list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))


def test_with_no_restriction_and_no_defaults_acme_does_move(tmp_path):
    write(tmp_path, {})
    proposal = optimize_file(tmp_path / "log.csv", site=Site(plugins=NO_DEFAULTS), work_limit=5000)
    assert proposal.result.place_of["S1"] == "09:10:00"


@pytest.mark.parametrize(
    "case",
    [
        "barred-program-unmatched/log-heading",
        "restriction-column-dropped/locked-in-log",
        "restriction-column-dropped/time-period",
        "restriction-column-dropped/window-in-deals",
        "second-row-lifts-window",
        "window-730-8p/leading-zero",
        "window-730-8p/no-colon",
        "window-730-8p/two-cells",
    ],
)
def test_the_restriction_is_understood(optimized, case):
    proposal = optimized(case)
    assert (proposal.result.place_of["S1"], proposal.findings) == ("19:40:00", ())


def test_barred_programs_with_a_comma_between_them_freeze_the_spot(optimized):
    proposal = optimized("barred-program-unmatched/comma")
    assert proposal.result.place_of["S1"] == "19:40:00"
    assert "may mean 'Morning Talk'" in proposal.frozen["S1"]


def test_a_separation_in_lines_keeps_the_spots_apart(optimized):
    result = optimized("restriction-column-dropped/separation").result
    assert [(one.between, one.minutes) for one in result.separations] == [(("Bolt", "Bolt"), 15)]
    assert result.place_of["S1"] != result.place_of["S2"]


@pytest.mark.parametrize(
    ("case", "file"), [("xls", "lines.xls"), ("download-name", "Lines (1).csv"), ("shadowed", "orders.xlsx")]
)
def test_an_order_file_that_is_not_read_stops_the_run(optimized, case, file):
    with pytest.raises(InputError) as error:
        optimized(f"order-file-not-read/{case}")
    assert error.value.file.endswith(file)


def test_a_break_with_gaps_is_one_break(optimized, tmp_path):
    assert [brk.id for brk in optimized("break-split-by-gap").result.breaks] == ["B1", "B2"]
    first = [row for row in rows(tmp_path / "out.csv") if row["break"] == "B1"]
    assert [int(row["pos"]) for row in first] == list(range(1, len(first) + 1))
    assert [row["category"] for row in first].count("Autos") == 1
    assert {"20:10:00", "20:11:10", "20:11:50"} <= {row["time"] for row in first}


@needs_shared
def test_a_real_evening_keeps_true_positions_and_gains_no_repeat(tmp_path):
    """The log is real. Its deals and audiences are invented."""
    site = shutil.copytree(REAL, tmp_path / "site")
    kind, label, position, campaign = "סוג תשדיר", "שעת התחלת ברייק", "מיקום בברייק", "קמפיין"
    before, chance = rows(site / "evening-log.csv"), random.Random(0)
    campaigns = sorted({row[campaign] for row in before if row[kind] == "פרסומת"})
    deals = [(name, "HH", chance.randint(10, 60)) for name in campaigns]
    audiences = [(name, chance.randint(50, 200) * 1000) for name in sorted({row[label] for row in before})]
    (site / "deals.csv").write_bytes(csv_bytes(("contract", "demo", "cpm"), deals))
    (site / "audiences.csv").write_bytes(csv_bytes(("break", "HH"), audiences))
    proposal = optimize_file(site / "evening-log.csv", tmp_path / "out.csv", work_limit=100_000)
    assert (len(proposal.original.spots), len(proposal.original.breaks)) == (124, 10)
    assert proposal.gain > 0
    after = rows(tmp_path / "out.csv")
    for name, _ in audiences:
        was, now = ([r for r in log if (r[label], r[kind]) == (name, "פרסומת")] for log in (before, after))
        numbers = [int(row[position]) for row in now]
        assert numbers == ([*range(1, len(now)), 99] if len(now) > 1 else [1] * len(now))
        for column in ("מפרסם", "House Number"):
            had, has = (Counter(row[column] for row in log) for log in (was, now))
            assert all(count <= max(had[value], 1) for value, count in has.items())
    sponsorships = [[(r["שעה"], r[campaign]) for r in log if r[kind] != "פרסומת"] for log in (before, after)]
    assert sponsorships[0] == sponsorships[1]
