"""A program grid that staff have chosen to air from a date."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from traffic_opt.base.clock import DAY, Ticks

ONE_DAY = dt.timedelta(days=1)


class GridAiring(NamedTuple):
    weekday: int
    start: Ticks
    end: Ticks
    """From the midnight that begins the weekday."""
    show: str


@dataclass(frozen=True)
class ChosenGrid:
    number: int
    first_date: dt.date
    week: Sequence[GridAiring]
    season: Mapping[dt.date, Sequence[GridAiring]] = field(default_factory=dict)
    """By Monday."""
    after_season: Sequence[GridAiring] = ()
    """The season's last week that has no special."""

    def _week_of(self, date: dt.date) -> Sequence[GridAiring]:
        monday = date - date.weekday() * ONE_DAY
        if self.season and monday > max(self.season):
            return self.after_season
        return self.season.get(monday, self.week)

    def around(self, date: dt.date) -> Iterator[tuple[Ticks, Ticks, str]]:
        """On the date's clock. Its neighbours come too, since a grid's day need not begin with the site's."""
        for shift in (-1, 0, 1) if date >= self.first_date else ():
            day = date + shift * ONE_DAY
            for one in self._week_of(day):
                if one.weekday == day.weekday():
                    yield one.start + shift * DAY, one.end + shift * DAY, one.show


def grid_airings(grids: Sequence[ChosenGrid], date: dt.date) -> list[tuple[Ticks, Ticks, str]]:
    """The first that holds a time counts. So the grid that begins last wins, but only in its own hours."""
    latest_first = sorted(grids, key=lambda grid: grid.first_date)[::-1]
    return [airing for grid in latest_first for airing in grid.around(date)]


def show_at(airings: Sequence[tuple[Ticks, Ticks, str]], clock: Ticks) -> str | None:
    """Blank in a slot that a grid leaves empty, and None outside the grids' hours."""
    return next((show for start, end, show in airings if start <= clock < end), None)
