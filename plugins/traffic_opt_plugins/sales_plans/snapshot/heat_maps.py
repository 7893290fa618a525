"""The snapshot's heat maps."""

from collections.abc import Sequence

import numpy as np

from traffic_opt.api import PlanningTable
from traffic_opt_plugins.sales_plans.snapshot.demand import Demand
from traffic_opt_plugins.sales_plans.snapshot.rates import CUT, RAISE, Threshold
from traffic_opt_plugins.sales_plans.snapshot.season import Season

BY_WEEK, BY_SHOW = 0, 1
"""The axis to sum over."""


def shade(percent: float | None, threshold: Threshold) -> float | None:
    """A quarter at the threshold for a cut, and three quarters at that for a raise."""
    if percent is None:
        return None
    place = (percent - threshold.cut_at) / (threshold.raise_at - threshold.cut_at)
    return round(min(max(0.25 + place / 2, 0.0), 1.0), 3)


def week_names(season: Season) -> list[str]:
    return [week.isoformat() for week in season.weeks]


def sell_out_map(
    season: Season, percents: Sequence[Sequence[float | None]], thresholds: Sequence[Threshold]
) -> PlanningTable:
    return PlanningTable(
        "Expected sell-out",
        ["Show", *week_names(season)],
        [[show, *row] for show, row in zip(season.shows, percents, strict=True)],
        [
            [None, *(shade(percent, threshold) for percent in row)]
            for row, threshold in zip(percents, thresholds, strict=True)
        ],
        "Signed, open and estimated units, in percent of the inventory. Above 100, demand exceeds it.",
    )


def marks_map(season: Season, marks: Sequence[Sequence[str]]) -> PlanningTable:
    shades = {RAISE: 1.0, CUT: 0.0}
    return PlanningTable(
        "Raise or cut",
        ["Show", *week_names(season)],
        [[show, *(mark or None for mark in row)] for show, row in zip(season.shows, marks, strict=True)],
        [[None, *map(shades.get, row)] for row in marks],
        "Where the expected sell-out reaches a threshold.",
    )


def availability_map(demand: Demand, axis: int) -> PlanningTable:
    season = demand.season
    breaks = season.zeros() + np.inf
    for key, stock in season.market.stock.items():
        if stock.breaks is not None:
            breaks[season.cell_at[key]] = stock.breaks
    at_first = np.minimum(season.capacity, breaks).sum(axis=axis).tolist()
    rows: list[list[str | float | None]] = []
    heat: list[list[float | None]] = []
    for _, category in sorted(demand.categories.items()):
        if category.name:
            pairs = list(zip(demand.available_to(category).sum(axis=axis).tolist(), at_first, strict=True))
            rows.append([category.name, *(round(left, 1) if whole else None for left, whole in pairs)])
            heat.append([None, *(round(1 - left / whole, 3) if whole else None for left, whole in pairs)])
    return PlanningTable(
        f"Category availability by {'week' if axis == BY_WEEK else 'show'}",
        ["Category", *(week_names(season) if axis == BY_WEEK else season.shows)],
        rows,
        heat,
        "Units that the category could still buy after the expected demand, one to a break. Hot is scarce.",
    )
