"""The inventory that the site's logs give, for a folder with no table of it."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from traffic_opt.api import DAY, Limit, SaleableBreak, Site, Window, name_key
from traffic_opt_plugins.sales_plans.inputs.air_times import EVERY_DAY, windows_of
from traffic_opt_plugins.sales_plans.inputs.cells import monday
from traffic_opt_plugins.sales_plans.inputs.rate_card import RateCard
from traffic_opt_plugins.sales_plans.inputs.stock import UNIT_SECONDS, WHOLE_WEEK, Stock

USUAL_WEEKS = 13
SHORTEST_SOLD = 5
"""Seconds. The odd end of a break is no inventory."""
Flight = tuple[dt.date | None, dt.date | None]


@dataclass(frozen=True)
class LoggedStock(Stock):
    """Booked plans have taken their time in its breaks already, and so are not taken off again."""

    own_breaks: Sequence[SaleableBreak] = ()
    client: str = ""
    longest: int = UNIT_SECONDS
    """A break counts as open only if the buyer's longest commercial fits, so that any plan can be seated."""

    def for_buyer(self, days: range, client: str, longest: int) -> Self:
        return replace(self, days=days, client=name_key(client), longest=longest)

    @cached_property
    def breaks_in_flight(self) -> list[SaleableBreak]:
        return [brk for brk in self.own_breaks if brk.date.weekday() in self.days]

    @cached_property
    def commercials(self) -> Mapping[str, int]:
        return Counter(self.conflicts) + Counter(name for brk in self.own_breaks for name in brk.categories)

    @cached_property
    def available(self) -> float:
        return unsold_units(self.breaks_in_flight)

    def open_breaks(self, category: str) -> int:
        key = name_key(category)
        roomy = (brk for brk in self.breaks_in_flight if brk.seconds >= self.longest)
        clear = sum(key not in brk.categories and self.client not in brk.advertisers for brk in roomy)
        return max(clear - self.conflicts.get(key, 0), 0)

    def limits(self, category: str) -> Iterator[Limit]:
        """Booking looks at the logs again, which have all but the table `conflicts`."""
        if self.conflicts.get(key := name_key(category)):
            most = self.open_breaks(category) + sum(h.units for h in self.held if name_key(h.category) == key)
            yield Limit(self.show, self.week, [most * (day == self.days[0]) for day in WHOLE_WEEK], category)


def unsold_units(breaks: Sequence[SaleableBreak]) -> float:
    return sum(brk.seconds - brk.seconds % SHORTEST_SOLD for brk in breaks) / UNIT_SECONDS


def dates_on_sale(card: RateCard, opens: dt.date, flight: Flight) -> tuple[dt.date, dt.date]:
    """The flight's weeks. Where it has no date, those of the rate card, or else the next whole quarter."""
    named = [week for _, week in card.rates if week]
    is_open_ended = len(named) < len(card.rates)
    next_monday = monday(opens + dt.timedelta(days=6))
    first = monday(max(flight[0], opens)) if flight[0] else next_monday
    if flight[1] and not flight[0]:
        first = min(first, monday(max(flight[1], opens)))
    if named and not is_open_ended:
        first = max(first, min(named))
    usual = [first + dt.timedelta(weeks=USUAL_WEEKS - 1)] * is_open_ended
    last = monday(flight[1]) if flight[1] else max([*usual, *named, first])
    return first, max(last, first) + dt.timedelta(days=6)


def _hours_a_week(windows: Sequence[Window]) -> int:
    return sum(((one.end - one.start) % DAY or DAY) * len(one.weekdays) for one in windows)


def breaks_by_show(
    card: RateCard, breaks: Sequence[SaleableBreak], logged_shows: Iterable[str], site: Site
) -> dict[tuple[str, dt.date], list[SaleableBreak]]:
    """A break is sold once: under its program, or else under the card's shortest hours that hold it."""
    titles = {*logged_shows, *(name_key(brk.show) for brk in breaks)}
    by_week = defaultdict(list)
    for brk in breaks:
        by_week[monday(brk.date)].append(brk)
    found = defaultdict(list)
    for week, own in by_week.items():
        programs, stretches = {}, {}
        for key, show in card.spelling.items():
            if (rate := card.rate(show, week)) and key in titles:
                start, end = rate.air_time.hours or (0, DAY)
                programs[key] = Window(start=start, end=end, weekdays=rate.air_time.days or EVERY_DAY)
            elif rate:
                stretches[show] = windows_of(show, rate.air_time, site)
        shortest_first = sorted(stretches, key=lambda show: _hours_a_week(stretches[show]))
        for brk in own:
            key = name_key(brk.show)
            if key in programs and programs[key].covers(brk.clock, brk.date):
                found[card.spelling[key], week].append(brk)
                continue
            for show in shortest_first:
                if any(one.covers(brk.clock, brk.date) for one in stretches[show]):
                    found[show, week].append(brk)
                    break
    return found
