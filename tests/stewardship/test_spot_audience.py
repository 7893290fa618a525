"""Invented commercials, which draw 95% of the quarter hour in short breaks and 80% in long ones."""

import datetime as dt

import pytest

from tests.builders import brk, log, plugins, spot
from traffic_opt import store
from traffic_opt.api import HOUR, SECOND
from traffic_opt.stewardship import with_deal_values
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

DATE = log().day.date
FORECAST = {"audience": 1000, "quarter_hour_audience": {"P18-49": 1000}, "audience_sd": {"P18-49": 100}}


def posted(site, days, drew=1000, opening=0.0):
    with store.writing(site.site) as session:
        for date in (DATE - dt.timedelta(days=back + 1) for back in range(days)):
            session.add(DayRow(channel="test", date=date, channel_name="TEST"))
            session.flush()
            spots = [
                (hour * HOUR + minute * 60 * SECOND + slot * 30 * SECOND, share + opening * (slot == 0))
                for hour in range(16, 24)
                for minute, count, share in ((5, 2, 0.95), (35, 12, 0.8))
                for slot in range(count)
            ]
            for number, (clock, share) in enumerate(spots):
                row = AiringRow(channel="test", date=date, number=number, spot="", demo="P18-49", aired=True)
                row.clock, row.length, row.audience = clock, 30 * SECOND, drew * share
                row.quarter_hour_audience, row.quarter_hour_forecast = drew, 1000
                session.add(row)


def forecast(site):
    day = log(
        brk("20:05", spot("a", 60), **FORECAST),
        brk("20:35", spot("b", 360), **FORECAST),
        brk("21:35", spot("c", 360), audience=1000),
    )
    return with_deal_values(day, site).breaks


def test_the_share_is_learned_by_length_and_a_given_audience_is_kept(tmp_path, database):
    site = plugins(folder=tmp_path, database=database)
    posted(site, days=7)
    short, long, given = forecast(site)
    assert [one.audience["P18-49"] for one in (short, long, given)] == pytest.approx(
        [950, 800, 1000], rel=0.03
    )
    assert long.audience_sd["P18-49"] == pytest.approx(80, rel=0.03)
    assert not long.audience_by_minute


def test_an_opening_spot_that_draws_more_gives_the_break_a_slope(tmp_path):
    posted(site := plugins(folder=tmp_path), days=7, opening=0.15)
    minutes = forecast(site)[1].audience_by_minute["P18-49"]
    assert minutes[0] > 1.05 * minutes[-1]


def test_a_forecaster_that_runs_high_is_brought_down_as_the_days_show_it(tmp_path):
    posted(site := plugins(folder=tmp_path), days=3, drew=800)
    assert forecast(site)[1].audience["P18-49"] == pytest.approx(
        800 * 0.9, rel=0.03
    )  # half of the 20% so far


def test_too_few_breaks_teach_nothing(tmp_path):
    posted(site := plugins(folder=tmp_path), days=1)
    assert forecast(site)[1].audience["P18-49"] == 1000
