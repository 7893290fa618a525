"""Which broadcast day a schedule or an as-run log belongs to."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from traffic_opt.api import DAY, HOUR, BroadcastDay, Site, Ticks


class Stamp(NamedTuple):
    """A time as the file gives it."""

    date: dt.date
    time: Ticks
    instant: dt.datetime | None = None

    def clock_on(self, date: dt.date) -> Ticks:
        return (self.date - date).days * DAY + self.time


def day_of(stamps: Sequence[Stamp], last_length: Ticks, opens: str, site: Site) -> tuple[BroadcastDay, Ticks]:
    """The broadcast day, and about when in it the log begins. `opens` is the schedule's own start."""
    first = stamps[0]
    date = next((stamp.date for stamp in stamps if stamp.time >= site.day_start), None)
    day, following = site.broadcast_day(date or first.date), first.date + dt.timedelta(days=1)
    if date is None and opens[:10] == str(following):
        return day, day.elapsed(first.time + DAY)
    start, end = first.clock_on(following), stamps[-1].clock_on(following) + last_length
    lead_in = site.day_start - start
    if first.date == date and first.time >= site.day_start and lead_in < min(end - site.day_start, DAY // 2):
        # Most of its first 24 hours are the next day's: it opens with the program that is already on air.
        ends_early = end <= DAY + site.day_start - HOUR
        day = _opening_at(site.broadcast_day(following), 0 if ends_early else site.day_start)
        return day, day.elapsed(start)
    if first.date == day.date and first.time <= site.day_start - HOUR:
        # The log's own day opens earlier than the site's, often at midnight.
        day = _opening_at(day, first.time // HOUR * HOUR)
    return day, day.elapsed(first.time)


def _opening_at(day: BroadcastDay, starts_at: Ticks) -> BroadcastDay:
    return BroadcastDay(date=day.date, time_zone=day.time_zone, starts_at=starts_at)
