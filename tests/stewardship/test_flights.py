"""Rules over a week or a flight, counted from the delivery records, and each deal's audit."""

import csv
import json

import pytest

from tests.builders import plugins
from tests.flights.week import MON, PRIME, SUN, TUE, WED, WEEK, day
from tests.plugins.site_rules.writing import rules
from tests.service.station import Station
from tests.service.station import day as station_day
from tests.service.test_flight_claims import RULE as LATE_LIMIT
from tests.web.visitor import Visitor
from traffic_opt import pipeline, store
from traffic_opt.api import HOUR
from traffic_opt.cli import run
from traffic_opt.model.as_run import aired_as_written
from traffic_opt.ratings import cache_folder
from traffic_opt.stewardship.as_run import AsRunFile
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.deal_report import deal_report
from traffic_opt.stewardship.flights import counted_days, kept_counts, with_other_days
from traffic_opt.stewardship.posting import post, post_files, record_day

CARS = {"category": "Cars"}
LIMIT = f'spots = {{ category = "Cars" }}\nat_most = {{ spots = 9, per = "week", {PRIME} }}'


class Records:
    def __init__(self, folder, database=None, text=LIMIT):
        self.plugins = plugins(folder=folder, database=database, rules=rules(text))

    def do(self, function, *arguments):
        with store.writing(self.plugins.site) as session:
            return function(session, *arguments)

    def air(self, log, as_run=None):
        self.do(record_day, log, log)
        self.do(post, as_run or aired_as_written(log), None)

    def elsewhere(self, today=None):
        others = with_other_days(today or day(SUN, 1, **CARS), self.plugins).other_days
        return sum(one.parts[""] for one in others.sums.values()), [date.day for date in others.known]

    def audit(self):
        return self.do(deal_report, self.plugins.site, "D").flight_rules


def test_a_day_counts_once_as_it_goes_from_export_to_air(tmp_path, database):
    records, exported = Records(tmp_path, database), day(MON, 3, 1, **CARS)
    records.do(keep_coming_log, exported)
    assert records.elsewhere() == (1, [10])
    swapped = {"10:00": ["x210", "d101", "d102", "x100"], "21:00": ["d210", "d100", "x211", "x212"]}
    approved = exported.with_lineup(swapped)
    records.do(record_day, exported, approved)
    assert records.elsewhere() == (2, [10])
    records.do(keep_coming_log, exported)  # the weekly run reads the same export again
    assert records.elsewhere() == (2, [10])
    records.do(keep_coming_log, day(MON, 0, 4, **CARS))  # a new export
    assert records.elsewhere() == (4, [10])
    records.do(record_day, exported, approved)
    as_run = aired_as_written(approved)
    missed = [one.replace(aired=one.spot.id != "d210") for one in as_run.airings]
    records.do(post, as_run.replace(airings=missed), None)
    assert records.elsewhere() == (1, [10])
    assert records.elsewhere(day(MON, 1, **CARS)) == (0, [])


def test_a_spot_counts_where_it_aired_and_on_any_channel(tmp_path):
    records, logged = Records(tmp_path), day(MON, 2, 0, channel="TWO", **CARS)
    as_run = aired_as_written(logged)
    late = [one.replace(start=22 * HOUR) if one.spot.id == "d100" else one for one in as_run.airings]
    records.air(logged, as_run.replace(airings=late))
    assert records.elsewhere() == (1, [])


def bare(log, *, partial=False):
    """An as-run log knows no categories or deals. The order files add them."""
    as_run = aired_as_written(log)
    airings = [
        one.replace(spot=one.spot.replace(category="", deal=None))
        for one in as_run.airings
        if one.spot.deal == "D" or not partial
    ]
    return as_run.replace(airings=airings, partial=partial), log.replace(breaks=[])


def test_an_as_run_log_counts_where_no_log_was_recorded(tmp_path):
    records = Records(tmp_path)
    as_run, ordered = bare(day(MON, 1, 3, **CARS))
    records.do(post, as_run, None, ordered)
    assert records.elsewhere() == (3, [10])
    by_program = Records(tmp_path, text=LIMIT.replace(PRIME, 'in = { program = "News" }'))
    today = with_other_days(day(TUE, 1, **CARS), by_program.plugins)
    assert (
        "only an as-run log is on record for 2026-08-10"
        in pipeline.check(today, by_program.plugins)[0].message
    )


def test_one_advertisers_post_log_leaves_the_others_as_they_were_exported(tmp_path):
    records = Records(tmp_path, text=f'at_most = {{ spots = 99, per = "week", {PRIME} }}')
    records.do(post_files, [AsRunFile([bare(day(MON, 1, 1), partial=True)])], {})
    assert records.elsewhere() == (1, [])
    records.do(keep_coming_log, day(MON, 0, 2))
    assert records.elsewhere() == (1 + 2, [10])


def test_the_next_command_opens_no_log_that_was_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_folder, "folder", lambda: tmp_path / "cache" / "ratings")
    rotation = '\n[[rules]]\nname = "fair"\nrotation = { across = "days", per = "week", among = "Mon-Fri" }'
    records = Records(tmp_path, text=AUDITED + rotation)
    records.air(day(MON, 1, 1))
    counted = records.audit()
    kept_counts._in_memory.clear()
    with monkeypatch.context() as patch:
        patch.delattr(counted_days, "approved_log")
        assert records.audit() == counted
    kept_counts._in_memory.clear()
    for entry in cache_folder.folder().with_name("counts").iterdir():
        entry.write_text("[damaged")
    assert records.audit() == counted
    changed = Records(tmp_path, text=AUDITED.replace('"Prime"', '"Late"'))
    assert (counted.counts[0].count, changed.audit().counts[0].count) == (1, 0)


