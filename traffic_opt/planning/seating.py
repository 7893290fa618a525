"""Gives order lines' spots a break each, to find what time is left and whether a plan still fits."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from traffic_opt.model import Spot, name_key
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.open_breaks import OpenBreak, Tenant, best_break
from traffic_opt.stewardship.owed.calendar import dates_between
from traffic_opt.stewardship.owed.terms import by_its_hours


class Claim(NamedTuple):
    """The spots of a line that are in no log yet."""

    line: OrderLine
    units: int
    is_tracked: bool = True
    """If not, its deal's spots in the logs are still to be taken off `units`."""


class Shortfall(NamedTuple):
    line: OrderLine
    with_time: int
    """The breaks that had the time for one of its spots."""
    seated: int


def tenant_of(line: OrderLine) -> Tenant:
    return Tenant.of(line.spot.replace(deal=line.deal, origin=line.origin))


class Seating:
    """`breaks` are changed as spots take their time. Only those that are `saleable` take any.

    `shows` are programs of the logs, whether or not a chosen grid has left them a break.
    """

    def __init__(
        self, site: Site, breaks: Sequence[OpenBreak], saleable: Iterable[OpenBreak], shows: Iterable[str]
    ) -> None:
        self._site, self._saleable = site, set(saleable)
        self._shows = {*shows, *(name_key(brk.show) for brk in breaks)}
        self._by_day: dict[tuple[dt.date, str | None], list[OpenBreak]] = defaultdict(list)
        for brk in breaks:
            self._by_day[brk.date, None].append(brk)
            self._by_day[brk.date, name_key(brk.show)].append(brk)
        self._last = max((brk.date for brk in breaks), default=dt.date.min)

    def _terms(self, spot: Spot) -> Spot:
        """A rate card's show may be a program of the logs, a name for some hours, or a daypart."""
        if not spot.programs or self._shows.intersection(map(name_key, spot.programs)):
            return spot
        return by_its_hours(spot, self._site)

    def _open_to(self, line: OrderLine, last: dt.date) -> list[OpenBreak]:
        spot, channel = self._terms(line.spot), name_key(line.channel)
        shows: list[str | None] = [*map(name_key, spot.programs)] or [None]
        days = dates_between(line.first_date, min(last, self._last))
        near = [brk for day in days for show in shows for brk in self._by_day.get((day, show), ())]
        near = [brk for brk in near if not (channel and brk.channel) or channel == name_key(brk.channel)]
        allowed = [brk for brk in near if brk.allows(spot)]
        return allowed or (near if spot.programs and line.origin == "plan" else [])  # its show has moved

    def _seat(self, line: OrderLine, units: int, breaks: Sequence[OpenBreak]) -> Shortfall:
        """One to a break and none beside a competitor, in the emptiest break of each day in turn."""
        tenant, turns = tenant_of(line), Counter[dt.date]()
        roomy = [brk for brk in breaks if brk.unsold >= tenant.length and brk in self._saleable]
        ranked = []
        for brk in sorted(roomy, key=lambda brk: -brk.unsold):
            if not brk.clashes_with(tenant):
                turns[brk.date] += 1
                ranked.append((turns[brk.date], brk))
        chosen = [brk for _, brk in sorted(ranked, key=lambda pair: pair[0])[: max(units, 0)]]
        for brk in chosen:
            brk.seat(tenant)
        return Shortfall(line, len(roomy), len(chosen))

    def _in_turn(self, claims: Sequence[Claim]) -> list[tuple[Claim, list[OpenBreak]]]:
        """Plans take turns as they were booked. In each, a show goes before a daypart that holds it."""
        turn = {source: at for at, source in enumerate(dict.fromkeys(one.line.source for one in claims))}
        found = [(one, self._open_to(one.line, one.line.last_date)) for one in claims]
        return sorted(found, key=lambda pair: (turn[pair[0].line.source], len(pair[1])))

    def hold(self, claims: Sequence[Claim]) -> None:
        """What is owed takes its time even beside a competitor, or in a later week of its line."""
        unseated = []
        for (line, units, is_tracked), breaks in self._in_turn(claims):
            tenant = tenant_of(line)
            if not is_tracked:
                logged = (one for brk in breaks for one in brk.tenants if not one.of_a_line)
                units -= sum((one.deal, one.length) == (tenant.deal, tenant.length) for one in logged)
            unseated.append((line, units - self._seat(line, units, breaks).seated))
        for line, units in (pair for pair in unseated if pair[1] > 0):
            tenant = tenant_of(line)
            breaks = [brk for brk in self._open_to(line, line.until) if brk in self._saleable]
            own_week = [brk for brk in breaks if brk.date <= line.last_date]
            for _ in range(units):
                if not (home := best_break(own_week, tenant) or best_break(breaks, tenant)):
                    break
                home.seat(tenant)

    def try_out(self, lines: Sequence[OrderLine]) -> list[Shortfall]:
        """Those of a new plan's lines that do not fit."""
        claims = [Claim(line, line.units) for line in lines]
        found = [self._seat(one.line, one.units, breaks) for one, breaks in self._in_turn(claims)]
        return [one for one in found if one.seated < one.line.units]
