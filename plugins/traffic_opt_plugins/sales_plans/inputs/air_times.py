"""When a show airs. A plan can do without it, so what cannot be read is unknown, and is named."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeVar

from traffic_opt.api import InputError, Site, Ticks, Window
from traffic_opt.tables import Column, Row, parse_time_range, parse_weekdays

T = TypeVar("T")
EVERY_DAY = frozenset(range(7))
AIR_TIME_COLUMNS = [Column("days", ["day"]), Column("time", ["times", "time period"])]
_IN_A_NAME = re.compile(r"(\S+) (\d[\d:]*[apmn]*-\d[\d:]*[apmn]+)$", re.IGNORECASE)


class AirTime(NamedTuple):
    days: frozenset[int] | None = None
    """Monday is 0."""
    hours: tuple[Ticks, Ticks] | None = None

    def otherwise(self, usual: "AirTime") -> "AirTime":
        return AirTime(self.days or usual.days, self.hours or usual.hours)


def _in_name(show: str) -> AirTime:
    with suppress(ValueError):
        if found := _IN_A_NAME.search(show):
            return AirTime(parse_weekdays(found[1]), parse_time_range(found[2]))
    return AirTime()


def air_time(row: Row, unreadable: list[str]) -> AirTime:
    """From a rate card's columns, or else from a name such as `Prime M-Su 8-11p`."""

    def known(read: Callable[[str], T], column: str) -> T | None:
        try:
            return read(column)
        except InputError as error:
            unreadable.append(f"{row.place}, {error.cause.rstrip('.')}")
            return None

    given = AirTime(known(row.weekdays, "days"), known(row.time_range, "time"))
    return given.otherwise(_in_name(row.text("show")))


def windows_of(show: str, when: AirTime, site: Site) -> list[Window]:
    """The show's own hours, or else those of the site's daypart of that name. Empty if it has neither."""
    days = when.days or EVERY_DAY
    if when.hours:
        return [Window(start=when.hours[0], end=when.hours[1], weekdays=days)]
    return [one.replace(weekdays=one.weekdays & days) for one in site.daypart_windows(show)]
