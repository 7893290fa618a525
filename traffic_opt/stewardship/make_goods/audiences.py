"""What the site's ratings say of a time that no log has a forecast for."""

import datetime as dt
from collections import defaultdict
from functools import cache
from statistics import fmean

from traffic_opt.base.clock import MINUTE, Ticks
from traffic_opt.base.errors import InputError
from traffic_opt.model import name_key
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.library import Library
from traffic_opt.tables import normal_demo

QUARTER_HOUR = 15 * MINUTE
WEEKS = 4


class RecentRatings:
    """The files are read only if they are needed."""

    def __init__(self, plugins: Plugins) -> None:
        self._library = Library(plugins)
        self.faults: list[str] = []
        self._history = cache(self._read)
        self._mean = cache(self._quarter_hour)
        self._schedule = cache(self._programs)

    def _read(self, channel: str) -> tuple[Ratings, dt.date] | None:
        """The latest weeks, and their last day."""
        try:
            ratings = self._library.history(channel or None)
        except InputError as error:
            self.faults.append(f"The ratings were not used: {error}")
            return None
        if ratings is None or ratings.unit != "impressions" or not len(ratings.table):
            return None
        last = ratings.table["date"].max()
        recent = ratings.table[ratings.table["date"] > last - dt.timedelta(weeks=WEEKS)]
        return Ratings(recent, ratings.unit), last.date()

    def _quarter_hour(self, channel: str, weekday: int, start: Ticks, demo: str) -> float | None:
        if not (history := self._history(channel)):
            return None
        ratings, last = history
        days = [last - dt.timedelta(days=back) for back in range(7 * WEEKS)]
        for dates in ([day for day in days if day.weekday() == weekday], days):
            rated = (ratings.audience_at(demo, date, start, start + QUARTER_HOUR) for date in dates)
            if known := [viewers for viewers in rated if viewers is not None]:
                return fmean(known)
        return None

    def viewers(self, channel: str, date: dt.date, clock: Ticks, demo: str) -> float | None:
        """The mean of that quarter hour on the same weekday or, failing that, on any."""
        return self._mean(channel, date.weekday(), clock - clock % QUARTER_HOUR, normal_demo(demo))

    def _programs(self, channel: str) -> dict[str, dict[int, list[Ticks]]]:
        if not (history := self._history(channel)):
            return {}
        rows = history[0].table[["program", "date", "start"]].drop_duplicates().sort_values(["date", "start"])
        starts: dict[tuple[str, dt.date], list[Ticks]] = defaultdict(list)
        for program, date, start in rows.itertuples(index=False):
            starts[name_key(program), date].append(int(start))
        found: dict[str, dict[int, list[Ticks]]] = defaultdict(dict)
        for (program, date), times in starts.items():
            found[program][date.weekday()] = times
        return found

    def air_times(self, channel: str, show: str) -> dict[int, list[Ticks]]:
        """By weekday, the times at which the show was last rated."""
        return self._schedule(channel).get(name_key(show), {})
