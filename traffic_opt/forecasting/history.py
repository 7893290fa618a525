"""History as forecasters get it: in the demos that are wanted, and no finer than quarter hours."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from traffic_opt.base.clock import MINUTE
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model.rating_columns import COLUMNS, SERIES
from traffic_opt.model.ratings import Ratings
from traffic_opt.ratings.averages import WithAverages

QUARTER_HOUR = 15 * MINUTE
LAG = pd.Timedelta(days=1)
"""A day is forecast from the ratings of any earlier day."""
BACKTEST_LAG = pd.Timedelta(days=7)
"""A backtest forecasts a week ahead, which is as late as ratings usually come."""
FINE = MINUTE
"""Rows this short are readings of a meter, not telecasts."""


def in_demos(history: Ratings, demos: Iterable[str]) -> Ratings:
    """The measured rows of these demos, summed from cells where need be."""
    for label in SERIES:
        if len(names := history.table[label].unique()) > 1:
            raise TrafficOptError(f"A forecast is for one {label}, not for {names[0]!r} and {names[1]!r}.")
    demos = list(demos)
    tables = [table for demo in demos if len(table := history.in_demo(demo).table)]
    table = pd.concat(tables, ignore_index=True) if tables else history.table.iloc[:0]
    if isinstance(history, WithAverages):
        weeks = [
            week._replace(ratings=in_demos(replace(week.ratings, unit=history.unit), demos))
            for week in history.weeks
        ]
        history = replace(history, weeks=tuple(weeks))
    return replace(history, table=table.loc[table["value"].notna(), list(COLUMNS)])


def by_quarter_hour(history: Ratings) -> Ratings:
    """Minutes become quarter hours, each under the title at its middle. Longer rows stay as they are."""
    fine = history.table["end"] - history.table["start"] <= FINE
    if not fine.any():
        return history
    minutes = history.table[fine]
    minutes = minutes.iloc[(minutes["start"] % QUARTER_HOUR - 7 * MINUTE).abs().argsort()]
    quarters = (
        minutes.assign(start=minutes["start"] // QUARTER_HOUR * QUARTER_HOUR)
        .groupby(["date", "start", "demo"], as_index=False)
        .agg(dict.fromkeys((*SERIES, "program"), "first") | {"value": "mean"})
    )
    quarters["end"] = quarters["start"] + QUARTER_HOUR
    table = pd.concat([history.table[~fine], quarters], ignore_index=True)
    return replace(history, table=table.drop_duplicates(["date", "start", "end", "demo"])[list(COLUMNS)])


def usual_programs(history: Ratings, date: pd.Timestamp, starts: Iterable[int]) -> list[str]:
    """What last aired in these quarter hours on the date's weekday, before the date itself."""
    table = history.table
    table = table[(table["date"].dt.day_of_week == date.weekday()) & (table["date"] <= date - LAG)]
    day = table[table["date"] == table["date"].max()].drop_duplicates(["start", "end"])
    aired = list(zip(day["start"], day["end"], day["program"], strict=True))
    return [
        next((title for begin, end, title in aired if begin <= start + QUARTER_HOUR // 2 < end), "")
        for start in starts
    ]
