"""Dates, and ranges of dates, in a cell, a title or a name."""

import calendar
import datetime as dt
import re
from collections.abc import Sequence

from traffic_opt.api import InputError
from traffic_opt.tables import Cell, Column, Row, Sheet, Table, cell_text

Span = tuple[int, int]
"""The first and the last date, as days from 1 January 1970."""

_MONTH = (
    r"(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])"
)
_DAY, _YEAR = r"\d\d?(?:st|nd|rd|th)?", r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"(?<!\d)(?:{_YEAR}[-/.年] ?\d\d?[-/.月] ?\d\d?日?|{_YEAR}[01]\d[0-3]\d"
    rf"|\d\d?(?P<mark>[-/.])\d\d?(?P=mark)(?:{_YEAR}|\d\d(?!(?P=mark){_YEAR}))"
    rf"|{_DAY}[-. ]*{_MONTH}[-., ]+(?:{_YEAR}|\d\d)"
    rf"|{_MONTH}[-. ]+{_DAY}[-., ]+{_YEAR})(?![\d:])",
    re.IGNORECASE,
)
_WHOLE_MONTH = re.compile(
    rf"(?P<name>{_MONTH})[-., ]*(?P<year>{_YEAR})(?!\d)|(?<!\d)(?P<iso>{_YEAR}-[01]\d)(?![-\d])",
    re.IGNORECASE,
)
_UNDERSCORED = re.compile(rf"(?<!\d)(?:{_YEAR}_\d\d?_\d\d?|\d\d?_\d\d?_{_YEAR})(?!\d)")
_THROUGH = r" ?(?:[-–—~]|to|through|thru) ?"
_BETWEEN = re.compile(
    r"[^\w,;&]*(?:to|through|thru|end date)?\W*(?:[a-z]{3}(?:[a-z]*day)?\W+)?", re.IGNORECASE
)
_YEARLESS_START = re.compile(
    rf"(?:{_MONTH}\.? {_DAY}|{_DAY} {_MONTH}|(?<![\d/])\d\d?/\d\d?|{_MONTH}){_THROUGH}$"
    rf"|(?:^|[ :]){_DAY}(?:[-–]| to )$",
    re.IGNORECASE,
)
_YEARLESS = re.compile(
    rf"(?:{_MONTH}\.? {_DAY}(?:{_THROUGH}{_DAY})?|(?<!\d){_DAY}[- ]{_MONTH})(?![\d:])", re.IGNORECASE
)
_WEEK = re.compile(r"\b(?:(?P<ending>week[- ]end(?:ing|ed)|w/e)|w(?:ee)?k|w/c)\b\D{0,20}$", re.IGNORECASE)
_WEEKS_TO = re.compile(
    r"\b(?:(?P<count>[1-9]\d?)[- ]?)?(?:weeks?|wks?)\b(?:\W+(?:average|avg))?"
    r"\W+(?:to|through|thru|ending|ended)\W+(?:[a-z]{3}(?:[a-z]*day)?\W+)?$",
    re.IGNORECASE,
)
_SEVERAL_WEEKS = re.compile(r"\b(?:weeks|wks|(?:two|three|four|six|eight)[- ]?w(?:ee)?k)\b", re.IGNORECASE)
_OPEN_RANGE = re.compile(
    r"\b(?:(?:[2-9]|\d\d|two|three|four|six|eight)[- ]?w(?:ee)?k\b\D{0,20}"
    r"|(?:through|thru|(?:month|quarter|period|days) end(?:ing|ed))\W+)$",
    re.IGNORECASE,
)
_MADE_ON = re.compile(
    r"(?<![a-z])(?:generated|print(?:ed)?|export(?:ed)?|created|completed|run|produced|processed|downloaded"
    r"|updated|submitted|issued|as of)(?:\W+(?:date|time|on|at|by\b\D*?))*\W*(?:[a-z]{3}(?:[a-z]*day)?\W+)??"
    rf"(?:{_DATE.pattern})",
    re.IGNORECASE,
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W*)?"
_ONLY_DATES = re.compile(
    rf"(?:week (?:of|ending) )?{_WEEKDAY}@(?:{_THROUGH}{_WEEKDAY}@)?\W*{_WEEKDAY}(?:[ t]00:00[:0.]*)?",
    re.IGNORECASE,
)


def without_export_dates(text: str) -> str:
    """`Printed 03/04/2026` says when the report was made, and not when anything aired."""
    return _MADE_ON.sub(" ", text)


def as_title(name: str) -> str:
    """A file's or a sheet's name, whose underscores may stand for spaces or lie inside a date."""
    dated = _UNDERSCORED.sub(lambda date: date[0].replace("_", "-"), name)
    return without_export_dates(dated.replace("_", " "))


