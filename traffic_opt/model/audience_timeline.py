"""One demo's audience at any moment. Importing this module does not import pandas."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from traffic_opt.base.clock import DAY, Ticks
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model.rating_columns import LAST_DATE, SERIES

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Timeline:
    """Rows by their starts, on one scale across dates, since a telecast may run into the next day."""

    starts: Sequence[Ticks]
    ends: Sequence[Ticks]
    values: Sequence[float]

    @classmethod
    def of(cls, table: "pd.DataFrame") -> "Timeline":
        for label in SERIES:
            if len(names := sorted(table[label].unique())) > 1:
                raise TrafficOptError(f"the ratings mix the {label}s {', '.join(map(repr, names))}")
        table = table[table["value"].notna()]
        if LAST_DATE in table:
            table = table[table[LAST_DATE].isna()]
        midnights = table["date"].to_numpy().astype("datetime64[D]").astype("int64") * DAY
        starts, ends = (midnights + table[edge].to_numpy("int64") for edge in ("start", "end"))
        order = starts.argsort(kind="stable")
        return cls(
            starts[order].tolist(), ends[order].tolist(), table["value"].to_numpy(float)[order].tolist()
        )

    @cached_property
    def _reach(self) -> list[Ticks]:
        return list(accumulate(self.ends, max))

    def mean(self, date: dt.date, start: Ticks, end: Ticks) -> float | None:
        midnight = (date.toordinal() - dt.date(1970, 1, 1).toordinal()) * DAY
        start, end = midnight + start, midnight + max(end, start + 1)
        near = slice(bisect_right(self._reach, start), bisect_left(self.starts, end))
        rows = zip(self.starts[near], self.ends[near], self.values[near], strict=True)
        finest_first = sorted(rows, key=lambda row: row[1] - row[0])
        edges = {start, end, *(edge for row in finest_first for edge in row[:2] if start < edge < end)}
        total, measured = 0.0, 0
        for left, right in pairwise(sorted(edges)):
            value = next((value for since, until, value in finest_first if since <= left < until), None)
            if value is not None:
                total += value * (right - left)
                measured += right - left
        return total / measured if 2 * measured >= end - start else None


@dataclass(frozen=True)
class DayRatings:
    """What the ratings say of one log's demos around its date."""

    timelines: Mapping[str, Timeline]

    def audience_at(self, demo: str, date: dt.date, start: Ticks, end: Ticks) -> float | None:
        return self.timelines[demo].mean(date, start, end) if demo in self.timelines else None
