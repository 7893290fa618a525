"""Time in whole ticks, and the broadcast day that turns ticks into clock readings.

Two scales count from the midnight that opens the broadcast date. *Elapsed* time runs evenly, and is what
a break's start holds. *Clock* time is what the wall shows, with hours past 24 after midnight. They differ
only once the clocks have changed.
"""

import datetime as dt
import re
from functools import lru_cache
from typing import Annotated
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo

Ticks = int
"""A time or a length, in whole ticks of 1/3,000 second. Multiply by `SECOND`, `MINUTE`, `HOUR` or `DAY`."""
SECOND: Ticks = 3000
"""It divides into frames at 24, 25, 30, 50 and 60 a second, and into milliseconds."""
MINUTE: Ticks = 60 * SECOND
"""The ticks in a minute."""
HOUR: Ticks = 60 * MINUTE
"""The ticks in an hour."""
DAY: Ticks = 24 * HOUR
"""The ticks in 24 hours."""
UNIT: Ticks = 30 * SECOND  # the length in which airtime is sold and impressions are counted

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?", re.ASCII)


def parse_clock(text: str) -> Ticks:
    """`21:00`, `25:30:15` or `06:00:00.5`."""
    match = _CLOCK.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{text!r:.40} is not a time like 21:00 or 25:30:00")
    return int(match[1]) * HOUR + int(match[2]) * MINUTE + round(float(match[3] or 0) * SECOND)


def format_clock(ticks: Ticks) -> str:
    """`HH:MM:SS`, with hours past 24 and without frames."""
    return f"{ticks // HOUR:02}:{ticks // MINUTE % 60:02}:{ticks // SECOND % 60:02}"


def monday_of(date: dt.date) -> dt.date:
    return date - dt.timedelta(days=date.weekday())


def format_length(ticks: Ticks) -> str:
    """`30 s` or `59.93 s`."""
    return f"{round(ticks / SECOND, 2):g} s"


ALREADY_READ = object()
"""The context of a validation in which a `ClockSetting` may be ticks. In a file, a number is a mistake."""


def _read_clock_setting(value: object, info: ValidationInfo) -> Ticks:
    if info.context is ALREADY_READ and isinstance(value, int):
        return value
    if isinstance(value, str | dt.time):
        return parse_clock(str(value))
    raise ValueError(f'{value!r:.40} is not a time; write it in quotes, like "06:00"')


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r:.60} is not a time zone name like America/New_York") from None
    return name


ClockSetting = Annotated[Ticks, BeforeValidator(_read_clock_setting)]
"""The type of a setting that is written like "06:00" and read as ticks."""
ZoneName = Annotated[str, AfterValidator(_known_zone)]


def _span(ticks: Ticks) -> dt.timedelta:
    return dt.timedelta(microseconds=round(ticks * 1_000_000 / SECOND))


def _ticks(span: dt.timedelta) -> Ticks:
    return round(span // dt.timedelta(microseconds=1) * SECOND / 1_000_000)


@lru_cache(maxsize=1024)
def _zero(date: dt.date, time_zone: str, starts_at: Ticks) -> dt.datetime:
    """Anchored at the day's start: a change of the clocks in the small hours belongs to the day before."""
    start = dt.datetime.combine(date, dt.time(), ZoneInfo(time_zone)) + _span(starts_at)
    return start.astimezone(dt.UTC) - _span(starts_at)


@lru_cache(maxsize=65536)
def _clock(date: dt.date, time_zone: str, starts_at: Ticks, elapsed: Ticks) -> Ticks:
    """Readers, rules and reports all ask about the same few thousand moments."""
    instant = (_zero(date, time_zone, starts_at) + _span(elapsed)).astimezone(ZoneInfo(time_zone))
    return _ticks(instant.replace(tzinfo=None) - dt.datetime.combine(date, dt.time()))


class BroadcastDay(BaseModel):
    """A broadcast date in a time zone. The day runs from `starts_at` to the same time next morning."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    date: dt.date
    time_zone: ZoneName = "UTC"
    starts_at: Ticks = 6 * HOUR

    def _wall(self, clock: Ticks, fold: int = 0) -> dt.datetime:
        naive = dt.datetime.combine(self.date, dt.time()) + _span(clock)
        return naive.replace(tzinfo=ZoneInfo(self.time_zone), fold=fold)

    def _zero(self) -> dt.datetime:
        return _zero(self.date, self.time_zone, self.starts_at)

    def instant(self, elapsed: Ticks) -> dt.datetime:
        """The moment, in the day's time zone."""
        return (self._zero() + _span(elapsed)).astimezone(ZoneInfo(self.time_zone))

    def elapsed_at(self, instant: dt.datetime) -> Ticks:
        """The elapsed time of a moment that knows its zone."""
        return _ticks(instant.astimezone(dt.UTC) - self._zero())

    def clock(self, elapsed: Ticks) -> Ticks:
        """What the wall clock reads."""
        if self.time_zone == "UTC":
            return elapsed
        return _clock(self.date, self.time_zone, self.starts_at, elapsed)

    def elapsed(self, clock: Ticks, *, second_pass: bool = False) -> Ticks:
        """The inverse of `clock`. `second_pass` picks the later reading of an hour that repeats."""
        return self.elapsed_at(self._wall(clock, int(second_pass)))

    def date_at(self, elapsed: Ticks) -> dt.date:
        """The broadcast date, whose weekday is the one that contracts mean."""
        return self.date + dt.timedelta(days=(self.clock(elapsed) - self.starts_at) // DAY)

    def label(self, elapsed: Ticks) -> str:
        """The clock reading for people. An hour that repeats carries its zone's letters."""
        clock, instant = self.clock(elapsed), self.instant(elapsed)
        text = format_clock(clock) if clock >= 0 else f"{format_clock(clock % DAY)} the day before"
        repeats = instant.replace(fold=0).utcoffset() != instant.replace(fold=1).utcoffset()
        return f"{text} {instant.tzname()}" if repeats else text
