"""What one log holds of each rule's spots."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from traffic_opt.flights.stating import WEEKDAYS, Stated, stated_rules
from traffic_opt.model import Log, Spot, name_key
from traffic_opt.model.flight_rules import FairRotation, FlightRule, Quota
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site

INSIDE = ""
"""The one part of a quota."""


@dataclass(frozen=True)
class Count:
    """Of the spots on air, in spots or in ticks."""

    stated: Stated
    deals: frozenset[str]
    """Each a `name_key`, of the spots in the bin too."""
    total: int
    parts: Mapping[str, int]
    """Of a rotation, every part that the orders allow is here, if only with 0."""
    could_enter: Mapping[str, int]
    could_leave: Mapping[str, int]
    """As far as the orders say."""


@dataclass(frozen=True)
class CountedDay:
    """One channel's day, with each rule's count under its key."""

    channel: str
    date: dt.date
    state: Literal["aired", "approved", "coming"]
    counts: Mapping[str, Count]
    is_whole: bool = True
    """If not, only some advertisers' post logs are known."""
    has_programs: bool = True
    awaited: frozenset[str] = frozenset()
    """Of a day that has aired, the deals with spots that no as-run file has covered yet."""


def weekdays_ordered(spots: Iterable[Spot]) -> frozenset[int]:
    days: set[int] = set()
    for windows in {spot.windows for spot in spots}:
        wanted = [window.weekdays for window in windows if not window.excluded]
        days.update(*wanted or [frozenset(range(7))])
    return frozenset(days)


class LogCounter:
    def __init__(self, log: Log, site: Site) -> None:
        self.log, self.site = log, site
        # A log may open with the evening before, whose spots count in that day's own log.
        self.breaks = frozenset(brk.id for brk in log.breaks if log.day.clock(brk.start) >= 0)

    @cached_property
    def _dayparts(self) -> dict[str, frozenset[str]]:
        named = {
            brk.id: self.site.daypart_at(self.log.day, brk.start)
            for brk in self.log.breaks
            if brk.id in self.breaks
        }
        return {name: frozenset(brk for brk in named if named[brk] == name) for name in self.site.dayparts}

    def parts_of(self, rule: FlightRule) -> Mapping[str, frozenset[str]]:
        """The breaks of each part that the rule counts."""
        if isinstance(rule, Quota):
            return {INSIDE: self.breaks if rule.breaks is None else self.breaks.intersection(rule.breaks)}
        if isinstance(rule, FairRotation) and rule.across == "dayparts":
            return self._dayparts
        return {WEEKDAYS[self.log.day.date.weekday()]: self.breaks}

    def size(self, rule: FlightRule, spot: str) -> int:
        return self.log.spot_by_id[spot].length if is_timed(rule) else 1

    def count(self, stated: Stated) -> Count:
        rule, log = stated.rule, self.log
        spots = [log.spot_by_id[spot] for spot in rule.spots]
        on_air = [
            (log.place_of[spot.id], self.size(rule, spot.id), log.breaks_open_to(spot), spot.locked)
            for spot in spots
            if log.place_of[spot.id] in self.breaks
        ]
        parts, could_enter, could_leave = {}, {}, {}
        for name, breaks in self.parts_of(rule).items():
            inside = sum(size for place, size, _, _ in on_air if place in breaks)
            free = [(place in breaks, size, allowed) for place, size, allowed, locked in on_air if not locked]
            could_enter[name] = sum(
                size for is_in, size, allowed in free if not is_in and not allowed.isdisjoint(breaks)
            )
            could_leave[name] = sum(size for is_in, size, allowed in free if is_in and not allowed <= breaks)
            if inside or isinstance(rule, Quota) or self._is_sold(spots, breaks):
                parts[name] = inside
        if isinstance(rule, FairRotation) and rule.across == "days":
            parts = {WEEKDAYS[day]: 0 for day in weekdays_ordered(spots)} | parts
        deals = frozenset(name_key(spot.deal) for spot in spots if spot.deal)
        return Count(stated, deals, sum(size for _, size, _, _ in on_air), parts, could_enter, could_leave)

    def _is_sold(self, spots: Iterable[Spot], breaks: frozenset[str]) -> bool:
        """A spot whose order gives no times or programs is not taken to have bought every daypart."""
        return any(
            not self.log.breaks_open_to(spot).isdisjoint(breaks)
            for spot in spots
            if spot.programs or any(not window.excluded for window in spot.windows)
        )


def is_timed(rule: FlightRule) -> bool:
    return isinstance(rule, Quota) and rule.counting == "time"


def _without_ids(count: Count) -> Count:
    """The counts of a whole quarter are kept in memory."""
    rule = replace(count.stated.rule, spots=())
    if isinstance(rule, Quota) and rule.breaks:
        rule = replace(rule, breaks=())
    return replace(count, stated=replace(count.stated, rule=rule))


def counts_in(log: Log, plugins: Plugins) -> dict[str, Count]:
    counter = LogCounter(log, plugins.site)
    return {one.key: _without_ids(counter.count(one)) for one in stated_rules(log, plugins)}
