"""Posting stations' files through the command. The files are invented."""

import json
import shutil
from pathlib import Path

import pytest

from tests.adapters.rewriting import FIXTURES

CASES = FIXTURES / "post-logs"
HEADER = "Station,Air Date,Air Time,Length,Order,Zone,Type"


class Station:
    """Deals A and B, whose spots have 20,000 viewers in the hour from 20:00."""

    def __init__(self, command):
        self.command = command

    def run(self, *arguments):
        code, out, self.warnings = self.command(*arguments, "--json")
        assert code == 0, self.warnings
        return json.loads(out)

    def post(self, *files):
        return [(day["date"][5:], day["aired"], day["missed"]) for day in self.run("post", *files)["days"]]

    def deals(self, figure="delivered"):
        return {one["deal"]["id"]: one[figure] for one in self.run("deals")["deals"] if one[figure]}

    def spots(self):
        """Each deal's airings so far. The test's own ratings give each a thousand viewers."""
        return {deal: round(delivered / 1000) for deal, delivered in self.deals().items()}


def write(name, *spots, kind="Spot"):
    """Each spot is like `11 20:10:00 A`, perhaps with a zone."""
    cells = ([*spot.split(), ""] for spot in spots)
    rows = [f"KITE,2026-08-{day},{time},30,{deal},{zone},Spot" for day, time, deal, zone, *_ in cells]
    if kind == "whole":
        rows.insert(1, rows[0].replace(",30,A,,Spot", ",0,,,Promo"))
    Path(name).write_text("\n".join([HEADER, *rows]) + "\n")
    return name


@pytest.fixture
def case(command, tmp_path, monkeypatch):
    def enter(name):
        for folder in ("site", name):
            shutil.copytree(CASES / folder, tmp_path, dirs_exist_ok=True)
        (tmp_path / "traffic-opt.toml").touch()
        monkeypatch.chdir(tmp_path)
        return Station(command)

    return enter


@pytest.fixture
def station(case, tmp_path):
    station = case("site")
    rows = (f"KITE,2026-08-{day},06:00,30:00,HH,1000\n" for day in range(10, 16))
    (tmp_path / "ratings/r.csv").write_text("Station,Date,Start,End,Demo,Impressions\n" + "".join(rows))
    return station


@pytest.mark.parametrize(
    ("name", "file", "days", "delivered", "warning"),
    [
        ("date-in-three-columns", "post.csv", [("08-11", 1, 0), ("08-12", 1, 0)], None, ""),
        ("missed-spot-without-a-time", "blank.csv", [("08-11", 1, 1)], 20_000, "row 3"),
        ("missed-spot-without-a-time", "preempted.csv", [("08-11", 1, 1)], 20_000, ""),
        ("time-cell-a-day-late", "post.xlsx", [("08-11", 2, 0)], 40_000, ""),
        ("time-code-cells", "post.csv", [("08-11", 1, 0)], 20_000, ""),
        ("totals-row-refused", "sum.csv", [("08-11", 2, 0)], 40_000, "row 4"),
        ("totals-row-refused", "block.csv", [("08-11", 2, 0)], 40_000, "row 5"),
        ("unknown-status-counts-as-aired", "post.csv", [("08-11", 1, 3)], 20_000, ""),
        ("usual-post-log-headings", "aired.csv", [("08-11", 1, 0), ("08-13", 1, 0)], None, ""),
        ("usual-post-log-headings", "hash.csv", [("08-11", 1, 0)], 20_000, ""),
        ("window-start-taken-for-air-time", "post.csv", [("08-11", 1, 0)], 40_000, ""),
    ],
)
def test_a_post_log_needs_no_settings(case, caplog, name, file, days, delivered, warning):
    station = case(name)
    assert station.post(file) == days
    said = station.warnings + caplog.text
    assert warning in said and bool(warning) == ("Warning" in said)
    assert not any(day["without_deal"] for day in station.run("post", file)["days"])
    assert list(station.deals()) == ["A"] and delivered in (None, station.deals()["A"])


