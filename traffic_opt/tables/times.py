"""Cells as times of day and lengths."""

import math
import re
from functools import lru_cache

from traffic_opt.base.clock import DAY, HOUR, MINUTE, SECOND, Ticks
from traffic_opt.tables.grid import Cell, HoursAndMinutes, Serial
from traffic_opt.tables.values import AmbiguousError, folded, parse_number

_SECONDS = r"([0-5]\d(?:[.,]\d{1,6})?)"
_CLOCK = re.compile(rf"(\d\d?)(?:[:.h]?([0-5]\d)(?:[:.]?{_SECONDS})?)? ?(?:([apx])\.? ?(?:m\.?)?)?")
_DATED = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[ t](.+)")
_SECOND_DAY = re.compile(r"1900-01-01|0?1[/.]0?1[/.]1900")  # how Excel prints 25:30 as a date and time
_AFTER_DAYS = re.compile(r"([0-2]) days?,? (\d\d?:.+)")  # how Python and pandas print 24:25
_DAY_FRACTION = re.compile(r"(?:[01]|\d{5})[.,]\d+|1|\d[.,]\d+e-\d\d?")
_DOTTED = re.compile(r"\d\d?\.[0-5]\d")
_TWELVE_HOUR = re.compile(r"(?:0?[1-9]|1[0-2])(?:[:.h]?[0-5]\d){0,2}")
_NAMED = {
    "noon": "12p",
    "12n": "12p",
    "12 noon": "12p",
    "midnight": "12a",
    "12m": "12a",
    "12 midnight": "12a",
    "12mid": "12a",
    "mid": "12a",
    "0": "0:00",
}
_COLONS = re.compile(rf"(?:(\d\d?):(?=[0-5]?\d:))?(\d{{0,4}}):{_SECONDS}|:(\d{{1,3}})")
_WITH_UNIT = re.compile(r"([\d.,]+) ?(?:(s|secs?|seconds?|\")|(m|mins?|minutes?|')|(h|hrs?|hours?))\.?")
_NOT_A_TIME = "is not a time like 8p, 8:00 PM, 20:00 or 25:30"


def _from_days(days: float) -> Ticks:
    if not math.isfinite(days) or not 0 <= days < 1e6:
        raise ValueError(_NOT_A_TIME)
    seconds = days * 86400
    # A fraction of a day that was printed to six places is within 0.05 s of its whole second.
    return round(seconds) * SECOND if abs(seconds - round(seconds)) < 0.05 else round(seconds * SECOND)


def time_style_shown(cell: Cell) -> str | None:
    """Whether a bare 0.25 in this cell's column is a quarter of a day, or 25 past midnight."""
    text = folded(cell)
    if re.fullmatch(r"[01][.,]\d{3,}", text):
        return "fraction"
    return "clock" if _DOTTED.fullmatch(text) and float(text) >= 2 else None


def parse_time(cell: Cell, style: str | None = None) -> Ticks:
    """From midnight, as written: 25:30 stays past 24 hours, and 1:30 AM does not."""
    if isinstance(cell, Serial):
        ticks = _from_days(cell % 1 if cell > 366 else cell)
    elif _DAY_FRACTION.fullmatch(text := folded(cell)):
        either = text == "1" or _DOTTED.fullmatch(text) or re.fullmatch(r"[01]\.[1-5]", text)
        if either and style is None:
            raise AmbiguousError("may be a clock time or a fraction of a day. Write it like 06:00.")
        days = float(text.replace(",", "."))
        ticks = (
            _clock(f"{days:.2f}")
            if either and style == "clock"
            else _from_days(days % 1 if days > 2 else days)
        )
    elif late := _AFTER_DAYS.fullmatch(text):
        ticks = int(late[1]) * DAY + _clock(late[2])
    elif dated := _DATED.fullmatch(text):
        ticks = _clock(dated[2]) + (DAY if _SECOND_DAY.fullmatch(dated[1]) else 0)
    else:
        ticks = _clock(text)
    if ticks > 2 * DAY:
        raise ValueError(_NOT_A_TIME)
    return ticks


def _clock(text: str) -> Ticks:
    match = _CLOCK.fullmatch(_NAMED.get(text, text))
    # Five bare digits are as likely a serial date, and one or two may be morning or evening.
    if not match or not (match[2] or match[4]) or (text.isdigit() and len(text) == 5):
        raise ValueError(_NOT_A_TIME)
    hour = int(match[1])
    if match[4]:  # XM is the trade's mark for the hours after midnight
        if hour > 12 or (hour == 0 and match[4] == "p"):
            raise ValueError(_NOT_A_TIME)
        hour = hour % 12 + {"a": 0, "p": 12, "x": 24}[match[4]]
    return hour * HOUR + int(match[2] or 0) * MINUTE + _seconds(match[3] or "0")


def _seconds(text: str) -> Ticks:
    return round(float(text.replace(",", ".")) * SECOND)


def parse_time_range(cell: Cell) -> tuple[Ticks, Ticks]:
    """`5:00am - 5:15am`, `20:00-23:00` or `8-11p`."""
    parts = re.split(r" ?[-~] ?| to ", folded(cell))
    if len(parts) != 2:
        raise ValueError("is not a range of times like 8p-11p or 20:00-23:00")
    # Where only one end says which half of the day it is in, the shorter range is meant.
    first, last = parts
    readings = [(start, end) for start in _halves(first, last) for end in _halves(last, first)]
    return min(readings, key=lambda ends: (ends[1] - ends[0]) % DAY or DAY)


def _halves(text: str, other_end: str) -> list[Ticks]:
    if re.search("[apnm]", other_end) and _TWELVE_HOUR.fullmatch(text):
        return [_clock(text + half) for half in "ap"]
    return [_clock(text)]


@lru_cache(maxsize=1024, typed=True)  # a log has few lengths, and many rows
def parse_length(cell: Cell, mark: str | None = None, *, unit: Ticks = SECOND) -> Ticks:
    """A bare number counts `unit`. `1:30` is 90 seconds, or 90 minutes if `unit` is longer."""
    if isinstance(cell, Serial):
        ticks = _from_days(cell)
        if isinstance(cell, HoursAndMinutes) and unit == SECOND and ticks % MINUTE == 0:
            ticks //= 60
    elif colons := _COLONS.fullmatch(text := folded(cell)):
        hours, minutes, seconds, alone = colons.groups()
        ticks = int(hours or 0) * HOUR + int(minutes or 0) * MINUTE + _seconds(seconds or alone)
        if hours is None and unit != SECOND:
            ticks *= 60
    elif named := _WITH_UNIT.fullmatch(text):
        ticks = round(parse_number(named[1], mark) * (SECOND if named[2] else MINUTE if named[3] else HOUR))
    elif re.fullmatch(r"\d[\d.,]*(?:e[-+]?\d+)?", text):
        count = parse_number(cell, mark)
        # No spot is under a tenth of a second: such a number is a time that lost its format.
        ticks = _from_days(count) if unit == SECOND and count < 0.1 else round(min(count, 1e9) * unit)
    else:
        raise ValueError("is not a length like 30, :30 or 00:00:30")
    if ticks > 366 * DAY:
        raise ValueError("is too long for a length")
    return ticks
