"""The times, days and dates that rows allow."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from traffic_opt.api import DAY, HOUR, Site, Ticks, Window, format_clock
from traffic_opt.tables import Cell, Row, cell_text, parse_time_range, parse_weekdays, word_key
from traffic_opt_adapters.orders.orders import Doubt

Given = dict[str, Any]
"""Only those fields of a `Window` that a row gives."""

_PARTS = (("start", "end", "daily"), ("weekdays",), ("first_date", "last_date"))
_ANY_TIME = {"ros", "runofschedule", "runofstation", "any", "anytime", "allday"}
_DAWN = 7 * HOUR
_HALF = re.compile(r"[apnm]", re.IGNORECASE)
_NO_HALVES = re.compile(r"(?:[1-9]|1[0-2])[:.]?\d\d ?(?:[-–~]|to) ?(?:[1-9]|1[0-2])[:.]?\d\d")


def _times(start: Ticks, end: Ticks) -> Given:
    """A stated whole day must differ from the plain `Window()`, which says nothing of the hour."""
    return {"start": start, "end": 0 if (start, end) == (0, DAY) else end, "daily": True}


def _length(window: Given) -> Ticks:
    return int(window["end"] - window["start"]) % DAY or DAY


def holds(outer: Given, inner: Given) -> bool:
    """Whether one window's times take in all of another's, and more."""
    if "start" not in outer or "start" not in inner or _length(inner) >= _length(outer):
        return False
    return _length(outer) == DAY or (inner["start"] - outer["start"]) % DAY + _length(inner) <= _length(outer)


def _daypart(name: str, site: Site, day_start: Ticks) -> list[Given]:
    known = {word_key(daypart): daypart for daypart in site.dayparts}
    key = word_key(name)
    if daypart := known.get(key) or known.get(key.replace("primetime", "prime")):
        return [
            _times(one.start, one.end) | ({"weekdays": one.weekdays} if len(one.weekdays) < 7 else {})
            for one in site.daypart_windows(daypart)
        ]
    return [_times(day_start, day_start)] if key in _ANY_TIME else []


def _period(text: str, site: Site, day_start: Ticks) -> list[Given]:
    """`7p-8p`, `M-F 7p-8p`, `7p-8p Sa`, `Prime` or `Mon-Fri Prime`."""
    words = text.split()[:20]
    splits = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(len(words))]
    for days, times in (*splits, *(split[::-1] for split in splits[1:])):
        with suppress(ValueError):
            weekdays = {"weekdays": parse_weekdays(days)} if days else {}
            periods = _daypart(times, site, day_start) or [_times(*parse_time_range(times))]
            return [_on_days(period, weekdays) for period in periods]
    raise ValueError("is not a range of times like 8p-11p or 20:00-23:00, nor one of the site's dayparts")


def _on_days(window: Given, more: Given) -> Given:
    if "weekdays" in window and "weekdays" in more:
        return window | more | {"weekdays": window["weekdays"] & more["weekdays"]}
    return window | more


def _periods(site: Site, day_start: Ticks, cell: Cell) -> list[Given]:
    with suppress(ValueError):
        return _period(cell_text(cell), site, day_start)
    parts = [part for part in re.split(r"[;|,\n&]| and ", cell_text(cell)) if part.strip()]
    if not parts or (any(re.match(r"\s*[a-zA-Z].*\d", part) for part in parts) and "," in cell_text(cell)):
        parts = re.split(r"[;|\n]", cell_text(cell))  # after `M-F 6a-9a,` the days may hold for what follows
    return [window for part in parts for window in _period(part, site, day_start)]


def _two_cells(row: Row, day_start: Ticks) -> list[Given]:
    texts = row.text("start"), row.text("end")
    if all(texts) and sum(bool(_HALF.search(text)) for text in texts) == 1:
        with suppress(ValueError):  # 7:30 and 8:00 PM read as they would in one cell
            return [_times(*parse_time_range("-".join(texts)))]
    start, end = row.time("start"), row.time("end")
    if start is None and end is None:
        return []
    return [_times(day_start if start is None else start, day_start if end is None else end)]


def _doubts(row: Row, windows: Sequence[Given], day_start: Ticks) -> Iterator[Doubt]:
    """A slip such as 7p-8a, 11p-12p or 8p-7p turns an hour into most of the day."""
    text = row.text("window") or f"{row.text('start')}-{row.text('end')}"
    for window in windows:
        start, length = window["start"] % DAY, _length(window)
        if start == day_start and length == DAY:
            continue
        into_the_next_day = start > _DAWN and length > 12 * HOUR and start + length > DAY + _DAWN
        if into_the_next_day or (_NO_HALVES.fullmatch(text) and start + length >= DAY):
            clocks = " to ".join(format_clock(time % DAY)[:5] for time in (start, start + length))
            yield Doubt(
                f"{row.place}: {text!r} would run {length / HOUR:.3g} hours, from {clocks} the next day.",
                "Check its am and pm. If it is meant, write it as two windows that meet at midnight.",
            )


def _half_a_window(row: Row, day_start: Ticks) -> Doubt:
    """One time may be a limit, the start of a program, or all that is left of a window."""
    given, absent = ("a start", "end") if row.text("start") else ("an end", "start")
    return Doubt(
        f"{row.place}: the window has {given} but no {absent}.",
        f"Give both times. For the {absent} of the broadcast day, write {format_clock(day_start)[:5]}.",
    )


def read_windows(row: Row, day_start: Ticks, *, open_ended: bool = False) -> tuple[list[Given], list[Doubt]]:
    """The row's windows, and the reasons to doubt them. With `open_ended`, one time alone is none."""
    site = row.table.site
    periods = partial(_periods, site, day_start)
    times, in_two = row.get("window", periods) or [], _two_cells(row, day_start)
    if times and in_two and [_times(one["start"], one["end"]) for one in times] != in_two:
        raise row.error("window", "disagrees with the start and the end in the same row")
    times = times or in_two
    doubts = list(_doubts(row, times, day_start)) if times else []
    if in_two and not open_ended and not (row.text("start") and row.text("end")):
        doubts = [_half_a_window(row, day_start)]
    if name := row.text("daypart"):
        try:
            daypart = periods(name)
        except ValueError:
            # Beside times, a daypart is only their label.
            message = f"{row.table.sheet.file.name}: {name!r} is not one of the site's dayparts."
            remedy = f"Write one of {', '.join(site.dayparts)}, or add it under [dayparts]."
            doubts += [] if times else [Doubt(message, remedy)]
        else:
            if not times or all(any(holds(outer, inner) for outer in times) for inner in daypart):
                times = daypart
    days = _days_and_dates(row)
    return [_on_days(window, days) for window in times] or ([days] if days else []), doubts


