"""Cells as dates and weekdays."""

import datetime as dt
import re

from traffic_opt.tables.grid import Cell
from traffic_opt.tables.values import EPOCH, AmbiguousError, folded

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
    "november", "december",
)  # fmt: skip
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_NAMES = {name[:size]: day for day, name in enumerate(_DAYS) for size in range(2, 10)}
_DAY_NAMES |= {f"{name}s": day for day, name in enumerate(_DAYS)} | {
    "m": 0,
    "w": 2,
    "weds": 2,
    "r": 3,
    "f": 4,
}
_DAY_GROUPS = dict.fromkeys(("daily", "all", "any", "everyday"), range(7))
_DAY_GROUPS |= {"weekday": range(5), "weekdays": range(5), "weekend": range(5, 7), "weekends": range(5, 7)}
_SHORT_DAYS = re.compile(r"(mo?)?(tu?)?(we?)?(th|r)?(fr?)?(sa)?(su)?")
_AROUND_DATE = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* |,?[ t]\d\d?:\d\d[\d:;.]*(?: ?[ap]m?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)")
_NAMED = re.compile(
    r"(?:(\d\d?)(?:st|nd|rd|th)?[-. ]*([a-z]{3,9})"
    r"|([a-z]{3,9})[-. ]+(\d\d?)(?:st|nd|rd|th)?)[-., ]+(\d{4}|\d\d)"
)
_NOT_A_DATE = "is not a date like 2026-08-11"
_NOT_DAYS = "is not a set of weekdays like Mon-Fri, Sa Su or MTWTF--"


def _date(year: str, month: int, day: int) -> dt.date:
    full_year = int(year) if len(year) == 4 else 1969 + (int(year) - 69) % 100
    try:
        return dt.date(full_year, month, day)
    except ValueError:
        raise ValueError("is not a day of the calendar") from None


def date_order_shown(cell: Cell) -> str | None:
    match = _YEAR_LAST.fullmatch(_AROUND_DATE.sub("", folded(cell)))
    if not match or (int(match[1]) > 12) == (int(match[2]) > 12):
        return None
    return "day-first" if int(match[1]) > 12 else "month-first"


def parse_date(cell: Cell, order: str | None = None) -> dt.date:
    text = _AROUND_DATE.sub("", folded(cell))
    if re.fullmatch(r"[2-7]\d{4}(?:[.,]\d+)?", text):  # a serial date, 1954 to 2119
        return EPOCH.date() + dt.timedelta(days=int(text[:5]))
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, match.groups())
        return _date(year, int(month), int(day))
    if match := _YEAR_LAST.fullmatch(text):
        one, two = int(match[1]), int(match[2])
        order = date_order_shown(text) or order
        if order is None and one != two and max(one, two) <= 12:
            raise AmbiguousError(
                "may have the day or the month first. "
                'Set `date_order` to "day-first" or "month-first" in traffic-opt.toml.'
            )
        return _date(match[3], two, one) if order == "day-first" else _date(match[3], one, two)
    if match := _NAMED.fullmatch(text):
        for number, name in enumerate(_MONTHS, 1):
            if name.startswith(match[2] or match[3]):
                return _date(match[5], number, int(match[1] or match[4]))
    raise ValueError(_NOT_A_DATE)


def parse_weekdays(cell: Cell) -> frozenset[int]:
    """Monday is 0."""
    text = folded(cell).replace("every day", "daily")
    if re.fullmatch(r"[01]{7}|[yn]{7}|[-x._]{7}|[-m._][-t._][-w._][-tr._][-f._][-s._][-su._]", text):
        days = {day for day, mark in enumerate(text) if mark not in "0n-._"}
    else:
        ranges = re.sub(r" ?- ?| (?:to|thru|through) ", "-", text)
        days = {day for part in re.split(r"(?:[ ,;/|&+.]|\band\b)+", ranges) if part for day in _days(part)}
    if not days:
        raise ValueError(_NOT_DAYS)
    return frozenset(days)


def _days(part: str) -> list[int]:
    if part in _DAY_GROUPS:
        return list(_DAY_GROUPS[part])
    first, dash, last = part.partition("-")
    if first in _DAY_NAMES and (not dash or last in _DAY_NAMES):
        start, end = _DAY_NAMES[first], _DAY_NAMES[last or first]
        return [(start + step) % 7 for step in range((end - start) % 7 + 1)]
    # A lone T may be Tuesday or Thursday.
    if part != "t" and (match := _SHORT_DAYS.fullmatch(part.replace("wtf", "wthf").replace("fss", "fsasu"))):
        return [day for day, name in enumerate(match.groups()) if name]
    raise ValueError(_NOT_DAYS)
