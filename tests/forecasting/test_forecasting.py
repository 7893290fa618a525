import numpy as np
import pandas as pd
import pytest

from tests.builders import brk, log, plugin, plugins, spot
from tests.forecasting.histories import DATE, history, targets
from traffic_opt.api import Ratings, TrafficOptError
from traffic_opt.base.errors import PluginError
from traffic_opt.forecasting import forecast, with_forecast
from traffic_opt.forecasting.backtest import Accuracy, backtest


def answer(rows, **changes):
    return pd.DataFrame({"mean": [5.0] * rows, "sd": 1.0, "low": 4.0, "high": 6.0} | changes, range(rows))


def test_a_forecaster_sees_every_earlier_day_but_a_backtest_nothing_newer_than_a_week():
    gaps = []

    def spy(history, targets):
        gaps.append((targets["date"].min() - history.table["date"].max()).days)
        return answer(len(targets))

    dates = [DATE - pd.Timedelta(days=back) for back in (5, 9, 100)]  # the ratings end 7 days back
    site, ratings = plugins({"spy": plugin(forecast_ratings=spy)}), history(lambda *_: 1000)
    found = forecast(site, ratings, targets(20, 20, 20, date=dates))
    assert gaps == [1, 2]
    assert list(found["mean"].isna()) == [False, False, True]
    backtest(site, ratings, dates[1].date(), dates[1].date())
    assert gaps[2:] == [7]


@pytest.mark.parametrize(
    "bad", [[1], answer(2), answer(1, mean=-1), answer(1, low=9), answer(1, sd=np.nan), answer(1, mean="x")]
)
def test_a_senseless_answer_is_refused(bad):
    with pytest.raises(PluginError, match="plugin odd"):
        forecast(plugins({"odd": plugin(forecast_ratings=lambda: bad)}), history(lambda *_: 1), targets(20))


def test_stations_are_not_mixed():
    table = history(lambda *_: 1).table
    with pytest.raises(TrafficOptError, match="one station"):
        forecast(plugins(), Ratings(pd.concat([table, table.assign(station="B")]), "rating"), targets(20))


def test_breaks_get_summed_cells_and_keep_given_audiences():
    day = log(
        brk("19:05", spot("a"), audience={}),
        brk("20:05", spot("b"), audience=77),
        brk("27:00", spot("c"), audience={}),
    )
    ratings = history(lambda *_: 500, demos=("F18-49", "M18-49"), noise=0.05)
    result = with_forecast(day, plugins(), ratings)
    filled, given, unknown = result.breaks
    assert filled.audience["P18-49"] == pytest.approx(1000, rel=0.05)
    assert 10 < filled.audience_sd["P18-49"] < 100
    assert (given, unknown) == day.breaks[1:]
    assert [(found.kind, "1 of 3" in found.message) for found in result.findings] == [("warning", True)]


@pytest.mark.parametrize("ratings", [history(lambda *_: 1, demos=["HH"]), history(lambda *_: np.nan)])
def test_a_demo_without_ratings_stays_unknown(ratings):
    day = log(brk("19:05", spot("a"), audience={}))
    result = with_forecast(day, plugins(), ratings)
    assert result.breaks == day.breaks
    assert "P18-49" in result.findings[0].message


def test_a_site_without_ratings_is_left_alone(tmp_path):
    day = log(brk("19:05", spot("a"), audience={}))
    assert with_forecast(day, plugins(folder=tmp_path)) is day


def test_a_break_is_shared_between_its_quarter_hours():
    by_start = plugin(forecast_ratings=lambda targets: answer(2, mean=[1000, 2000]))
    day = log(brk("19:14", spot("a", 240), audience={}))
    result = with_forecast(day, plugins({"own": by_start}), history(lambda *_: 1))
    assert result.breaks[0].audience["P18-49"] == pytest.approx(1750)  # one minute of 1,000, three of 2,000


def test_the_logs_program_is_used():
    def program(date, hour):
        return "Hit" if hour == 19 + date.day % 2 else "Other"

    ratings = history(lambda date, hour: 3000 if program(date, int(hour)) == "Hit" else 1000, program=program)
    day = log(*(brk(at, audience={}, program=name) for at, name in (("22:05", "HIT"), ("22:35", "Other"))))
    hit, other = (place.audience["P18-49"] for place in with_forecast(day, plugins(), ratings).breaks)
    assert hit > 1.8 * other


@pytest.mark.parametrize("depth", [0, 0.2])
def test_the_dip_is_used_only_where_minutes_show_it(depth):
    def viewers(_, hour):
        minute = round(hour * 60) % 60 - 10  # a break from ten past to a quarter past
        gone = 0 if minute < 0 else (1 - np.exp(-min(minute, 5) / 1.7)) * np.exp(-max(minute - 5, 0) / 12)
        return 1000 * (1 - depth * gone)

    day = log(brk("20:10", spot("a", 300), audience={}))
    place = with_forecast(day, plugins(), history(viewers, 14, step=1, noise=0.01)).breaks[0]
    minutes = place.audience_by_minute.get("P18-49", [place.audience["P18-49"]])
    assert minutes[-1] / minutes[0] == pytest.approx(0.85 if depth else 1, abs=0.04 if depth else 0)
    assert np.mean(minutes) == pytest.approx(place.audience["P18-49"])


def test_accuracy_by_hand():
    results = pd.DataFrame({"actual": [10, 30, 0, 5], "mean": [12, 24, 2, np.nan], "low": 0, "high": 20})
    # Errors of +2, -6 and +2 on 40 viewers; MAPE leaves the zero out.
    assert Accuracy.of(results) == Accuracy(3, 1, 0.25, 0.2, -0.05, 2 / 3)
