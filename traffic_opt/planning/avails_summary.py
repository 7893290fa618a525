"""The avails as a planner scans them: by day and daypart, and by show and week."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from traffic_opt.base.clock import monday_of
from traffic_opt.model import name_key
from traffic_opt.planning.avails_report import NO_DAYPART, AvailsReport, ShowAvails
from traffic_opt.settings.site import Site


@dataclass(frozen=True)
class DayAvails:
    date: dt.date
    state: str
    unsold: Sequence[float | None]
    """By daypart."""
    total: float | None
    booked: float


@dataclass(frozen=True)
class ChannelSummary:
    """In units of 30 seconds."""

    channel: str
    dayparts: Sequence[str]
    days: Sequence[DayAvails]
    weeks: Sequence[dt.date]
    shows: dict[str, list[float | None]]
    """Only the days that can still be sold count here."""


def _unsold(avails: Iterable[ShowAvails]) -> float | None:
    units = [one.unsold for one in avails]
    return round(sum(units), 1) if units else None


def _summary(channel: str, avails: Sequence[ShowAvails], site: Site) -> ChannelSummary:
    used = {one.daypart for one in avails}
    dayparts = [name for name in (*site.dayparts, NO_DAYPART) if name in used]
    by_day: dict[dt.date, list[ShowAvails]] = defaultdict(list)
    by_show: dict[str, dict[dt.date, list[ShowAvails]]] = defaultdict(lambda: defaultdict(list))
    for one in avails:
        by_day[one.date].append(one)
        if one.saleable:
            by_show[one.show or "No show named"][monday_of(one.date)].append(one)
    days = [
        DayAvails(
            date,
            "closed" if not own[0].saleable else "estimate" if own[0].estimated else "log",
            [_unsold(one for one in own if one.daypart == name) for name in dayparts],
            _unsold(own),
            round(sum(one.booked for one in own), 1),
        )
        for date, own in by_day.items()
    ]
    weeks = sorted({week for own in by_show.values() for week in own})
    shows = {show: [_unsold(own[week]) for week in weeks] for show, own in by_show.items()}
    return ChannelSummary(channel, dayparts, days, weeks, shows)


def summaries(report: AvailsReport, site: Site) -> list[ChannelSummary]:
    by_channel = defaultdict(list)
    for one in report.avails:
        by_channel[name_key(one.channel)].append(one)
    return [_summary(own[0].channel, own, site) for own in by_channel.values()]
