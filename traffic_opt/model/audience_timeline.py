"""One demo's audience at any moment."""

import datetime as dt
from itertools import pairwise

import numpy as np
import pandas as pd

from traffic_opt.base.clock import DAY, Ticks
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model.rating_columns import LAST_DATE, SERIES


class Timeline:
    """Rows on one scale across dates, since a telecast may run into the next broadcast day."""

    def __init__(self, table: pd.DataFrame) -> None:
        for label in SERIES:
            if len(names := sorted(table[label].unique())) > 1:
                raise TrafficOptError(f"the ratings mix the {label}s {', '.join(map(repr, names))}")
        table = table[table["value"].notna()]
        if LAST_DATE in table:
            table = table[table[LAST_DATE].isna()]
        midnights = table["date"].to_numpy().astype("datetime64[D]").astype(np.int64) * DAY
        starts, ends = (midnights + table[edge].to_numpy(np.int64) for edge in ("start", "end"))
        order = np.argsort(starts, kind="stable")
        self._starts, self._ends = starts[order], ends[order]
        self._values = table["value"].to_numpy(float)[order]
        self._reach = np.maximum.accumulate(self._ends)

    def mean(self, date: dt.date, start: Ticks, end: Ticks) -> float | None:
        midnight = (date.toordinal() - dt.date(1970, 1, 1).toordinal()) * DAY
        start, end = midnight + start, midnight + max(end, start + 1)
        near = slice(np.searchsorted(self._reach, start, "right"), np.searchsorted(self._starts, end))
        columns = (column[near].tolist() for column in (self._starts, self._ends, self._values))
        finest_first = sorted(zip(*columns, strict=True), key=lambda row: row[1] - row[0])
        edges = {start, end, *(edge for row in finest_first for edge in row[:2] if start < edge < end)}
        total, measured = 0.0, 0
        for left, right in pairwise(sorted(edges)):
            value = next((value for since, until, value in finest_first if since <= left < until), None)
            if value is not None:
                total += value * (right - left)
                measured += right - left
        return total / measured if 2 * measured >= end - start else None