def test_a_site_with_no_such_rule_leaves_its_log_alone(tmp_path):
    records, today = Records(tmp_path, text='at_most = { spots = 1, per = "hour" }'), day(TUE, 1)
    records.air(day(MON, 1))
    assert with_other_days(today, records.plugins) is today


AUDITED = f"""
[[rules]]
name = "cap"
at_most = {{ spots = 6, per = "week", each = "deal", {PRIME} }}
[[rules]]
name = "floor"
at_least = {{ spots = 2, per = "week", each = "deal", {PRIME} }}
[[rules]]
name = "share"
says = "=Half in <b>prime</b>"
at_least = {{ share = 0.5, per = "flight", {PRIME} }}
"""
NEXT_MON, NEXT_TUE = MON.replace(day=17), MON.replace(day=18)


def states(audit):
    return [(one.rule, one.first_date.day, one.count, one.aired, one.state) for one in audit.counts]


def test_each_week_and_the_flight_are_met_or_not_or_open(tmp_path):
    records = Records(tmp_path, text=AUDITED)
    for date in WEEK:
        records.air(day(date, 1, 1, last=NEXT_TUE))
    records.do(keep_coming_log, day(NEXT_MON, 0, 2, last=NEXT_TUE))
    assert states(records.audit()) == [
        ("cap", 10, 7, 7, "not met"),
        ("cap", 17, 2, 0, "open"),
        ("floor", 10, 7, 7, "met"),
        ("floor", 17, 2, 0, "open"),
        ("share", 10, 9, 7, "open"),
    ]
    records.air(day(NEXT_MON, 3, 0, last=NEXT_TUE))
    records.air(day(NEXT_TUE, last=NEXT_TUE))
    audit = records.audit()
    assert [state[-1] for state in states(audit)] == ["not met", "met", "met", "not met", "not met"]
    assert (audit.counts[-1].counted, audit.counts[-1].wanted) == ("7 of 17 (41%)", "at least 9")
    week, _, flight = audit.shares
    assert {one.name: one.share for one in week.dayparts if one.spots} == {"Daytime": 0.5, "Prime": 0.5}
    assert [one.spots for one in flight.weekdays] == [5, 2, 2, 2, 2, 2, 2]


def test_a_day_with_no_record_keeps_a_week_open(tmp_path):
    records = Records(tmp_path, text=AUDITED)
    for date in (MON, WED):
        records.air(day(date, 0, 1, last=WED))
    cap, floor, _ = records.audit().counts
    assert (cap.state, cap.days_not_on_record, floor.state) == ("open", 1, "met")


def test_a_rotation_is_audited_part_by_part(tmp_path):
    records = Records(tmp_path, text='rotation = { across = "days", per = "flight", tolerance = 0 }')
    for date, spots in ((MON, 4), (TUE, 2), (WED, 0)):
        records.air(day(date, spots, last=WED))
    assert [(one.part, one.count, one.state) for one in records.audit().counts] == [
        ("Mon", 4, "not met"),
        ("Tue", 2, "met"),
        ("Wed", 0, "not met"),
    ]


def test_a_rule_at_fault_leaves_the_rest_of_the_report(tmp_path):
    records = Records(tmp_path, text='at_most = { spots = -1, per = "week" }')
    records.air(day(MON, 1))
    assert "at_most.spots" in records.audit().fault and records.audit().shares


@pytest.fixture
def audited(tmp_path):
    (tmp_path / "traffic-opt.toml").write_text(AUDITED)
    Records(tmp_path).air(day(MON, 3, 1, last=MON))
    return tmp_path


def test_the_command_shows_the_audit_and_exports_it(audited, capsys):
    assert run(["deal", "D", "--site", str(audited), "--audit", str(audited / "audit.csv")]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "Flight 1 of 4 (25%) 1 at least 2 not met" in shown and "Flight 4 75% 25%" in shown
    rows = list(csv.DictReader((audited / "audit.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[2]["says"][:2], rows[2]["share"], rows[2]["state"]) == ("'=", "0.25", "not met")
    assert run(["deal", "D", "--site", str(audited), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["flight_rules"]["counts"][0]["state"] == "met"


def test_the_page_shows_the_audit_and_exports_it(audited):
    staff = Visitor(Station(audited, site={"rules": rules(AUDITED)})).open("/deals/D")
    assert "=Half in <b>prime</b> (D)" in staff.text and "Not met" in staff.text
    link = staff.page.xpath("//*[@id='audit']//a[.='CSV']/@href")[0]
    assert "Share by day of the week" in staff.client.get(f"/deals/D{link}").text


def test_record_warns_of_two_results_that_took_the_same_room(tmp_path, caplog):
    (tmp_path / "traffic-opt.toml").write_text(f'[[rules]]\nname = "late"\n{LATE_LIMIT}')
    for date in (MON, TUE):
        export = json.loads(station_day(str(date)))
        (tmp_path / "log.json").write_text(json.dumps(export))
        export["breaks"][2]["spots"], export["breaks"][3]["spots"] = ["d"], ["c"]
        (tmp_path / "result.json").write_text(json.dumps(export))
        assert run(["record", str(tmp_path / "log.json"), str(tmp_path / "result.json")]) == 0
        assert ("allows 0, but there are 1" in caplog.text) == (date == TUE)
