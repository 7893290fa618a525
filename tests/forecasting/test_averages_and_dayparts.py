import json

import pandas as pd
import pytest

from tests.builders import brk, log, spot
from tests.forecasting.histories import DATE, targets
from traffic_opt.api import HOUR, Site
from traffic_opt.cli import run
from traffic_opt.forecasting import forecast, with_forecast
from traffic_opt.forecasting.backtest import backtest
from traffic_opt.forecasting.dayparts import without_dayparts
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import cache_folder, library

JULY = ["July 2026,M-F 8p-11p,400,600", "July 2026,M-Su 8p-11p,1,1", "July 2026,M-Su 3a-2a,40,60"]


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_folder, "folder", lambda: tmp_path / "cache")

    def with_rows(*rows):
        (tmp_path / "ratings").mkdir(exist_ok=True)
        header = "Dates,Daypart,F18-49 imp,M18-49 imp"
        (tmp_path / "ratings" / "a.csv").write_text("\n".join([header, *rows]))
        return Plugins(Site(folder=tmp_path))

    return with_rows


def means(plugins, *hours, **fields):
    return list(forecast(plugins, library.history(plugins, None), targets(*hours, **fields))["mean"])


def measured(days):
    dates = pd.date_range(end=DATE - pd.Timedelta(days=7), periods=days)
    return [f"{date:%Y-%m-%d},8p-9p,1200,1200" for date in dates]


def test_breaks_start_from_the_weekdays_average(site):
    day = log(*(brk(at, spot(at), audience={}) for at in ("14:05", "20:05", "26:30")))
    afternoon, prime, night = with_forecast(day, site(*JULY)).breaks
    assert [place.audience.get("P18-49") for place in (afternoon, prime, night)] == [100, 1000, None]
    assert prime.audience_sd["P18-49"] == 500


def test_the_latest_range_that_has_ended_counts(site):
    plugins = site(*JULY, "June 2026,M-Su 8p-9p,5,5", "August 2026,M-Su 8p-9p,7,7")
    assert means(plugins, 20) == [1000]
    assert means(plugins, 20, date=pd.Timestamp("2026-08-15")) == [2]  # a Saturday
    assert means(plugins, 20, date=pd.Timestamp("2026-07-31")) == [10]


@pytest.mark.parametrize(("days", "expected"), [(1, 1100), (7, 1700), (14, 2400), (21, 2400)])
def test_measured_days_take_over(site, days, expected):
    # Each day moves the forecast a fourteenth of the way from 1,000 to 2,400.
    assert means(site(*JULY, *measured(days)), 20, 22) == pytest.approx([expected, 1000], rel=1e-3)


def test_a_backtest_neither_uses_nor_scores_averages(site):
    plugins = site(*JULY, *measured(1))
    results = backtest(plugins, library.history(plugins, None), DATE.date().replace(month=7), DATE.date())
    assert list(results["actual"]) == [1200, 1200] and results["mean"].isna().all()


def test_the_command_forecasts_from_averages_alone(site, tmp_path, capsys):
    site(*JULY)
    assert run(["forecast", str(tmp_path / "ratings" / "a.csv"), "--demo", "P18-49", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["forecast"]
    assert {(row["date"], row["demo"], row["mean"]) for row in rows if row["start"] == "20:00:00"} == {
        ("2026-08-07", "P18-49", 1000)
    }


def test_dayparts_fill_the_quarter_hours_that_shorter_rows_leave(site):
    plugins = site("2026-08-03,3a-2a,1,1", "2026-08-03,5a-7a,2,2", "2026-08-03,6:30a-7a,3,3")
    table = without_dayparts(library.history(plugins, None).in_demo("F18-49").table, 6 * HOUR)
    found = {(row.date.day, row.start / HOUR): row.value for row in table.itertuples()}
    assert [found[2, 27], found[2, 29.75], found[3, 6], found[3, 6.5], found[3, 25.75]] == [1, 2, 2, 3, 1]
    assert len(table) == 23 * 4 - 1  # the half hour stays one row
