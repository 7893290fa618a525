"""The site's breaks on any coming day, under the chosen grid, less what is booked or owed.

It is read from the database once, and can then be handed to a child of the service.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import monday_of
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.forecasting.chosen_grid import ChosenGrid, grid_airings, show_at
from traffic_opt.model import name_key
from traffic_opt.planning.claims import claims_since
from traffic_opt.planning.grid_choices import chosen_grids
from traffic_opt.planning.seating import Claim, Seating
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.avails import logged_breaks
from traffic_opt.stewardship.open_breaks import OpenBreak, Tenant
from traffic_opt.stewardship.owed.calendar import WEEK, dates_between
from traffic_opt.stewardship.owed.reading import calendar_of
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.store.base import now
from traffic_opt.store.tables.avails import LogBreaksRow
from traffic_opt.store.tables.plans import BookingRow
from traffic_opt.store.tables.stewardship import DayRow

ONE_DAY = dt.timedelta(days=1)
LONGEST_SPAN = 110 * WEEK


@dataclass(frozen=True)
class UnsoldTime:
    """Channels and deals are under their `name_key`."""

    grids: Sequence[tuple[str, ChosenGrid]] = ()
    opens: Mapping[str, dt.date] = field(default_factory=dict)
    """Each channel's first day that can still be sold."""
    days: Mapping[tuple[str, dt.date], Sequence[OpenBreak]] = field(default_factory=dict)
    last_day: dt.date = dt.date.max
    """Of `days`, whose last week has no log and stands for all later ones."""
    deal_ends: Mapping[str, dt.date] = field(default_factory=dict)
    booked_deals: Collection[str] = ()
    freed_deals: Collection[str] = ()
    """Those of a plan that is being replaced."""
    claims: Sequence[Claim] = ()

    def channel_named(self, name: str | None) -> str:
        """With no name, the only one."""
        key, names = name_key(name or ""), ", ".join(sorted(self.opens))
        if len(self.opens) == 1 and (not key or "" in self.opens):
            return next(iter(self.opens))
        if key not in self.opens:
            if key:
                raise TrafficOptError(f"The site has no logs of the channel {name!r:.80}, only of {names}.")
            raise TrafficOptError(f"The site has logs of several channels: {names}. Name one of them.")
        return key

    @property
    def logged_shows(self) -> set[str]:
        return {name_key(show) for show in {brk.show for day in self.days.values() for brk in day}}

    def grids_of(self, channel: str) -> list[ChosenGrid]:
        return [grid for key, grid in self.grids if not (key and channel) or key == channel]

    def as_logged(self, channel: str, date: dt.date) -> Sequence[OpenBreak]:
        weeks_beyond = max(-((self.last_day - date).days // 7), 0)
        return self.days.get((channel, date - weeks_beyond * WEEK), ())

    def _tenants(self, brk: OpenBreak, date: dt.date, is_saleable: bool) -> Iterator[Tenant]:
        for one in brk.tenants:
            # A booked plan claims its own time in a day with no log, whatever an earlier log had of it.
            if (brk.estimated and one.deal in self.booked_deals) or (
                is_saleable and one.deal in self.freed_deals
            ):
                continue
            has_ended = brk.estimated and date > self.deal_ends.get(one.deal, date)
            yield Tenant("", "", "", one.length, of_a_line=False) if has_ended else one

    def _day(self, channel: str, date: dt.date) -> Iterator[OpenBreak]:
        planned = grid_airings(self.grids_of(channel), date)
        for brk in self.as_logged(channel, date):
            tenants = list(self._tenants(brk, date, date >= self.opens[channel]))
            freed = sum(one.length for one in brk.tenants) - sum(one.length for one in tenants)
            show = show_at(planned, brk.clock) if brk.estimated and brk.clock is not None else None
            yield replace(
                brk,
                date=date,
                show=brk.show if show is None else show,
                unsold=brk.unsold + freed,
                tenants=tenants,
            )

    def is_saleable(self, brk: OpenBreak) -> bool:
        return brk.date >= self.opens[name_key(brk.channel)]

    def seated(self, site: Site, first: dt.date, last: dt.date) -> tuple[list[OpenBreak], Seating]:
        """The breaks between two dates, by channel, date and time; and the means to seat more in them."""
        if last - first > LONGEST_SPAN or last > dt.date.max - LONGEST_SPAN or first < dt.date.min + WEEK:
            raise TrafficOptError(
                f"Avails are worked out for two years at most, and not for {first} to {last}."
            )
        claims = [one for one in self.claims if one.line.first_date <= last and first <= one.line.until]
        start = monday_of(min([first, *(one.line.first_date for one in claims)]))
        end = min(max([last, *(one.line.last_date for one in claims)]), last + 13 * WEEK)
        breaks = [
            brk
            for channel in sorted(self.opens)
            for day in dates_between(start, end)
            for brk in self._day(channel, day)
        ]
        seating = Seating(site, breaks, filter(self.is_saleable, breaks), self.logged_shows)
        seating.hold(claims)
        return [brk for brk in breaks if first <= brk.date <= last], seating


def _logged_dates(session: Session) -> dict[str, list[dt.date]]:
    recorded = select(DayRow.channel, DayRow.date).where(
        DayRow.recorded_at.is_not(None), DayRow.pruned_at.is_(None)
    )
    dates = defaultdict(list)
    for channel, date in session.execute(recorded.union(select(LogBreaksRow.channel, LogBreaksRow.date))):
        dates[channel].append(date)
    return dates


def _opening(session: Session, logged: Mapping[str, Sequence[dt.date]]) -> dict[str, dt.date]:
    """The day after the last that was decided or posted. The clock counts only if the logs are up to date."""
    calendar, today, opens = calendar_of(session, min(map(min, logged.values()))), now().date(), {}
    for channel, dates in logged.items():
        closed = [date for date in dates if not calendar.is_open(channel, date)]
        closed += filter(None, [calendar.posted_through.get(channel)])
        first = max(closed) + ONE_DAY if closed else min(dates)
        opens[channel] = today if first < today <= max(dates) + WEEK else first
    return opens


def read_unsold_time(
    session: Session, site: Site, *, since: dt.date | None = None, without: Collection[BookingRow] = ()
) -> UnsoldTime:
    """From the first saleable day, or from `since` if that is earlier. `without` gives their time back."""
    grids, logged = chosen_grids(session, site), _logged_dates(session)
    if not logged:
        return UnsoldTime(grids)
    opens, earliest = _opening(session, logged), min(map(min, logged.values()))
    first = monday_of(max(min(*opens.values(), since or dt.date.max), earliest))
    last = max(*opens.values(), *map(max, logged.values())) + WEEK
    days = defaultdict(list)
    for brk in logged_breaks(session, first, last):
        if site.allow.filler_drops:  # a traffic system fills what it has not sold with promos
            brk.unsold, brk.promo = brk.unsold + brk.promo, 0
        days[name_key(brk.channel), brk.date].append(brk)
    return UnsoldTime(
        grids,
        opens,
        dict(days),
        last,
        deal_ends={key: deal.last_date for key, deal in known_deals(session).items() if deal.last_date},
        booked_deals=set(session.scalars(select(BookingRow.deal))),
        freed_deals={row.deal for row in without},
        claims=claims_since(session, min(opens.values()), without),
    )
