"""Where one rule stands in its period, as seen from today's log."""

import datetime as dt
from collections.abc import Iterable, Mapping
from functools import cached_property

from traffic_opt.flights.counting import LogCounter, weekdays_ordered
from traffic_opt.flights.periods import Period, added, period_of
from traffic_opt.flights.stating import Stated
from traffic_opt.flights.targets import Target, targets
from traffic_opt.model import BIN, Deal
from traffic_opt.model.other_days import Elsewhere, OtherDays

_MONDAY_TO_FRIDAY = frozenset(range(5))
_OPEN_END = dt.timedelta(days=6)
"""A flight with no last date is paced as if it always had this long to run."""


class Standing:
    """`allowed` has the breaks that each spot may take, under the day's other rules."""

    def __init__(
        self,
        stated: Stated,
        counter: LogCounter,
        deals: Mapping[str, Deal],
        allowed: Mapping[str, frozenset[str]],
    ) -> None:
        self.stated, self.rule, self.counter, self.log = stated, stated.rule, counter, counter.log
        self.today, self._allowed = counter.count(stated), allowed
        self._others = self.log.other_days or OtherDays()
        self.elsewhere = self._others.sums.get(stated.key, Elsewhere())
        self.period = period_of(stated, deals, self.log.day.date)
        self.deal = deals.get(next(iter(self.today.deals))) if len(self.today.deals) == 1 else None
        self.waiting = [spot for spot in self.rule.spots if self.log.place_of[spot] == BIN]

    @cached_property
    def known(self) -> list[dt.date]:
        """The dates of the period for which this channel has a log, today's among them."""
        dates = {self.log.day.date, *self._others.known, *self.elsewhere.posted_in_part}
        return sorted(filter(self._running.has, dates)) or [self.log.day.date]

    @cached_property
    def _running(self) -> Period:
        """The period, less the days outside the flight of a rule's one deal."""
        return self.period.within(Period.flight_of(self.deal, self.log.day.date))

    @property
    def lacks_dates(self) -> bool:
        return self.rule.per == "flight" and not (self.deal and self.deal.first_date and self.deal.last_date)

    @cached_property
    def unknown(self) -> list[dt.date]:
        """The dates with no log, earlier ones too: a day that is not on record was not empty."""
        first, last = self._running
        if self.rule.per == "flight":
            first = first if self.deal and self.deal.first_date else self.log.day.date
            last = last if self.deal and self.deal.last_date else self.known[-1] + _OPEN_END
        return sorted(set(Period(first, last).dates()) - set(self.known))

    @property
    def unknown_on_air(self) -> int:
        """How many of those can be counted on for a floor."""
        weekdays_only = (
            weekdays_ordered(map(self.log.spot_by_id.__getitem__, self.rule.spots)) == _MONDAY_TO_FRIDAY
        )
        return sum(date.weekday() in _MONDAY_TO_FRIDAY or not weekdays_only for date in self.unknown)

    def targets(self, on_air: int) -> dict[str, Target]:
        """Of the known days together, if today's log airs so many."""
        parts = added([self.elsewhere.parts, self.today.parts])
        return targets(self.rule, self.elsewhere.total + on_air, parts, self.known)

    def size_of(self, spots: Iterable[str]) -> int:
        return sum(self.counter.size(self.rule, spot) for spot in spots)

    def held_in(self, breaks: frozenset[str]) -> int:
        return self.size_of(spot for spot in self.rule.spots if self.log.place_of[spot] in breaks)

    def most_in(self, breaks: frozenset[str]) -> int:
        """What these breaks would hold if every spot went there that may. They may lack the room."""
        return self.size_of(
            spot
            for spot in self.rule.spots
            if self.log.place_of[spot] in breaks or not self._allowed[spot].isdisjoint(breaks)
        )

    def waiting_for(self, breaks: frozenset[str]) -> int:
        """What is in the bin, and can air nowhere but in these breaks."""
        return self.size_of(
            spot for spot in self.waiting if self._allowed[spot] & self.counter.breaks <= breaks
        )
