"""Asks the forecaster, showing it only what was known in time, and checks its answer."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from traffic_opt.base.errors import PluginError, TrafficOptError
from traffic_opt.forecasting.dayparts import without_dayparts
from traffic_opt.forecasting.history import LAG
from traffic_opt.forecasting.starting_level import with_starting_level
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins

TARGET = ["date", "start", "end", "program", "demo"]
ANSWER = ["mean", "sd", "low", "high"]
MAX_AUDIENCE = 1e10


def ask_by_date(
    plugins: Plugins, history: Ratings, targets: pd.DataFrame, lag: pd.Timedelta = LAG
) -> pd.DataFrame:
    """A date sees the ratings that are at least `lag` older. Dates that see the same are asked together."""
    if not plugins.implementing("forecast_ratings"):
        plugins.require_all()
        raise TrafficOptError("No plugin forecasts ratings. Enable one, such as [plugins.forecast].")
    asked = targets[TARGET].assign(date=pd.to_datetime(targets["date"]))
    table = without_dayparts(history.table, plugins.site.day_start)
    dates = pd.DatetimeIndex(table["date"].unique()).sort_values()
    known_days = dates.searchsorted(pd.DatetimeIndex(asked["date"] - lag), side="right")
    figures = np.full((len(asked), len(ANSWER)), np.nan)
    for count in np.unique(known_days[known_days > 0]):
        known = Ratings(table[table["date"] <= dates[count - 1]], history.unit)
        rows = known_days == count
        wanted = asked[rows].reset_index(drop=True)
        for name in plugins.implementing("forecast_ratings"):
            answer = plugins.call(name, "forecast_ratings", history=known, targets=wanted.copy())
            if answer is not None:
                figures[rows] = _checked(name, answer, len(wanted))
                break
    return with_starting_level(targets.assign(**dict(zip(ANSWER, figures.T, strict=True))), history)


def _checked(plugin: str, answer: object, rows: int) -> NDArray[Any]:
    if not isinstance(answer, pd.DataFrame) or not set(ANSWER) <= set(answer.columns):
        raise PluginError(plugin, f"forecast_ratings must give a table with the columns {', '.join(ANSWER)}")
    if len(answer) != rows:
        raise PluginError(plugin, f"forecast_ratings gave {len(answer)} rows for {rows} targets")
    try:
        figures = answer[ANSWER].to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise PluginError(plugin, "forecast_ratings gave figures that are not numbers") from None
    unknown = np.isnan(figures[:, 0])
    given = figures[~unknown]
    if not ((given >= 0) & (given <= MAX_AUDIENCE)).all():
        raise PluginError(plugin, "forecast_ratings gave a figure that is negative, too large or missing")
    if (given[:, 2] > given[:, 3]).any():
        raise PluginError(plugin, "forecast_ratings gave an interval whose low is above its high")
    return np.where(unknown[:, None], np.nan, figures)
