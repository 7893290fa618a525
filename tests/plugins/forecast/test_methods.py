import numpy as np
import pandas as pd
import pytest

from tests.builders import plugins
from tests.forecasting.histories import DATE, history, targets
from traffic_opt.forecasting import forecast
from traffic_opt.forecasting.backtest import Accuracy, backtest
from traffic_opt_plugins.forecast.airings import show_name

METHODS = ["pooled", "battery", "average"]


def means(ratings, wanted, **settings):
    return list(forecast(plugins(plugins={"forecast": settings}), ratings, wanted)["mean"])


@pytest.mark.parametrize("method", METHODS)
def test_slots_and_weekdays_are_learnt(method):
    ratings = history(lambda date, hour: (1000 if hour < 21 else 3000) * (2 if date.day_of_week == 1 else 1))
    assert means(ratings, targets(18, 22), method=method) == pytest.approx([2000, 6000], rel=0.15)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("days", [1, 2, 8])
def test_short_history_is_enough(method, days):
    answer = forecast(
        plugins(plugins={"forecast": {"method": method}}),
        history(lambda *_: 1000, days, noise=0.05),
        targets(20, date=DATE + pd.Timedelta(days=2)),
    ).iloc[0]
    assert answer["low"] < answer["mean"] == pytest.approx(1000, rel=0.15)
    assert answer["mean"] < answer["high"]


@pytest.mark.parametrize("method", METHODS)
def test_zero_is_forecast_but_unmeasured_times_are_not(method):
    known, unmeasured = means(history(lambda *_: 0.0), targets(20, 9), method=method)
    assert known == 0
    assert np.isnan(unmeasured)


def test_a_moved_hit_takes_its_audience_along_and_a_new_show_gets_the_slot():
    def program(date, hour):
        return "Hit" if hour == 19 + date.day % 2 else f"Show{hour}"

    ratings = history(lambda date, hour: 3000 if program(date, int(hour)) == "Hit" else 1000, program=program)
    usual, new, moved = means(ratings, targets(22, 22, 22, program=["Show22", "Pilot", "HIT (#12)"]))
    assert usual == pytest.approx(1000, rel=0.1)
    assert new == pytest.approx(1000, rel=0.35)
    assert moved > 1.8 * usual


def test_a_tenfold_special_is_mostly_set_aside():
    final = DATE - pd.Timedelta(days=7)
    ratings = history(lambda date, hour: 10_000 if date == final and int(hour) == 20 else 1000, noise=0.05)
    assert means(ratings, targets(20), method="average")[0] > 3000
    assert means(ratings, targets(20))[0] < 1500


@pytest.mark.parametrize("method", ["pooled", "average"])
def test_a_season_restarts_once_it_has_a_week(method):
    start = DATE - pd.Timedelta(days=14)
    ratings = history(lambda date, _: 2000 if date >= start else 1000)
    assert means(ratings, targets(20), method=method, season_starts=[start.date()]) == pytest.approx([2000])
    too_new = (DATE - pd.Timedelta(days=8)).date()
    assert means(ratings, targets(20), method=method, season_starts=[too_new])[0] < 1900


def test_the_battery_follows_a_drift_that_the_average_misses():
    ratings = history(lambda date, _: 3000 - 20 * (DATE - date).days, days=98, hours=[20], noise=0.01)
    assert means(ratings, targets(20), method="average")[0] < 2100
    assert means(ratings, targets(20), method="battery") == pytest.approx([3000], rel=0.08)


def test_intervals_cover_four_in_five():
    ratings = history(lambda _, hour: 100 * hour, days=42, noise=0.2)
    results = backtest(plugins(), ratings, (DATE - pd.Timedelta(days=20)).date(), DATE.date())
    assert 0.73 < Accuracy.of(results).coverage < 0.87


def test_episode_marks_are_not_part_of_a_name():
    assert show_name("The Harbour (ep. 12) [R]") == show_name("HARBOUR #13") == "harbour"
