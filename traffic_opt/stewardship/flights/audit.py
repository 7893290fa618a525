"""One deal against each rule over a week or a flight, as an agency would audit it."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Literal

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.flights.counting import Count, CountedDay, is_timed
from traffic_opt.flights.periods import Period, added
from traffic_opt.flights.stating import WEEKDAYS, Stated, has_flight_rules
from traffic_opt.flights.targets import Target, is_share, targets
from traffic_opt.model import Deal, Frozen, name_key
from traffic_opt.plugins.manager import Plugins, has_own_rules
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.flights.counted_days import DayCounter
from traffic_opt.stewardship.flights.shares import Shares
from traffic_opt.store.tables.stewardship import AiringRow

State = Literal["met", "not met", "open"]


class RuleCount(Frozen):
    """One rule, or one daypart or day of a rotation, over one week or the flight."""

    rule: str
    says: str
    per: Literal["week", "flight"]
    first_date: dt.date
    last_date: dt.date
    part: str
    """Of a rotation."""
    unit: Literal["spots", "seconds"]
    count: float
    """On every day that is known: aired, approved or coming. It has any other deals that the rule covers."""
    aired: float
    """The part of that on the days that are posted."""
    out_of: int | None
    """For a share, all of the rule's spots."""
    at_least: float | None
    at_most: float | None
    """A share's are worked out for the spots so far."""
    state: State
    """It is open for as long as a day that is not posted could change it."""
    days_not_on_record: int

    @property
    def is_behind(self) -> bool:
        """As the known days stand, it would not be met."""
        return self.count < (self.at_least or 0) or (self.at_most is not None and self.count > self.at_most)

    @property
    def wanted(self) -> str:
        low, high = (None if end is None else f"{end:,g}" for end in (self.at_least, self.at_most))
        words = f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}"
        return words + " s" * (self.unit == "seconds")

    @property
    def counted(self) -> str:
        share = f" of {self.out_of:,} ({self.count / self.out_of:.0%})" if self.out_of else ""
        return f"{self.count:,g}{' s' * (self.unit == 'seconds')}{share}"


class FlightAudit(Frozen):
    counts: tuple[RuleCount, ...] = ()
    shares: tuple[Shares, ...] = ()
    """Each week's, and last the whole flight's."""
    fault: str = ""
    """Why the rules could not be counted."""


def _state(stated: Stated, target: Target, count: int, aired: int, is_over: bool) -> State:
    if is_over:
        return "not met" if target.missed_by(count) else "met"
    if is_share(stated.rule):
        return "open"
    if target.high is None:
        return "met" if aired >= target.low else "open"
    return "not met" if aired > target.high else "open"


class _Rule:
    """One rule's counts on the days around a deal's flight."""

    def __init__(self, key: str, days: Sequence[CountedDay], deal: Deal, flight: Period) -> None:
        self.key, self.deal, self.flight = key, deal, flight
        counted = [day for day in days if key in day.counts]
        self.stated = max(counted, key=lambda day: day.date).counts[key].stated
        self.channels = {day.channel for day in counted if day.counts[key].deals}
        self.days = [
            day for day in days if day.channel in self.channels and (day.is_whole or key in day.counts)
        ]

    def _has_aired(self, day: CountedDay) -> bool:
        deals = day.counts[self.key].deals if self.key in day.counts else ()
        return day.state == "aired" and day.awaited.isdisjoint(deals)

    def over(self, period: Period) -> Iterator[RuleCount]:
        rule, days = self.stated.rule, [day for day in self.days if period.has(day.date)]
        counts: list[tuple[CountedDay, Count]] = [
            (day, day.counts[self.key]) for day in days if self.key in day.counts
        ]
        deals = {name_key(self.deal.id)}.union(*(count.deals for _, count in counts))
        # A week that it shares with other deals does not end with its flight.
        dates = (period.within(self.flight) if len(deals) == 1 else period).dates()
        known = {(day.channel, day.date) for day in days}
        missing = [date for date in dates if any((channel, date) not in known for channel in self.channels)]
        is_over = not missing and all(map(self._has_aired, days))
        is_over &= rule.per == "week" or bool(self.deal.first_date and self.deal.last_date)
        parts, total = added(count.parts for _, count in counts), sum(count.total for _, count in counts)
        aired = added(count.parts for day, count in counts if self._has_aired(day))
        unit, with_a_log = (
            SECOND if is_timed(rule) else 1,
            sorted({day.date for day in days}.intersection(dates)),
        )
        for part, target in targets(rule, total, parts, with_a_log).items() if days else ():
            yield RuleCount(
                rule=rule.rule,
                says=self.stated.label,
                per=rule.per,
                first_date=period.first,
                last_date=period.last,
                part=part,
                unit="seconds" if is_timed(rule) else "spots",
                count=round(parts.get(part, 0) / unit, 2),
                aired=round(aired.get(part, 0) / unit, 2),
                out_of=total if is_share(rule) else None,
                at_least=target.low / unit if target.low or target.high is None else None,
                at_most=None if target.high is None else target.high / unit,
                state=_state(self.stated, target, parts.get(part, 0), aired.get(part, 0), is_over),
                days_not_on_record=len(missing),
            )


def _counts(session: Session, plugins: Plugins, deal: Deal, near: dt.date) -> Iterator[RuleCount]:
    flight, counter, key = Period.flight_of(deal, near), DayCounter(session, plugins), name_key(deal.id)
    weeks = Period(Period.week_of(flight.first).first, Period.week_of(flight.last).last)

    def own(days: Sequence[CountedDay]) -> dict[str, list[Count]]:
        found: dict[str, list[Count]] = {}
        for day in (day for day in days if flight.has(day.date)):
            for name, count in day.counts.items():
                if key in count.deals:
                    found.setdefault(name, []).append(count)
        return found

    days = list(counter.days(weeks, channels=counter.channels_of([key], weeks)).values())
    rules = own(days)
    stated = (count.stated for counts in rules.values() for count in counts)
    if any(one.rule.per == "week" and not one.deal for one in stated):
        days = list(counter.days(weeks).values())  # it may count other deals too, on any channel
        rules = own(days)
    with_spots = (day.date for day in days if any(key in count.deals for count in day.counts.values()))
    if not (deal.first_date and deal.last_date) and (dates := list(with_spots)):
        flight = Period(deal.first_date or min(dates), deal.last_date or max(dates))
    for name in rules:
        rule = _Rule(name, days, deal, flight)
        each_week = sorted(set(map(Period.week_of, flight.dates())))
        for period in each_week if rule.stated.rule.per == "week" else [flight]:
            yield from rule.over(period)


def rule_counts(session: Session, site: Site, deal: Deal) -> FlightAudit:
    """With no shares. A rule that is at fault must not take the rest of the deal's report with it."""
    try:
        if not has_own_rules(site):
            return FlightAudit()
        plugins = Plugins(site)
        plugins.require_all()
        latest = session.scalar(select(func.max(AiringRow.date)).filter_by(deal=name_key(deal.id)))
        near = latest or deal.first_date or deal.last_date or dt.date.today()
        counts = list(_counts(session, plugins, deal, near)) if has_flight_rules(plugins) else []
    except TrafficOptError as error:
        return FlightAudit(fault=str(error))
    rules = list(dict.fromkeys((one.rule, one.says) for one in counts))
    parts = [*site.dayparts, *WEEKDAYS, ""]
    counts.sort(key=lambda one: (rules.index((one.rule, one.says)), one.first_date, parts.index(one.part)))
    return FlightAudit(counts=counts)
