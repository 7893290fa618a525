"""When a show airs. Only a proposal needs it, so what cannot be read is just unknown."""

import re
from contextlib import suppress
from typing import NamedTuple

from traffic_opt.api import InputError, Ticks
from traffic_opt.tables import Column, Row, parse_time_range, parse_weekdays

AIR_TIME_COLUMNS = [Column("days", ["day"]), Column("time", ["times", "time period"])]
_IN_A_NAME = re.compile(r"(\S+) (\d[\d:]*[apmn]*-\d[\d:]*[apmn]+)$", re.IGNORECASE)


class AirTime(NamedTuple):
    days: frozenset[int]
    """Monday is 0."""
    start: Ticks
    end: Ticks


def air_time(row: Row) -> AirTime | None:
    """From a rate card's columns, or else from a name such as `Prime M-Su 8-11p`."""
    with suppress(InputError):
        if (days := row.weekdays("days")) and (hours := row.time_range("time")):
            return AirTime(days, *hours)
    with suppress(ValueError):
        if found := _IN_A_NAME.search(row.text("show")):
            return AirTime(parse_weekdays(found[1]), *parse_time_range(found[2]))
    return None
