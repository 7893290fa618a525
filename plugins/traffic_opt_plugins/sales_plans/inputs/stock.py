"""One show in one week: its price, its audience, and the room that is left in it."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from traffic_opt.api import Holding, Limit, name_key
from traffic_opt_plugins.sales_plans.inputs.air_times import EVERY_DAY, AirTime

UNIT_SECONDS = 30
WHOLE_WEEK = range(7)


@dataclass(frozen=True)
class Stock:
    """Prices, audiences and units are for 30 seconds."""

    show: str
    week: dt.date
    price: float
    audience: Mapping[str, float]
    """Impressions by demo. The key "" holds the column `audience`, which names no demo."""
    capacity: float
    """The week's units, before any booked plan."""
    held: Sequence[Holding] = ()
    """What booked plans have taken of them."""
    breaks: int | None = None
    conflicts: Mapping[str, int] = field(default_factory=dict)
    """The commercials that were sold outside traffic-opt, by the `name_key` of their category."""
    air_time: AirTime = field(default_factory=AirTime)
    days: range = WHOLE_WEEK
    """The weekdays that a plan may draw on."""

    def for_buyer(self, days: range, client: str, longest: int) -> Self:
        """As it is to a client on these weekdays, whose commercials last up to so many seconds."""
        return self if days == self.days else replace(self, days=days)

    @cached_property
    def commercials(self) -> Mapping[str, int]:
        """All that are sold already, of any length, by the `name_key` of their category."""
        sold = Counter(self.conflicts)
        for one in self.held:
            if category := name_key(one.category):
                sold[category] += one.units
        return sold

    def _by_day(self, amount: float) -> list[float]:
        days = self.air_time.days or EVERY_DAY
        return [amount / len(days) * (day in days) for day in WHOLE_WEEK]

    def _time_limit(self) -> Limit:
        return Limit(self.show, self.week, self._by_day(self.capacity * UNIT_SECONDS))

    def _break_limit(self, category: str, breaks: int) -> Limit:
        free = max(breaks - self.conflicts.get(name_key(category), 0), 0)
        return Limit(self.show, self.week, self._by_day(free), category)

    def limits(self, category: str) -> Iterator[Limit]:
        """What a plan of this category must keep when it is booked."""
        yield self._time_limit()
        if self.breaks is not None and name_key(category):
            yield self._break_limit(category, self.breaks)

    @cached_property
    def available(self) -> float:
        return self._time_limit().left(self.held, self.days) / UNIT_SECONDS

    @property
    def free_seconds(self) -> int:
        return int(self.available * UNIT_SECONDS + 1e-6)

    def audience_in(self, demo: str) -> float | None:
        return self.audience.get(demo, self.audience.get(""))

    def open_breaks(self, category: str) -> int | None:
        """The breaks that hold no commercial of this category. None if the breaks are not known."""
        if self.breaks is None:
            return None
        if self.days == WHOLE_WEEK:  # the snapshot asks this of every category
            return max(self.breaks - self.commercials.get(name_key(category), 0), 0)
        held = self.held if name_key(category) else ()
        return int(self._break_limit(category, self.breaks).left(held, self.days))


def days_within(week: dt.date, first: dt.date, last: dt.date) -> range:
    """The weekdays of a week that lie between two dates. Monday is 0."""
    return range(max((first - week).days, 0), min((last - week).days + 1, 7))
