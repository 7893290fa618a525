"""A line's times as orders give them: with its dates, and with no window that excludes."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from traffic_opt.base.clock import DAY, Ticks
from traffic_opt.model import Window
from traffic_opt.stewardship.owed.calendar import dates_between


def _open_hours(windows: Sequence[Window], date: dt.date, day_start: Ticks) -> Iterator[tuple[Ticks, Ticks]]:
    def is_open(span: tuple[Ticks, Ticks]) -> bool:
        wanted = [one.covers(span[0], date) for one in windows if not one.excluded] or [True]
        return any(wanted) and not any(one.covers(span[0], date) for one in windows if one.excluded)

    edges = {day_start + (edge - day_start) % DAY for one in windows for edge in (one.start, one.end)}
    for opened, run in groupby(pairwise(sorted({day_start, *edges, day_start + DAY})), key=is_open):
        if opened:
            spans = list(run)
            yield spans[0][0] % DAY, spans[-1][1] % DAY


def plain_windows(windows: Sequence[Window], first: dt.date, last: dt.date, day_start: Ticks) -> list[Window]:
    """They allow just what the windows allow between the dates. Empty if that is nothing."""
    if not any(one.excluded or one.first_date or one.last_date or not one.daily for one in windows):
        return [one.replace(first_date=first, last_date=last) for one in windows or [Window()]]
    plain = []
    for _, week in groupby(dates_between(first, last), key=lambda date: (date - first).days // 7):
        dates, weekdays = list(week), dict[tuple[Ticks, Ticks], set[int]]()
        for date in dates:
            for hours in _open_hours(windows, date, day_start):
                weekdays.setdefault(hours, set()).add(date.weekday())
        plain += [
            Window(start=start, end=end, weekdays=days, first_date=dates[0], last_date=dates[-1])
            for (start, end), days in weekdays.items()
        ]
    return plain
