"""Whole days, quarter hour by quarter hour."""

import datetime as dt

import pandas as pd

from traffic_opt.base.clock import DAY
from traffic_opt.forecasting.forecaster import ask_by_date
from traffic_opt.forecasting.history import QUARTER_HOUR, by_quarter_hour, usual_programs
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins


def forecast_days(plugins: Plugins, history: Ratings, first: dt.date, days: int) -> pd.DataFrame:
    """Every demo of the history, on the schedule that each weekday last had."""
    history = by_quarter_hour(history)
    opening = plugins.site.day_start // QUARTER_HOUR * QUARTER_HOUR
    starts = range(opening, opening + DAY, QUARTER_HOUR)
    quarters = pd.DataFrame(
        [
            (date, start, start + QUARTER_HOUR, program)
            for date in pd.date_range(first, periods=days)
            for start, program in zip(starts, usual_programs(history, date, starts), strict=True)
        ],
        columns=["date", "start", "end", "program"],
    )
    return ask_by_date(plugins, history, quarters.merge(pd.DataFrame({"demo": history.demos}), how="cross"))
