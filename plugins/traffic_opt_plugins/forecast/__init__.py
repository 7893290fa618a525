"""Forecasts audiences from ratings history, by slot, weekday and program."""

import datetime as dt
from typing import TYPE_CHECKING, Literal

from traffic_opt.api import Frozen, Ratings, hookimpl

if TYPE_CHECKING:
    import pandas as pd


class Settings(Frozen):
    method: Literal["pooled", "battery", "average"] = "pooled"
    """`pooled` fits one model to the whole schedule, `battery` picks the best of three models for each
    series, and `average` takes each series' past average."""
    season_starts: tuple[dt.date, ...] = ()
    """List the dates on which seasons start. Earlier ratings are set aside once a season has a week of its
    own."""


@hookimpl
def forecast_ratings(history: Ratings, targets: "pd.DataFrame", settings: Settings) -> "pd.DataFrame":
    from traffic_opt_plugins.forecast.series import forecast_table

    return forecast_table(history.table, targets, settings.method, settings.season_starts)
