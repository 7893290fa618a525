"""The site's unsold time: from its logs, estimated where there is none, less what its order lines hold."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import BroadcastDay, Ticks
from traffic_opt.model import name_key
from traffic_opt.model.order_lines import KeptLine
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.open_breaks import OpenBreak, Tenant, best_break, kept_breaks, open_breaks
from traffic_opt.stewardship.owed.calendar import dates_between
from traffic_opt.stewardship.owed.terms import by_its_hours
from traffic_opt.stewardship.posting import approved_log
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.store.tables.avails import LogBreaksRow
from traffic_opt.store.tables.stewardship import DayRow

PATTERN_WEEKS = 3
"""A day with no log is like the middle one of so many, so that one special does not stand for a quarter."""


class _ChannelLogs:
    def __init__(self, session: Session, channel: str, dates: Iterable[dt.date]) -> None:
        self.session, self.channel, self.dates = session, channel, sorted(dates)
        self._read: dict[dt.date, list[OpenBreak]] = {}

    def breaks_on(self, date: dt.date) -> list[OpenBreak]:
        if date not in self._read:
            if row := self.session.get(LogBreaksRow, (self.channel, date)):
                self._read[date] = kept_breaks(row)
            else:  # an earlier release recorded it
                log = approved_log(self.session.get_one(DayRow, (self.channel, date)))
                self._read[date] = open_breaks(log) if log else []
        return self._read[date]

    def pattern_for(self, date: dt.date) -> list[OpenBreak]:
        alike = [day for day in self.dates if day.weekday() == date.weekday()]
        nearest = sorted(alike, key=lambda day: abs(day - date))[:PATTERN_WEEKS]
        unsold = {day: sum(brk.unsold for brk in self.breaks_on(day)) for day in nearest}
        middle = sorted(unsold.values())[(len(unsold) - 1) // 2] if unsold else None
        return next((self.breaks_on(day) for day in nearest if unsold[day] == middle), [])


def _estimate(brk: OpenBreak, date: dt.date, ends: Mapping[str, dt.date]) -> OpenBreak:
    """Order lines hold their own time. The time of a deal that has ended is taken to be sold again."""
    freed = sum(one.length for one in brk.tenants if one.of_a_line)
    tenants = [
        one if date <= ends.get(one.deal, date) else Tenant("", "", "", one.length, of_a_line=False)
        for one in brk.tenants
        if not one.of_a_line
    ]
    return replace(brk, date=date, unsold=brk.unsold + freed, tenants=tenants, estimated=True)


def logged_breaks(session: Session, first: dt.date, last: dt.date) -> list[OpenBreak]:
    """By channel, date and time, before any unplaced spot has taken its time."""
    logged: dict[str, set[dt.date]] = defaultdict(set)
    recorded = select(DayRow.channel, DayRow.date).where(
        DayRow.recorded_at.is_not(None), DayRow.pruned_at.is_(None)
    )
    for channel, date in session.execute(recorded.union(select(LogBreaksRow.channel, LogBreaksRow.date))):
        logged[channel].add(date)
    ends = {key: deal.last_date for key, deal in known_deals(session).items() if deal.last_date}
    found = []
    for channel, dates in sorted(logged.items()):
        logs = _ChannelLogs(session, channel, dates)
        for date in dates_between(first, last):
            if date in dates:
                found += [replace(brk, tenants=list(brk.tenants)) for brk in logs.breaks_on(date)]
            else:
                found += [_estimate(brk, date, ends) for brk in logs.pattern_for(date)]
    return found


def _days_to_try(kept: KeptLine, due: dt.date) -> Iterator[dt.date]:
    """Its own days come before those that it may take if it loses them."""
    yield from dates_between(due, kept.line.last_date)
    yield from (day for day in dates_between(kept.opens, kept.line.last_date) if day < due)
    yield from (day for day in dates_between(due, kept.line.until) if day > kept.line.last_date)


def _seating_order(kept: KeptLine) -> tuple[bool, Ticks, int]:
    """Paid spots first, and then the longest and those with the fewest days."""
    line = kept.line
    return line.origin == "make-good", -line.spot.length, (line.last_date - line.first_date).days


def hold_time(site: Site, breaks: Sequence[OpenBreak], lines: Iterable[KeptLine]) -> None:
    """Seats each unplaced spot on the day that it is due, or else on another day of its line."""
    by_day: dict[tuple[dt.date, str | None], list[OpenBreak]] = defaultdict(list)
    for brk in breaks:
        by_day[brk.date, None].append(brk)
        by_day[brk.date, name_key(brk.show)].append(brk)

    def in_its_shows(kept: KeptLine, date: dt.date) -> list[OpenBreak]:
        channel = name_key(kept.line.channel)
        shows: list[str | None] = [*map(name_key, kept.line.spot.programs)] or [None]
        near = (brk for show in shows for brk in by_day.get((date, show), ()))
        return [brk for brk in near if channel in ("", name_key(brk.channel)) and (brk.unsold or brk.promo)]

    def as_logged(kept: KeptLine) -> KeptLine:
        if not kept.line.spot.programs or not shows.isdisjoint(map(name_key, kept.line.spot.programs)):
            return kept
        return replace(kept, line=kept.line.replace(spot=by_its_hours(kept.line.spot, site)))

    dates, shows, crowded = {brk.date for brk in breaks}, {name_key(brk.show) for brk in breaks}, []
    for kept in sorted(map(as_logged, lines), key=_seating_order):
        spot = kept.line.spot
        tenant = Tenant.of(spot.replace(deal=kept.line.deal, origin=kept.line.origin))
        for due in (one.due or kept.opens for one in kept.spots if one.state == "unplaced"):
            if not dates or not min(dates) <= due <= max(dates):
                continue
            by_turn = (in_its_shows(kept, day) for day in _days_to_try(kept, due))
            homes = (best_break([brk for brk in own if brk.allows(spot)], tenant) for own in by_turn)
            if home := next(filter(None, homes), None):
                home.seat(tenant)
            elif spot.programs:
                crowded.append((kept, tenant))
    # A better arrangement may have had room for these, so the time around them is not free.
    for kept, tenant in crowded:
        owed, days = tenant.length, dates_between(kept.line.first_date, kept.line.last_date)
        for brk in (brk for day in days for brk in in_its_shows(kept, day) if owed and brk.unsold):
            owed -= (part := min(owed, brk.unsold))
            brk.seat(tenant._replace(length=part))


def with_dayparts(site: Site, breaks: Iterable[OpenBreak]) -> Iterator[tuple[OpenBreak, str]]:
    """The daypart is blank for a time that is in none, or is not known."""

    @cache
    def daypart(weekday: int, clock: Ticks) -> str:
        # Any date of that weekday will do. In UTC, a clock reading is also the elapsed time.
        day = BroadcastDay(date=dt.date.fromisocalendar(2001, 1, weekday + 1), starts_at=site.day_start)
        return site.daypart_at(day, clock) or ""

    return ((brk, "" if brk.clock is None else daypart(brk.date.weekday(), brk.clock)) for brk in breaks)
