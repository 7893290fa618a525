"""The dates of a week or a flight, and a rule's sums over them."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from traffic_opt.base.clock import monday_of
from traffic_opt.flights.counting import Count, CountedDay
from traffic_opt.flights.stating import Stated
from traffic_opt.model import Deal, Log, name_key
from traffic_opt.model.other_days import Elsewhere, OtherDays

LONGEST_FLIGHT = dt.timedelta(weeks=53)
"""How far a flight with no first or no last date is followed."""


class Period(NamedTuple):
    """Both ends count."""

    first: dt.date
    last: dt.date

    @classmethod
    def week_of(cls, date: dt.date) -> "Period":
        monday = monday_of(date)
        return cls(monday, monday + dt.timedelta(days=6))

    @classmethod
    def flight_of(cls, deal: Deal | None, near: dt.date) -> "Period":
        first, last = (deal.first_date, deal.last_date) if deal else (None, None)
        return cls(first or near - LONGEST_FLIGHT, last or near + LONGEST_FLIGHT)

    def has(self, date: dt.date) -> bool:
        return self.first <= date <= self.last

    def within(self, other: "Period") -> "Period":
        return Period(max(self.first, other.first), min(self.last, other.last))

    def dates(self) -> list[dt.date]:
        return list(map(dt.date.fromordinal, range(self.first.toordinal(), self.last.toordinal() + 1)))


def period_of(stated: Stated, deals: Mapping[str, Deal], date: dt.date) -> Period:
    """`deals` are under their `name_key`."""
    if stated.rule.per == "week":
        return Period.week_of(date)
    return Period.flight_of(deals.get(name_key(stated.deal)), date)


def deals_by_key(log: Log) -> dict[str, Deal]:
    return {name_key(deal.id): deal for deal in log.deals}


def added(parts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    """A part that is 0 everywhere stays listed."""
    total: Counter[str] = Counter()
    for one in parts:
        total.update(one)
    return dict(sorted(total.items()))


def _sums(days: Sequence[tuple[CountedDay, Count]], log: Log) -> Elsewhere:
    to_come = [
        count for day, count in days if day.state == "coming" and day.date >= log.day.date and count.total
    ]
    enter, leave = added(one.could_enter for one in to_come), added(one.could_leave for one in to_come)
    return Elsewhere(
        total=sum(count.total for _, count in days),
        parts=added(count.parts for _, count in days),
        logs_to_come=len(to_come),
        could_enter={part: size for part, size in enter.items() if size},
        could_leave={part: size for part, size in leave.items() if size},
        posted_in_part=[
            day.date for day, _ in days if not day.is_whole and day.channel == name_key(log.channel)
        ],
    )


def other_days(log: Log, days: Iterable[CountedDay], deals: Mapping[str, Deal]) -> OtherDays:
    """For every rule whose period has the log's date, since a late order may bring in another deal."""
    channel, date = name_key(log.channel), log.day.date
    others = [day for day in days if (day.channel, day.date) != (channel, date)]
    periods: dict[str, Period] = {}
    counted: dict[str, list[tuple[CountedDay, Count]]] = {}
    for day in others:
        for key, count in day.counts.items():
            if key not in periods:
                periods[key] = period_of(count.stated, deals, date)
            if count.parts and periods[key].has(date) and periods[key].has(day.date):
                counted.setdefault(key, []).append((day, count))
    return OtherDays(
        known=sorted(day.date for day in others if day.channel == channel and day.is_whole),
        without_programs=sorted({day.date for day in others if not day.has_programs}),
        sums={key: _sums(counted[key], log) for key in sorted(counted)},
    )
