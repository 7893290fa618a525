"""Forecasts past days from what was known a week before them, and scores the result."""

import datetime as dt
from dataclasses import dataclass
from typing import Self

import pandas as pd

from traffic_opt.forecasting.forecaster import TARGET, ask_by_date
from traffic_opt.forecasting.history import BACKTEST_LAG, by_quarter_hour
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins


def backtest(plugins: Plugins, history: Ratings, first: dt.date, last: dt.date) -> pd.DataFrame:
    """Each quarter hour or telecast of these dates: its `actual` audience beside the forecast."""
    history = by_quarter_hour(Ratings(history.table, history.unit))  # without any averages
    table = history.table
    days = table[table["date"].between(pd.Timestamp(first), pd.Timestamp(last)) & table["value"].notna()]
    return ask_by_date(
        plugins, history, days[TARGET].assign(actual=days["value"]).reset_index(drop=True), BACKTEST_LAG
    )


@dataclass(frozen=True)
class Accuracy:
    """Shares, over the rows that have a forecast; None where there is nothing to divide by."""

    rows: int
    not_forecast: int
    wape: float | None
    mape: float | None
    """Over the rows whose audience was not zero."""
    bias: float | None
    """Above zero if the forecast was too high."""
    coverage: float | None
    """Of the 80% intervals."""

    @classmethod
    def of(cls, results: pd.DataFrame) -> Self:
        rows = results[results["mean"].notna()]
        actual, error = rows["actual"], rows["mean"] - rows["actual"]
        total = float(actual.sum())
        return cls(
            rows=len(rows),
            not_forecast=len(results) - len(rows),
            wape=float(error.abs().sum()) / total if total else None,
            mape=float((error.abs() / actual)[actual > 0].mean()) if total else None,
            bias=float(error.sum()) / total if total else None,
            coverage=float(actual.between(rows["low"], rows["high"]).mean()) if len(rows) else None,
        )
