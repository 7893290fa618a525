"""An invented day of four spots, and the ways in which it may not air as it was logged."""

import datetime as dt

import pytest
from sqlalchemy import update

from tests.builders import brk, log, spot
from traffic_opt import store
from traffic_opt.api import HOUR, MINUTE, SECOND, Deal, Site, Window
from traffic_opt.model.as_run import aired_as_written
from traffic_opt.stewardship.as_run import AsRunFile
from traffic_opt.stewardship.deal_report import deal_report
from traffic_opt.stewardship.morning import morning, yesterday
from traffic_opt.stewardship.posting import post, post_files, record_day, record_deals
from traffic_opt.store.tables.stewardship import DayRow

DAY = dt.date(2026, 8, 11)
ALDER = {"advertiser": "Alder", "contract": "1", "copy_code": "ALD1"}
LOG = log(
    brk("09:00", spot("a", **ALDER), spot("b", deal="DR", advertiser="Birch", rate=70), audience=1000),
    brk("21:00", spot("c", windows=[Window(start=20 * HOUR, end=22 * HOUR)], **ALDER), audience=5000),
    brk("23:00", spot("d", **ALDER), audience=2000),
    deals=[
        Deal(
            id="D", demo="P18-49", cpm=10, guarantee=20_000, first_date=DAY, last_date=DAY + dt.timedelta(1)
        ),
        Deal(id="DR", guaranteed=False),
    ],
)
WRITTEN = aired_as_written(LOG)
A, B, C, D = WRITTEN.airings


@pytest.fixture
def session(tmp_path, database):
    with store.writing(Site(folder=tmp_path, database=database)) as session:
        record_day(session, LOG, LOG)
        yield session


def posted(session, *airings):
    post(session, WRITTEN.replace(airings=airings), None)
    (day,) = morning(session, DAY).days
    return [(one.kind, one.spot, one.dollars) for one in day.discrepancies]


def respelt(airing, **fields):
    return airing.replace(spot=airing.spot.replace(**fields))


def later(airing, minutes):
    return airing.replace(start=airing.start + minutes * MINUTE)


def test_each_way_of_not_airing_as_logged(session):
    # c is worth $10 x 5 thousand, and b its rate.
    for airings, found in [
        ((A, B, later(C, 14), D.replace(aired_length=29 * SECOND)), []),
        ((A, B, C.replace(aired=False), D), [("missed", "c", 50)]),
        ((A, C, D), [("missed", "b", 70)]),
        ((A, B, C.replace(aired_length=20 * SECOND), D), [("clipped", "c", 50)]),
        ((A, B, respelt(C, copy_code="ALD2"), D), [("wrong_copy", "c", 50)]),
        ((A, B, later(C, 30), D), [("moved", "c", None)]),
        ((A, B, later(C, 61), D), [("outside_window", "c", 50)]),
        ((A, B, C, later(C, 5), D), [("unscheduled", "c", None)]),
    ]:
        assert posted(session, *airings) == found


def test_ids_that_are_row_numbers_do_not_mislead(session):
    assert posted(session, respelt(C, id="a"), respelt(D, id="c"), respelt(B, id="x")) == [
        ("missed", "a", 10)
    ]


def test_another_advertisers_spot_in_its_place_is_no_match(session):
    stranger = respelt(B, advertiser="Cedar", deal=None)
    assert posted(session, A, stranger, C, D) == [("missed", "b", 70), ("unscheduled", "b", None)]


def test_each_zone_airs_a_spot_once(session):
    zoned = [one.replace(zone=zone) for one in (A, B, C, D) for zone in ("East", "West")]
    assert posted(session, *zoned) == []


def test_one_advertisers_post_log_says_nothing_of_the_others(session):
    post_files(session, [AsRunFile([(WRITTEN.replace(airings=[A, C], partial=True), None)])], {})
    (day,) = morning(session, DAY).days
    assert ([one.spot for one in day.discrepancies], day.waiting, day.aired) == (["d"], 1, 2)


def test_a_log_that_is_recorded_after_its_posting_is_compared_again(session):
    assert posted(session, A, B, C, D) == []
    record_day(session, LOG, LOG.with_lineup({"09:00": ["a", "d"], "21:00": ["c"], "23:00": ["b"]}))
    assert [one.kind for one in morning(session, DAY).days[0].discrepancies] == ["moved", "moved"]


def test_a_day_of_an_earlier_release_is_compared_when_it_is_asked_for(session):
    posted(session, A, B, C.replace(aired=False, status="Preempted"))
    kept = morning(session, DAY)
    session.execute(update(DayRow).values(discrepancies=None))
    assert morning(session, DAY) == kept and "“Preempted”" in kept.days[0].discrepancies[0].detail


def test_a_channel_with_no_file_is_named(session):
    assert morning(session, DAY).not_posted == ("TEST",)
    posted(session, A)
    after = morning(session, DAY + dt.timedelta(1))
    assert (after.days, after.not_posted, after.earlier) == ((), ("TEST",), DAY)
    assert morning(session, dt.date.min).later == DAY and not morning(session, DAY, "other").days


def test_a_deals_days_and_dayparts_agree_with_its_standing(session):
    posted(session, A, B, C)
    report = deal_report(session, Site(), "d")
    (day,) = report.days
    assert (day.spots, day.missed, day.so_far, day.due) == (2, 1, report.standing.pending, 10_000)
    assert {one.name: one.impressions for one in report.dayparts if one.spots} == {
        "Daytime": 1000,
        "Prime": 5000,
    }
    assert [(one.time, one.state) for one in report.spots][-1] == ("23:00:00", "missed")
    assert report.standing.advertisers == ("Alder",)


def test_a_day_with_no_log_does_not_make_a_deal_look_behind(session):
    before = DAY - dt.timedelta(1)
    record_deals(session, [LOG.deals[0].replace(first_date=before, guarantee=30_000)], DAY)
    report = deal_report(session, Site(), "D")
    assert (report.without_a_log, report.days[0].due) == ((before,), pytest.approx(10_000))


@pytest.mark.parametrize(("utc_hour", "date"), [(2, 9), (9, 9), (10, 10), (23, 10)])
def test_yesterday_ends_when_the_broadcast_day_starts(utc_hour, date):
    now = dt.datetime(2026, 8, 11, utc_hour, tzinfo=dt.UTC)
    assert yesterday(Site(time_zone="America/New_York"), now) == dt.date(2026, 8, date)
