"""An invented Tuesday, whose News has 60 s unsold and a promo, and whose Drama has 30 s unsold."""

import datetime as dt

import pytest
from sqlalchemy import text

from tests.builders import brk, filler, log, spot
from traffic_opt import store
from traffic_opt.api import SECOND, Site
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.stewardship.avails import hold_time, logged_breaks
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.order_lines import add_lines, cancel_lines, lines_of
from traffic_opt.stewardship.posting import record_day

TUESDAY, WEEK = dt.date(2026, 8, 11), dt.timedelta(days=7)


def day(date=TUESDAY, news=120, own=None, **fields):
    return log(
        brk("18:10", spot("a", origin=own), filler("promo"), length=news, program="News", audience=1000),
        brk("21:10", spot("b"), length=60, program="Drama", audience=5000),
        date=date,
        **fields,
    )


@pytest.fixture
def session(tmp_path, database):
    with store.writing(Site(folder=tmp_path, database=database)) as session:
        yield session


def unsold(session, date):
    breaks = logged_breaks(session, date, date)
    hold_time(Site(), breaks, lines_of(session))
    return {one.show: one.unsold / SECOND for one in breaks}


@pytest.mark.parametrize("by_an_earlier_release", [False, True])
def test_a_recorded_log_gives_its_time_and_its_value(session, by_an_earlier_release):
    record_day(session, day(), day())
    if by_an_earlier_release:
        session.execute(text("DELETE FROM log_breaks"))
    news, drama = logged_breaks(session, TUESDAY, TUESDAY + dt.timedelta(days=6))
    assert (news.unsold, news.promo, drama.estimated) == (60 * SECOND, 30 * SECOND, False)
    assert (news.price, drama.price) == (10, 50)  # at $10 a thousand


def test_a_day_with_no_log_is_like_the_middle_of_its_last_three_weekdays(session):
    for back, news in enumerate((600, 90, 120, 900)):
        keep_coming_log(session, day(TUESDAY - back * WEEK, news))
    assert unsold(session, TUESDAY) == {"News": 540, "Drama": 30}
    assert unsold(session, TUESDAY + 5 * WEEK) == {"News": 60, "Drama": 30}


def test_a_spot_in_the_bin_takes_time_that_its_order_allows(session):
    keep_coming_log(session, day(bin=[spot("c", programs=["Drama"])]))
    assert unsold(session, TUESDAY) == {"News": 60, "Drama": 0}


@pytest.mark.parametrize("sold_as", ["News", "Access"])
def test_order_lines_hold_time_once(session, sold_as):
    record_day(session, day(own="plan"), day(own="plan"))
    later = TUESDAY + WEEK
    line = OrderLine(
        deal="D",
        origin="plan",
        source="plan 1",
        first_date=later,
        last_date=later,
        units=2,
        spot=spot("x", programs=[sold_as]),
    )
    add_lines(session, [line])
    assert unsold(session, later) == {"News": 30, "Drama": 30}
    cancel_lines(session, "plan 1")
    assert unsold(session, later) == {"News": 90, "Drama": 30}


def test_a_spot_that_finds_no_break_still_keeps_its_shows_time_from_others(session):
    record_day(session, day(), day())
    later = TUESDAY + WEEK
    long = spot("x", 60, programs=["Drama"])
    add_lines(
        session,
        [
            OrderLine(
                deal="D",
                origin="plan",
                source="plan 1",
                first_date=later,
                last_date=later,
                units=1,
                spot=long,
            )
        ],
    )
    assert unsold(session, later) == {"News": 60, "Drama": 0}