@pytest.mark.parametrize("together", [True, False])
def test_two_advertisers_files_of_one_day_add_up(case, together):
    station = case("two-files-of-one-day")
    for files in [["lark.csv", "moss.csv"]] if together else [["lark.csv"], ["moss.csv"]]:
        assert not any(day["replaced"] for day in station.run("post", *files)["days"])
    assert station.deals() == {"A": 40_000, "B": 20_000}


def test_a_repeated_record_and_a_file_of_two_days_count_once(case):
    station = case("as-run-counted-twice")
    (day,) = station.run("post", "repeat.xml")["days"]
    assert (day["aired"], day["repeated"], station.deals()) == (1, 1, {"A": 20_000})
    assert station.post("two_days.xml") == [("08-10", 1, 0), ("08-11", 1, 0)]
    assert station.deals() == {"A": 21_000}
    station.post("one_day.xml")
    assert station.deals() == {"A": 21_000}


@pytest.mark.parametrize(
    "postings", [["tue.xml wed.xml"], ["tue.xml", "wed.xml", "tue.xml"], ["wed.xml", "tue.xml", "wed.xml"]]
)
def test_files_cut_at_midnight_make_up_the_broadcast_day(case, postings):
    station = case("as-run-cut-at-midnight")
    station.run("record", "log.xml")
    for files in postings:
        assert {date for date, _, _ in station.post(*files.split())} == {"08-11"}
    assert (station.deals(), station.deals("pending_units")) == ({"A": 20_000, "B": 20_000}, {})
    (day,) = station.run("morning", "--date", "2026-08-11")["days"]
    assert (day["aired"], day["waiting"], day["discrepancies"]) == (2, 0, [])


def test_the_night_stays_pending_until_its_file_comes(case):
    station = case("as-run-cut-at-midnight")
    station.run("record", "log.xml")
    station.post("tue.xml")
    assert (station.deals(), station.deals("pending_units")) == ({"A": 20_000}, {"B": 1})
    (day,) = station.run("morning", "--date", "2026-08-11")["days"]
    assert (day["waiting"], day["discrepancies"]) == (1, [])


@pytest.mark.parametrize("recorded_first", [True, False])
def test_other_advertisers_recorded_spots_stay_pending_and_are_never_delivered(station, recorded_first):
    log = write("log.csv", "11 20:10:00 A", "11 20:10:30 B", "11 21:10:00 A", "11 21:10:30 B")
    steps = [("record", log), ("post", write("a.csv", "11 20:12:00 A"))]
    for step in steps if recorded_first else steps[::-1]:
        station.run(*step)
    station.run("post")
    assert (station.spots(), station.deals("pending_units")) == ({"A": 1}, {"B": 2})
    station.post(write("b.csv", "11 20:12:30 B", "11 21:12:30 B"))
    assert (station.spots(), station.deals("pending_units")) == ({"A": 1, "B": 2}, {})


def test_a_spot_that_slid_past_midnight_is_not_pending_as_well(station):
    station.run("record", write("log.csv", "11 23:58:00 A"))
    station.post(write("a.csv", "12 00:03:00 A"))
    assert (station.spots(), station.deals("pending_units")) == ({"A": 1}, {})


def test_replace_makes_the_files_the_whole_day(station):
    station.run("record", write("log.csv", "11 20:10:00 A", "11 20:10:30 B", "11 25:00:00 B"))
    assert station.run("post", write("b.csv", "11 20:10:30 B"))["days"][0]["waiting"] == 2
    station.post("--replace", write("a.csv", "11 20:10:00 A"))
    assert (station.spots(), station.deals("pending_units")) == ({"A": 1}, {})


