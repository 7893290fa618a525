"""A site's dayparts: names for stretches of the week."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from traffic_opt.base.clock import DAY, parse_clock
from traffic_opt.model import Window, name_key

USUAL_DAYPARTS = {
    "Morning": ("06:00-09:00",),
    "Daytime": ("09:00-15:00",),
    "Fringe": ("15:00-18:00",),
    "Access": ("18:00-20:00",),
    "Prime": ("20:00-23:00",),
    "Late": ("23:00-01:00",),
    "Overnight": ("01:00-06:00",),
}
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = "|".join(_DAYS)
_PERIOD = re.compile(rf"(?:({_DAY})(?: ?- ?({_DAY}))? )?(\d\d?:[0-5]\d) ?- ?(\d\d?:[0-5]\d)")


@lru_cache
def window_of(period: str) -> Window:
    """`20:00-23:00`, `Sun 19:00-23:00` or `Mon-Sat 20:00-23:00`."""
    match = _PERIOD.fullmatch(name_key(period).replace("–", "-"))
    if not match:
        raise ValueError(f'{period!r:.40} is not a period like "20:00-23:00" or "Mon-Sat 20:00-23:00"')
    start, end = parse_clock(match[3]), parse_clock(match[4])
    if start == end or end - start > DAY or max(start, end) > 2 * DAY:
        raise ValueError(f"{period!r:.40} must last from one minute to 24 hours")
    first, last = _DAYS.index(match[1] or "mon"), _DAYS.index(match[2] or match[1] or "sun")
    weekdays = frozenset((first + day) % 7 for day in range((last - first) % 7 + 1))
    return Window(start=start, end=end, weekdays=weekdays)


def _readable(periods: tuple[str, ...]) -> tuple[str, ...]:
    if not periods:
        raise ValueError('it needs a period, like "20:00-23:00"')
    for period in periods:
        window_of(period)
    return periods


def _distinct(dayparts: Mapping[str, tuple[str, ...]]) -> Mapping[str, tuple[str, ...]]:
    if not dayparts:
        raise ValueError("the table names no daypart. Remove the table to use the usual ones.")
    seen: dict[str, str] = {}
    for name in dayparts:
        if not name_key(name):
            raise ValueError("a daypart needs a name")
        if (other := seen.setdefault(name_key(name), name)) != name:
            raise ValueError(f"{other!r} and {name!r} are the same name")
    return dayparts


_Periods = Annotated[
    tuple[str, ...],
    BeforeValidator(
        lambda given: (given,) if isinstance(given, str) else given,
        json_schema_input_type=str | tuple[str, ...],
    ),
    AfterValidator(_readable),
]
Dayparts = Annotated[Mapping[str, _Periods], AfterValidator(_distinct)]
