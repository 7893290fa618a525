"""Whole days, quarter hour by quarter hour."""

import datetime as dt

import pandas as pd

from traffic_opt.forecasting.forecaster import ask_by_date
from traffic_opt.forecasting.history import QUARTER_HOUR, by_quarter_hour
from traffic_opt.forecasting.schedule import Schedule
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins


def forecast_days(
    plugins: Plugins, history: Ratings, first: dt.date, days: int, schedule: Schedule | None = None
) -> pd.DataFrame:
    """Every demo of the history. With no `schedule`, each weekday keeps the one that it last had."""
    history = by_quarter_hour(history)
    schedule = schedule or Schedule(plugins.site.day_start, history)
    quarters = pd.DataFrame(
        [
            (date, start, start + QUARTER_HOUR, quarter.program)
            for date in pd.date_range(first, periods=days)
            for start, quarter in schedule.day(date.date()).items()
        ],
        columns=["date", "start", "end", "program"],
    )
    return ask_by_date(plugins, history, quarters.merge(pd.DataFrame({"demo": history.demos}), how="cross"))
