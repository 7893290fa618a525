"""A demo as the sum of its age and sex cells."""

import re
from collections import deque
from collections.abc import Iterable

import numpy as np
import pandas as pd

from traffic_opt.model.demos import normal_demo
from traffic_opt.model.rating_columns import SERIES

PERIOD = [*SERIES, "date", "start", "end"]
_OLDEST = 99


def _ages(demo: str) -> tuple[str, int, int] | None:
    """The sexes, the youngest age, and the first age that is too old."""
    match = re.fullmatch(r"([PFM])(\d\d?)(?:-(\d\d?)|\+)", demo)
    return (match[1].replace("P", "FM"), int(match[2]), int(match[3] or _OLDEST) + 1) if match else None


def tiling(demo: str, cells: Iterable[str]) -> list[str]:
    """The fewest cells that hold everybody in the demo once, and nobody else. Empty if there are none."""
    cells = sorted(cells)
    if demo in cells:
        return [demo]
    if (whole := _ages(demo)) is None:
        return []
    sexes, youngest, stop = whole
    parts = {cell: ages for cell in cells if (ages := _ages(cell)) and ages[2] <= stop}
    # A state is the age up to which women and men are covered.
    first = tuple(youngest if sex in sexes else stop for sex in "FM")
    paths: dict[tuple[int, ...], list[str]] = {first: []}
    queue = deque([first])
    while queue:
        state = queue.popleft()
        for cell, (who, low, high) in parts.items():
            if all(age == low for sex, age in zip("FM", state, strict=True) if sex in who):
                after = tuple(high if sex in who else age for sex, age in zip("FM", state, strict=True))
                if after not in paths:
                    paths[after] = [*paths[state], cell]
                    queue.append(after)
    return paths.get((stop, stop), [])


def rows_in_demo(table: pd.DataFrame, demo: str, demos: Iterable[str], *, percent: bool) -> pd.DataFrame:
    """`demos` are those that the table has, and `percent` is whether its values are ratings."""
    demo = normal_demo(demo)
    own = table[table["demo"] == demo]
    cells = table[table["demo"].isin(_cells_within(demo, demos))]
    if percent:
        cells = cells[cells["universe"].notna()] if "universe" in cells else cells[:0]
    if not tiling(demo, cells["demo"].unique()):
        return own.reset_index(drop=True)
    summed = _summed(cells, demo, percent=percent)
    if own.empty:
        return summed
    # The demo's own value is the measured one; sums fill its gaps.
    both = pd.concat([own[own["value"].notna()], summed, own[own["value"].isna()]])
    return both.drop_duplicates(PERIOD).sort_values(PERIOD, ignore_index=True)


def _cells_within(demo: str, demos: Iterable[str]) -> list[str]:
    sexes, youngest, stop = _ages(demo) or ("", 0, 0)
    parts = ((cell, _ages(cell)) for cell in demos if cell != demo)
    return [
        cell for cell, ages in parts if ages and ages[0] in sexes and youngest <= ages[1] < ages[2] <= stop
    ]


def _summed(cells: pd.DataFrame, demo: str, *, percent: bool) -> pd.DataFrame:
    period = cells.groupby(PERIOD).ngroup().to_numpy()
    rows = cells.iloc[np.unique(period, return_index=True)[1]].reset_index(drop=True)
    column, names = pd.factorize(cells["demo"])
    values, universes = np.full((2, len(rows), len(names)), np.nan)
    values[period, column] = cells["value"]
    universes[period, column] = cells.get("universe", np.nan)
    total, universe = np.full((2, len(rows)), np.nan)
    # Files may cut the ages differently, so each set of measured cells has its own tiling.
    present = pd.DataFrame(~np.isnan(values))
    for at in present.groupby(list(present.columns)).indices.values():
        if used := tiling(demo, names[~np.isnan(values[at[0]])]):
            block = np.ix_(np.asarray(at), names.get_indexer(pd.Index(used)))
            universe[at] = universes[block].sum(axis=1)
            shares = universes[block] / universe[at, None] if percent else 1
            total[at] = (values[block] * shares).sum(axis=1)
    rows = rows.assign(demo=demo, value=total)
    return rows.assign(universe=universe) if "universe" in rows else rows
