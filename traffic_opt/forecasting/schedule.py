"""What airs in each quarter hour of a coming day: by its log, else the chosen grid, else as it last did."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import pandas as pd

from traffic_opt.base.clock import DAY, HOUR, Ticks
from traffic_opt.forecasting.chosen_grid import ChosenGrid, grid_airings, show_at
from traffic_opt.forecasting.history import QUARTER_HOUR, by_quarter_hour, usual_programs
from traffic_opt.model import name_key
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.telecasts import ScheduleSource, Telecast, series_title

HALF_HOUR = 2 * QUARTER_HOUR


class LoggedShows(NamedTuple):
    breaks: Sequence[tuple[Ticks, str]] = ()
    """The clock and the program of each."""
    is_own: bool = False
    """They are from the day's own log, and not from one of the same weekday."""


class Quarter(NamedTuple):
    show: str
    source: ScheduleSource
    program: str
    """The forecaster's name for it, which is the ratings' where the logs name no show as they do."""


def _by_quarter(breaks: Sequence[tuple[Ticks, str]]) -> dict[Ticks, str]:
    """A log gives only breaks. A show is taken to run between its own, and out to whole half hours."""
    named = sorted((clock - clock % QUARTER_HOUR, clock, show) for clock, show in breaks if show)
    shows = {quarter: show for quarter, _, show in named}
    for (early, _, show), (late, _, following) in pairwise(named):
        if show == following and late - early <= HOUR:
            shows |= dict.fromkeys(range(early + QUARTER_HOUR, late, QUARTER_HOUR), show)
    for quarter, show in list(shows.items()):
        shows.setdefault(quarter + (-QUARTER_HOUR if quarter % HALF_HOUR else QUARTER_HOUR), show)
    return shows


class Schedule:
    def __init__(
        self,
        day_start: Ticks,
        history: Ratings | None,
        grids: Sequence[ChosenGrid] = (),
        logged: Callable[[dt.date], LoggedShows] = lambda date: LoggedShows(),
    ) -> None:
        opening = day_start - day_start % QUARTER_HOUR
        self.starts = range(opening, opening + DAY, QUARTER_HOUR)
        self._grids, self._logged = grids, logged
        self._history: Ratings | None = None
        self._titles: set[str] = set()
        if history and len(history.table):
            periods = history.table.drop_duplicates(["date", "start", "end"])
            self._history = by_quarter_hour(replace(history, table=periods))
            self._titles = {name_key(series_title(title)) for title in periods["program"].unique()} - {""}
            self._last_rated: dt.date = periods["date"].max().date()
        self._usual: dict[object, list[str]] = {}
        self._days: dict[dt.date, dict[Ticks, Quarter]] = {}

    def _as_last_rated(self, date: dt.date) -> list[str]:
        if self._history is None:
            return [""] * len(self.starts)
        key = date.weekday() if date > self._last_rated else date
        if key not in self._usual:
            self._usual[key] = usual_programs(self._history, pd.Timestamp(date), self.starts)
        return self._usual[key]

    def day(self, date: dt.date) -> dict[Ticks, Quarter]:
        if date not in self._days:
            self._days[date] = dict(self._quarters(date))
        return self._days[date]

    def _quarters(self, date: dt.date) -> Iterator[tuple[Ticks, Quarter]]:
        logged = self._logged(date)
        shows = _by_quarter(logged.breaks)
        alike = any(name_key(series_title(show)) in self._titles for show in set(shows.values()))
        planned = [] if logged.is_own and shows else grid_airings(self._grids, date)
        for start, rated in zip(self.starts, self._as_last_rated(date), strict=True):
            if (show := show_at(planned, start + QUARTER_HOUR // 2)) is not None:
                yield start, Quarter(show, "chosen grid", show)
            elif show := shows.get(start):
                yield start, Quarter(show, "logs", show if alike else rated)
            else:
                yield start, Quarter(rated, "ratings", rated)

    def program_at(self, date: dt.date, clock: Ticks) -> str:
        found = self.day(date).get(clock - clock % QUARTER_HOUR)
        return found.program if found else ""

    def telecasts(self, date: dt.date) -> Iterator[Telecast]:
        """A show that the logs and the ratings name differently comes under both names."""
        day = self.day(date)
        own = [(start, one.show, one.source) for start, one in day.items()]
        rated: list[tuple[Ticks, str, ScheduleSource]] = [
            (start, "" if one.program == one.show else one.program, "ratings") for start, one in day.items()
        ]
        for quarters in (own, rated):
            for show, found in groupby(quarters, lambda quarter: quarter[1]):
                if show:
                    run = list(found)
                    yield Telecast(date, run[0][0], run[-1][0] + QUARTER_HOUR, show, run[0][2])
