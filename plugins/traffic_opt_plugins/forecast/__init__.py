"""Forecasts audiences from ratings history, by slot, weekday and program."""

import datetime as dt
from typing import TYPE_CHECKING, Literal

from traffic_opt.api import Frozen, Ratings, hookimpl

if TYPE_CHECKING:
    import pandas as pd


class Settings(Frozen):
    method: Literal["pooled", "battery", "average"] = "pooled"
    """One model of the whole schedule; the best of three for each series; or each series' past average."""
    season_starts: tuple[dt.date, ...] = ()
    """Ratings from before a season are set aside once a week of its own has arrived."""


@hookimpl
def forecast_ratings(history: Ratings, targets: "pd.DataFrame", settings: Settings) -> "pd.DataFrame":
    from traffic_opt_plugins.forecast.series import forecast_table

    return forecast_table(history.table, targets, settings.method, settings.season_starts)