def mentions_date(text: str) -> bool:
    return bool(_DATE.search(text) or _WHOLE_MONTH.search(text))


def contradicts(text: str, span: Span) -> bool:
    """Whether a text has days without a year, as in `March 2-8`, that do not begin or end the span."""
    ends = [dt.date(1970, 1, 1) + dt.timedelta(days=day) for day in span]
    for match in _YEARLESS.finditer(text):
        month = _month_number(re.findall(_MONTH, match[0], re.IGNORECASE)[0])
        if not set(map(int, re.findall(r"\d+", match[0]))) <= {end.day for end in ends if end.month == month}:
            return True
    return False


def is_partial_date(text: str) -> bool:
    """Whether a heading is a day without its year, or a serial number that lost its format."""
    return bool(_YEARLESS.search(text) or re.fullmatch(r"[45]\d{4}|(?:\w+\W+)?\d\d?/\d\d?", text))


def is_date(cell: Cell) -> bool:
    """Whether a cell holds a date, a range of dates or a month, and nothing else."""
    if type(cell) is float:
        return False
    text = cell_text(cell)
    return bool(_ONLY_DATES.fullmatch(_DATE.sub("@", text)) or _WHOLE_MONTH.fullmatch(text))


def is_range(text: str) -> bool:
    """Whether a cell that should hold a date holds two, a week or a month."""
    dates = list(_DATE.finditer(text))
    if len(dates) != 1:
        return bool(dates or _WHOLE_MONTH.fullmatch(text.strip()))
    return any(pattern.search(text[: dates[0].start()]) for pattern in (_WEEK, _WEEKS_TO))


def is_date_and_time(cell: Cell) -> bool:
    text = cell_text(cell)
    return bool((date := _DATE.match(text)) and re.match(r",?[ T]\d\d?:\d\d", text[date.end() :]))


def day_number(row: Row, index: int) -> int:
    date = row.need(row.date, index)
    if not 1950 <= date.year <= 2200:
        raise row.error(index, "is not a likely date")
    return _number(date)


def read_spans(texts: Sequence[tuple[int | None, str]], table: Table) -> list[Span]:
    """The dates of texts that mention some, each given with its line. One text may settle another's order."""
    sheet = table.sheet
    dates = list(dict.fromkeys(match[0] for _, text in texts for match in _DATE.finditer(text)))
    cells: list[list[Cell]] = [[text] for text in ("date", *dates)]
    column = Table(Sheet(sheet.file, None, cells, list(range(len(cells)))), [Column("date")], table.site)
    rows = dict(zip(dates, column.rows, strict=True))
    spans = []
    for line, text in texts:
        try:
            spans.append(_span(text, [day_number(rows[match[0]], 0) for match in _DATE.finditer(text)]))
        except InputError as error:
            raise sheet.error(line, error.cause if line else f"in the name {text!r}, {error.cause}") from None
        except ValueError as error:
            raise sheet.error(line, f"{text!r:.80} {error}") from None
    return spans


def _span(text: str, days: list[int]) -> Span:
    found = list(_DATE.finditer(text)) or list(_WHOLE_MONTH.finditer(text))
    before, between = text[: found[0].start()], text[found[0].end() : found[-1].start()]
    if _YEARLESS_START.search(before):
        raise ValueError("starts a range without its year. Write both dates in full.")
    if len(found) > 2 or not _BETWEEN.fullmatch(between):
        raise ValueError("has several dates that are not a range. Keep the one that the ratings are for.")
    weeks = _WEEKS_TO.search(before) if len(days) == 1 else None
    if weeks and (weeks["count"] or not _SEVERAL_WEEKS.search(before)):
        return days[0] + 1 - 7 * int(weeks["count"] or 1), days[0]
    if len(days) == 1 and (weeks or _OPEN_RANGE.search(before)):
        raise ValueError("gives only one end of a range. Write both dates in full.")
    if len(days) == 1 and (week := _WEEK.search(before)):
        return (days[0] - 6, days[0]) if week["ending"] else (days[0], days[0] + 6)
    first, last = (days[0], days[-1]) if days else (_month(found[0])[0], _month(found[-1])[1])
    if last < first:
        raise ValueError("ends before it starts")
    return first, last


def _month(match: re.Match[str]) -> Span:
    if match["iso"]:
        year, month = map(int, match["iso"].split("-"))
    else:
        year = int(match["year"])
        month = _month_number(match["name"])
    if not 1 <= month <= 12:
        raise ValueError("is not a month of the calendar")
    first = _number(dt.date(year, month, 1))
    return first, first + calendar.monthrange(year, month)[1] - 1


def _month_number(name: str) -> int:
    return "janfebmaraprmayjunjulaugsepoctnovdec".index(name[:3].lower()) // 3 + 1


def _number(date: dt.date) -> int:
    return (date - dt.date(1970, 1, 1)).days