@pytest.mark.parametrize(
    ("earlier", "later", "spots"),
    [
        # A correction, of a time, of a dropped spot, of a dropped night and of a dropped day.
        (["11 20:10:00 A", "11 20:10:30 B"], ["11 21:10:00 A"], {"A": 1, "B": 1}),
        (["11 07:00:00 A", "11 20:10:00 A"], ["11 20:10:00 A", "11 23:30:00 A"], {"A": 2}),
        (["11 20:10:00 A", "11 25:10:00 A"], ["11 20:10:00 A"], {"A": 1}),
        (["11 20:00:00 A", "12 20:00:00 A", "13 20:00:00 A"], ["11 20:00:00 A", "13 20:00:00 A"], {"A": 2}),
        # Another zone, another day, and the next week, which opens before the day starts.
        (["11 20:10:00 A east"], ["11 20:10:00 A west"], {"A": 2}),
        (["11 20:10:00 A east", "11 20:10:00 A west"], ["11 21:10:00 A west"], {"A": 2}),
        (["12 20:00:00 A"], ["11 20:00:00 A", "13 20:00:00 A"], {"A": 3}),
        (["10 20:00:00 A", "11 20:00:00 A", "11 25:00:00 A"], ["12 05:20:00 A", "13 20:00:00 A"], {"A": 5}),
        # Calendar days.
        (["11 20:00:00 A"], ["12 01:10:00 A", "12 20:00:00 A"], {"A": 3}),
        (["12 01:10:00 A", "12 20:00:00 A"], ["11 20:00:00 A"], {"A": 3}),
    ],
)
def test_a_file_replaces_only_what_it_covers(station, earlier, later, spots):
    station.post(write("one.csv", *earlier))
    for _ in range(2):
        station.post(write("two.csv", *later))
        assert station.spots() == spots


def test_a_new_version_under_the_same_name_takes_back_an_advertiser(station):
    station.post(write("day.csv", "11 20:10:00 A", "11 20:10:30 B"))
    station.post(write("day.csv", "11 20:10:00 A"))
    assert station.spots() == {"A": 1}
    station.post(write("day.csv", "11 20:10:30 B"))
    assert station.spots() == {"A": 1, "B": 1}


def test_a_whole_log_replaces_every_advertiser_but_not_the_part_before_it(station):
    station.post(write("b.csv", "11 09:00:00 B"))
    station.post(write("morning.csv", "11 06:10:00 A", "11 12:00:00 A", kind="whole"))
    station.post(write("evening.csv", "11 12:00:00 A", "11 23:00:00 A", kind="whole"))
    assert station.spots() == {"A": 3}


def test_files_given_together_add_up_unless_one_repeats_another(station):
    station.post(write("east.csv", "11 20:10:00 A"), write("west.csv", "11 21:10:00 A"))
    assert station.spots() == {"A": 2}
    first = write("first.csv", "12 20:10:00 B", "12 21:10:00 B")
    station.post(first, write("fixed.csv", "12 20:10:00 B", "12 22:10:00 B"))
    assert station.spots() == {"A": 2, "B": 2}


def two_flights():
    terms = "HH,10,10000,2026-08-10,2026-08-19"
    header = "deal,contract,demo,cpm,guarantee,first_date,last_date"
    Path("orders/deals.csv").write_text(f"{header}\nA,A,{terms}\nB,B,{terms}\n")


@pytest.mark.parametrize(
    ("files", "projected"),
    [
        ([["11 20:00:00 A", "13 20:00:00 A"]], 10_000),
        ([["11 20:00:00 A"], ["12 20:00:00 B"]], 2000 / 3 * 10),
        ([[f"11 20:0{at}:00 {deal}" for at, deal in enumerate("ACDEF")]], 5000),
    ],
)
def test_an_advertisers_post_log_does_not_empty_the_day_for_other_deals(station, files, projected):
    two_flights()
    station.post(write("monday.csv", "10 20:00:00 A", "10 20:00:30 B"))
    for number, spots in enumerate(files):
        station.post(write(f"post{number}.csv", *spots))
    assert station.deals("projected")["B"] == pytest.approx(projected)


def test_a_file_cut_at_midnight_does_not_empty_the_day_before(station):
    two_flights()
    station.post(write("whole.csv", "11 01:00:00 A", "11 09:00:00 A", "11 20:00:00 B", kind="whole"))
    assert station.deals("projected")["B"] == pytest.approx(10_000)


def test_an_advertisers_post_log_leaves_the_coming_log_of_other_deals(station):
    two_flights()
    Path("audiences.csv").write_text("start,end,HH\n06:00,23:00,1000\n")
    station.run("weights", write("log.csv", "11 20:00:00 A", "11 20:00:30 B", "11 21:00:00 B"))
    before = station.deals("projected")
    station.post(write("a.csv", "11 20:00:00 A", "11 21:05:00 A", "11 22:00:00 A"))
    assert station.deals("projected") == pytest.approx({"A": 30_000, "B": before["B"]})
