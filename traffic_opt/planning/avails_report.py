"""The site's avails by day, daypart and show, as the command, the page and the API give them."""

import calendar
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, field, fields

from sqlalchemy.orm import Session

from traffic_opt.base.clock import UNIT, Ticks
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import name_key
from traffic_opt.planning.unsold_time import read_unsold_time
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.avails import with_dayparts
from traffic_opt.stewardship.open_breaks import OpenBreak

USUAL_WEEKS = 2
MOST_WEEKS = 53
NO_LOGS = "The site has seen no log yet. Avails come from the logs that it runs or records."
NO_DAYPART = "No daypart"


@dataclass(frozen=True)
class ShowAvails:
    """One show in one daypart of a day. Time is in units of 30 seconds."""

    channel: str
    date: dt.date
    daypart: str
    show: str
    breaks: int
    sold: float
    """By the traffic system."""
    booked: float
    """By the site's own plans, make-goods and pre-emptions, whether or not their spots are in the log."""
    unsold: float
    """With the time of promos, if the site lets them make way for spots."""
    promos: float
    """Otherwise that time, which is not for sale."""
    price: float
    """What a unit of the show has sold for, in dollars."""
    estimated: bool
    """The day has no log, and is taken to be like the same weekday's."""
    saleable: bool
    """The day's log has not been decided or aired."""


HEADER = tuple(column.name for column in fields(ShowAvails))


@dataclass(frozen=True)
class AvailsReport:
    first_date: dt.date | None
    last_date: dt.date | None
    """Both are null if the site has seen no log."""
    avails: list[ShowAvails]
    notes: list[str] = field(default_factory=list)

    def rows(self) -> Iterator[tuple[object, ...]]:
        return map(astuple, self.avails)


def _units(lengths: Iterable[Ticks]) -> float:
    return round(sum(lengths) / UNIT, 2)


def _added_up(daypart: str, breaks: Sequence[OpenBreak], saleable: bool) -> ShowAvails:
    first, tenants = breaks[0], [one for brk in breaks for one in brk.tenants]
    return ShowAvails(
        first.channel,
        first.date,
        daypart,
        first.show,
        len(breaks),
        sold=_units(one.length for one in tenants if not one.of_a_line),
        booked=_units(one.length for one in tenants if one.of_a_line),
        unsold=_units(brk.unsold for brk in breaks),
        promos=_units(brk.promo for brk in breaks),
        price=round(sum(brk.price for brk in breaks) / len(breaks), 2),
        estimated=first.estimated,
        saleable=saleable,
    )


def _notes(avails: Sequence[ShowAvails], site: Site) -> Iterator[str]:
    if not avails:
        yield "No log gives avails for these days."
        return
    if any(one.estimated for one in avails):
        yield "A day with no log is estimated from the same weekday's latest logs."
    if missing := sorted(set(range(7)) - {one.date.weekday() for one in avails}):
        yield f"No log gives avails for: {', '.join(calendar.day_name[day] for day in missing)}."
    if site.allow.filler_drops:
        yield "The time of promos counts as unsold, since `allow.filler_drops` lets them make way."
    elif any(one.promos for one in avails):
        yield "The time of promos is not for sale, unless you set `allow.filler_drops`."


def avails_report(
    session: Session | None, site: Site, first: dt.date | None, weeks: int, channel: str | None = None
) -> AvailsReport:
    """By channel, date and time. It begins by default with the first day that can still be sold."""
    if first and not 1900 < first.year < 9000:
        raise TrafficOptError(f"There are no avails for {first}. Check the year.")
    unsold = read_unsold_time(session, site, since=first) if session else None
    if not (unsold and unsold.opens):
        return AvailsReport(None, None, [], [NO_LOGS])
    channels = [unsold.channel_named(channel)] if channel else list(unsold.opens)
    first = first or min(unsold.opens[one] for one in channels)
    last = first + dt.timedelta(weeks=weeks, days=-1)
    groups: dict[tuple[str, dt.date, str, str], list[OpenBreak]] = defaultdict(list)
    for brk, daypart in with_dayparts(site, unsold.seated(site, first, last)[0]):
        if name_key(brk.channel) in channels:
            groups[name_key(brk.channel), brk.date, daypart or NO_DAYPART, name_key(brk.show)].append(brk)
    avails = [_added_up(key[2], own, unsold.is_saleable(own[0])) for key, own in groups.items()]
    return AvailsReport(first, last, avails, list(_notes(avails, site)))


def of_channel(report: AvailsReport, site: Site, channel: str) -> AvailsReport | None:
    """Its part of a report of all channels. None if the report has nothing of it."""
    if not channel:
        return report
    own = [one for one in report.avails if name_key(one.channel) == name_key(channel)]
    return AvailsReport(report.first_date, report.last_date, own, list(_notes(own, site))) if own else None
