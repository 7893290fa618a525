"""Ratings as a tidy table."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from traffic_opt.base.clock import Ticks
from traffic_opt.model.audience_timeline import Timeline

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Ratings:
    """One row for each observation, with the `COLUMNS`, and `universe` if the file gives estimates.

    `date` is the broadcast date (datetime64). `start` and `end` are ticks on the broadcast clock, with hours
    past 24. Labels that a file does not give are empty text. A `value` that is missing is NaN, never zero.
    A file's row that has a `last_date` is an average over a range of dates, and no day's audience.
    """

    table: "pd.DataFrame"
    unit: Literal["rating", "impressions"]
    """Percent of the demo's universe, or viewers."""
    warnings: tuple[tuple[str, str], ...] = ()
    """What a reader left out or had to assume, as messages and their remedies."""
    _timelines: dict[str, Timeline] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def demos(self) -> tuple[str, ...]:
        """The demos that have rows of their own."""
        return tuple(sorted(self.table["demo"].unique()))

    def in_demo(self, demo: str) -> "Ratings":
        """The demo's own rows, and elsewhere the sum of the age and sex cells that tile it exactly.

        The value is NaN where a cell is missing. There are no rows if the demo cannot be made at all, as
        with cells in percent that have no universes.
        """
        from traffic_opt.model.demo_cells import rows_in_demo

        return Ratings(rows_in_demo(self.table, demo, self.demos, percent=self.unit == "rating"), self.unit)

    def around(self, date: dt.date) -> "Ratings | None":
        """The rows of a date and its two neighbours, which are much quicker to work with than a history."""
        days = (self.table["date"] - dt.datetime.combine(date, dt.time())).dt.days
        near = self.table[days.abs() <= 1]
        return Ratings(near, self.unit) if len(near) else None

    def audience_at(self, demo: str, date: dt.date, start: Ticks, end: Ticks) -> float | None:
        """The mean between two clock times of a broadcast date, from the finest rows that have a value.

        None if less than half of the time was measured.
        """
        return self.timeline(demo).mean(date, start, end)

    def timeline(self, demo: str) -> Timeline:
        """One demo's audience over time."""
        if demo not in self._timelines:
            self._timelines[demo] = Timeline.of(self.in_demo(demo).table)
        return self._timelines[demo]
