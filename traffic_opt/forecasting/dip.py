"""The audience that leaves during a break, learnt from ratings by the minute.

Ratings do not say where the breaks were. But viewers leave a break quickly and come back slowly, while the
panel's own noise rises as steeply as it falls, so the excess of steep falls measures the dip.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from traffic_opt.base.clock import HOUR, MINUTE, Ticks
from traffic_opt.forecasting.history import FINE

LEAVING = 1.7 * MINUTE
"""The time in which 63% of those who will leave have left."""
STEP = 3  # minutes over which a fall is measured
MIN_DAYS, MAX_DAYS = 5, 28
MIN_T_STATISTIC = 3.0
MAX_FALL, MAX_DEPTH = 0.2, 0.3

Span = tuple[Ticks, Ticks]
"""A break's start and end."""


def _gone(begin: Ticks, end: Ticks) -> float:
    """The mean share of the leavers who have left, between two times into a break."""
    if end <= begin:
        return 0.0
    return 1 - LEAVING * (math.exp(-begin / LEAVING) - math.exp(-end / LEAVING)) / (end - begin)


def _minutes_with_breaks(breaks: Sequence[Span]) -> int:
    return 60 * len({start // HOUR for start, _ in breaks})


def depth(table: pd.DataFrame, breaks: Sequence[Span]) -> float:
    """The share of one demo that leaves a long break, on days with breaks like these. 0 if none shows."""
    minutes = table[table["end"] - table["start"] == FINE]
    days = minutes.assign(minute=minutes["start"] // MINUTE).groupby(["date", "minute"])["value"].mean()
    if minutes["date"].nunique() < MIN_DAYS:
        return 0.0
    wide = days.unstack().iloc[-MAX_DAYS:]
    values = wide.reindex(columns=range(int(wide.columns.min()), int(wide.columns.max()) + 1)).to_numpy()
    fall = values[:, :-STEP] - values[:, STEP:]
    excess = np.nansum(fall * np.abs(fall), axis=1)
    # The end of a big show is a steep fall too, so the evidence is weighed with such falls clipped.
    limit = MAX_FALL * (values[:, :-STEP] + values[:, STEP:]) / 2
    modest = np.clip(fall, -limit, limit)
    evidence = np.nansum(modest * np.abs(modest), axis=1) / (np.nansum(values**2, axis=1) + 1e-12)
    if excess.sum() <= 0 or evidence.mean() * len(evidence) ** 0.5 <= MIN_T_STATISTIC * evidence.std(ddof=1):
        return 0.0
    gone = np.r_[np.zeros(STEP), 1 - np.exp(-np.arange(20) * MINUTE / LEAVING)]
    of_one_break = ((gone[STEP:] - gone[:-STEP]) ** 2).sum()
    breaks_a_minute = len(breaks) / _minutes_with_breaks(breaks)
    return min(math.sqrt(excess.sum() / np.nansum(values**2) / breaks_a_minute / of_one_break), MAX_DEPTH)


def factors(share: float, breaks: Sequence[Span]) -> list[tuple[float, list[float]]]:
    """For each break, its audience over its quarter hour's: as a whole, and in each clock minute."""
    # A quarter hour's rating already has its usual dips in it.
    away = sum(_gone(0, end - start) * (end - start) for start, end in breaks) / MINUTE
    usual = 1 - share * min(away / _minutes_with_breaks(breaks), 1)
    found = []
    for start, end in breaks:
        edges = [0, *range(MINUTE - start % MINUTE, end - start, MINUTE), end - start]
        by_minute = [(1 - share * _gone(*edges[at : at + 2])) / usual for at in range(len(edges) - 1)]
        found.append(((1 - share * _gone(0, end - start)) / usual, by_minute))
    return found
