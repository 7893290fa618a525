"""From tidy tables to a method's arrays, and back."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from traffic_opt_plugins.forecast.airings import QUARTER_HOUR, SLOTS, Airings, Array

AIRING = ["date", "start", "end", "program"]
NEAR_SLOTS = 2
"""A time further than this from anything ever measured is not forecast."""
SDS_IN_INTERVAL = 2.563  # of a normal distribution's middle 80%

Method = Callable[[Airings, Array, Airings], Array]
"""From history in time order and its values (a column for each demo): mean, low, high x target x demo."""


def _method(name: str) -> Method:
    if name == "pooled":
        from traffic_opt_plugins.forecast.pooled import pooled

        return pooled
    from traffic_opt_plugins.forecast.battery import battery

    return partial(battery, average_only=name == "average")


def _airings(table: pd.DataFrame) -> tuple[pd.DataFrame, Array]:
    """The distinct airings in time order, and each row's number among them."""
    numbers = table.groupby(AIRING).ngroup().to_numpy()
    return table.iloc[np.unique(numbers, return_index=True)[1]], numbers


def _measured_slots(past: pd.DataFrame) -> Array:
    measured = np.zeros(SLOTS, bool)
    for start, end in set(zip(past["start"].tolist(), past["end"].tolist(), strict=True)):
        first, last = start // QUARTER_HOUR - NEAR_SLOTS, (end - 1) // QUARTER_HOUR + NEAR_SLOTS
        measured[np.arange(first, last + 1) % SLOTS] = True
    return measured


def _forecast(history: pd.DataFrame, targets: pd.DataFrame, method: Method) -> Array:
    (past, row_of), (ahead, target_of) = _airings(history), _airings(targets)
    column_of, demos = pd.factorize(history["demo"])
    cell, size = row_of * len(demos) + column_of, len(past) * len(demos)
    count = np.bincount(cell, minlength=size).reshape(len(past), -1)
    values = np.bincount(cell, history["value"], size).reshape(len(past), -1) / np.maximum(count, 1)
    together: dict[bytes, list[int]] = {}  # demos measured in the same airings share one fit
    for column in range(len(demos)):
        together.setdefault((count[:, column] > 0).tobytes(), []).append(column)
    wanted = Airings.of(ahead)
    answer = np.full((3, len(ahead), len(demos) + 1), np.nan)  # the last column is for unknown demos
    for columns in together.values():
        rows = count[:, columns[0]] > 0
        found = method(Airings.of(past[rows]), values[rows][:, columns], wanted)
        answer[:, :, columns] = np.where(_measured_slots(past[rows])[wanted.slot, None], found, np.nan)
    return answer[:, target_of, pd.Index(demos).get_indexer(pd.Index(targets["demo"]))]


def forecast_table(
    history: pd.DataFrame, targets: pd.DataFrame, method: str, season_starts: Sequence[dt.date]
) -> pd.DataFrame:
    history = history[history["value"].ge(0) & history["demo"].isin(targets["demo"].unique())]
    answer = np.full((3, len(targets)), np.nan)
    if len(history):
        starts = [pd.Timestamp(start) for start in sorted(season_starts)]
        starts = [start for start in starts if history["date"][history["date"] >= start].nunique() >= 7]
        season = history[history["date"] >= starts[-1]] if starts else history
        answer = _forecast(season, targets, _method(method))
    mean, low, high = answer
    return pd.DataFrame({"mean": mean, "sd": (high - low) / SDS_IN_INTERVAL, "low": low, "high": high})
