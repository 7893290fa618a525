"""What the site knows of its channels' days: which programs they have, and which are past changing."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from traffic_opt.base.clock import Ticks, monday_of
from traffic_opt.model import Filler, Log, Spot, name_key
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.stewardship.owed.sightings import own_id

WEEK = dt.timedelta(days=7)
WEEKS_BACK = 4
"""How far to look for the days on which a show airs."""
Programs = Mapping[str, Sequence[Ticks]]
"""The free time in each of a program's breaks."""


def dates_between(first: dt.date, last: dt.date) -> Iterator[dt.date]:
    return (first + dt.timedelta(days=day) for day in range((last - first).days + 1))


def programs_of(log: Log) -> Programs:
    """Time that a promo or one of our own spots has is free too, so that our placing changes nothing."""
    programs: dict[str, list[Ticks]] = {}
    for brk in (brk for brk in log.breaks if brk.program.strip()):
        items = (log.item_by_id[item] for item in brk.items)
        theirs = (
            one for one in items if not (isinstance(one, Filler) or (isinstance(one, Spot) and own_id(one)))
        )
        programs.setdefault(name_key(brk.program), []).append(brk.length - sum(one.length for one in theirs))
    return programs


@dataclass(frozen=True)
class Calendar:
    """Channels and programs are under their `name_key`."""

    programs: Mapping[ChannelDay, Programs] = field(default_factory=dict)
    """Of each log that has been seen."""
    decided: frozenset[ChannelDay] = frozenset()
    posted_through: Mapping[str, dt.date] = field(default_factory=dict)
    """Each channel's last posted day. It tells the time, so that old logs can be run as they were."""

    def with_log(self, log: Log) -> "Calendar":
        """The log at hand can still change, whatever was decided about an earlier export of it."""
        day = channel_day(log)
        return Calendar({**self.programs, day: programs_of(log)}, self.decided - {day}, self.posted_through)

    def has_aired(self, channel: str, date: dt.date) -> bool:
        return date <= self.posted_through.get(channel, dt.date.min)

    def is_open(self, channel: str, date: dt.date) -> bool:
        return (channel, date) not in self.decided and not self.has_aired(channel, date)

    @cached_property
    def _shows(self) -> dict[str, set[str]]:
        shows: dict[str, set[str]] = {channel: set() for channel in self.posted_through}
        for (channel, _), programs in self.programs.items():
            shows.setdefault(channel, set()).update(programs)
        return shows

    def knows(self, channel: str, shows: frozenset[str]) -> bool:
        return not shows.isdisjoint(self._shows.get(channel, ()))

    def channels_for(self, line: OrderLine) -> list[str]:
        """Those that it may have been sold on. Unless there is just one, it is offered to none."""
        if line.channel:
            return [name_key(line.channel)]
        shows = frozenset(map(name_key, line.spot.programs))
        return sorted([one for one in self._shows if self.knows(one, shows)] or self._shows or [""])

    def free_time(self, channel: str, shows: frozenset[str], date: dt.date) -> list[Ticks]:
        """In each of the shows' breaks. There are none if the day has no log."""
        programs = self.programs.get((channel, date), {})
        return [time for show in shows for time in programs.get(show, ())]

    def _in_week(self, channel: str, shows: frozenset[str], date: dt.date) -> dict[int, bool]:
        """By weekday, whether each known log of the date's week has one of the shows."""
        monday = monday_of(date)
        logs = (self.programs.get((channel, monday + dt.timedelta(days=day))) for day in range(7))
        return {day: not shows.isdisjoint(has) for day, has in enumerate(logs) if has is not None}

    def may_air(self, channel: str, shows: frozenset[str], date: dt.date) -> bool:
        """Whether the day has one of the shows or, while it has no log, is likely to."""
        if not self.knows(channel, shows):
            return True  # it may be a daypart, or be sold by its times
        weeks = [self._in_week(channel, shows, date - back * WEEK) for back in range(WEEKS_BACK + 1)]
        if date.weekday() in weeks[0]:
            return weeks[0][date.weekday()]
        weeks = [week for week in weeks if any(week.values())]
        for week in weeks:
            if date.weekday() in week:
                return week[date.weekday()]
        # A show that has missed a day is not daily, and its spots must not wait for days that may not come.
        return all(all(week.values()) for week in weeks)