def _days_and_dates(row: Row) -> Given:
    first, last = row.date("first_date"), row.date("last_date")
    if first and last and last < first:
        raise row.error("last_date", "is before the first date")
    given = {"weekdays": row.weekdays("days"), "first_date": first, "last_date": last}
    return {name: value for name, value in given.items() if value is not None}


def _completed(rows: Sequence[Given]) -> list[Given]:
    """A blank says nothing, so a row with no times, no days or no dates takes those of the rows beside it."""
    whole = list(rows)
    for part in _PARTS if len(rows) > 1 else ():
        said = [{name: row[name] for name in part if name in row} for row in rows]
        if distinct := list({tuple(one.items()): one for one in said if one}.values()):
            whole = [row | one for row in whole for one in ([{}] if row.keys() & part else distinct)]
    return whole


def layered_windows(own: Sequence[Window], layers: Sequence[Sequence[Given]]) -> tuple[Window, ...]:
    """A row changes only what it gives: flight dates alone must not lift the log's times."""
    allowed = [window for window in own if not window.excluded]
    for rows in filter(None, layers):
        wider = allowed or [Window()]
        allowed = list(dict.fromkeys(one.replace(**given) for given in _completed(rows) for one in wider))
    return (*allowed, *(window for window in own if window.excluded))
