"""An order's slots on the other days of its flight: those that are known, and those that are expected."""

import calendar
import datetime as dt
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from traffic_opt.api import DAY, Ticks, name_key
from traffic_opt_plugins.isci_rotation.filling import Kind
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot, days_after

RECENT_DAYS = 14
WEEKEND = frozenset({calendar.SATURDAY, calendar.SUNDAY})
WEEKDAYS = frozenset(range(7)) - WEEKEND


class Opening(NamedTuple):
    """A slot, as far as copy tells one from another."""

    date: dt.date
    allowed: Kind


class _Seen(NamedTuple):
    date: dt.date
    clock: Ticks
    program: str
    aired: int | None = None
    weekdays_only: bool = False
    """Its spot was sold for Monday to Friday."""


class SlotForecast:
    """A day to come is taken to be like the recent days of its weekday, or else like the other days."""

    def __init__(self, flight: Flight) -> None:
        self.flight = flight
        self._windows = [
            [window.replace(first_date=None, last_date=None) for window in row.windows] for row in flight.rows
        ]
        self._running = cache(flight.running)
        self._usual_slots = cache(self._count_usual_slots)

    def _program_today(self, clock: Ticks) -> str:
        breaks = self.flight.log.breaks
        found = bisect_right(breaks, self.flight.log.day.elapsed(clock), key=lambda brk: brk.start)
        return breaks[max(found - 1, 0)].program

    @cached_property
    def _aired(self) -> list[_Seen]:
        """Where a record names no program, today's at that time stands in."""
        by_program = any(row.programs or row.barred_programs for row in self.flight.rows)
        return [
            _Seen(
                one.date, one.clock, one.program or self._program_today(one.clock) if by_program else "", at
            )
            for at, one in self.flight.elsewhere
        ]

    def _of_today(self, slot: Slot) -> _Seen:
        log = self.flight.log
        brk = log.break_by_id[log.place_of[slot[0]]]
        sold = [window.weekdays for window in log.spot_by_id[slot[0]].windows if not window.excluded]
        weekdays_only = frozenset[int]().union(*sold) == WEEKDAYS
        return _Seen(self.flight.date_of(slot), log.day.clock(brk.start), brk.program, None, weekdays_only)

    @cached_property
    def _recent(self) -> dict[dt.date, list[_Seen]]:
        days = defaultdict(list)
        for seen in (*self._aired, *map(self._of_today, self.flight.slots)):
            if abs(self.flight.today - seen.date).days <= RECENT_DAYS:
                days[seen.date].append(seen)
        return dict(days)

    def _allowed(self, seen: _Seen, date: dt.date) -> Kind:
        """What a slot at the same time allows on a date's weekday, whatever the instructions' dates."""
        allowed, program = set(), name_key(seen.program)
        for index, row in enumerate(self.flight.rows):
            windows = self._windows[index]
            # Monday's programs say nothing of copy that is for a Sunday program.
            tells = any(seen.date.weekday() in window.weekdays for window in windows)
            in_programs = not (row.programs and tells) or program in map(name_key, row.programs)
            fits = in_programs and program not in map(name_key, row.barred_programs)
            if (fits or index == seen.aired) and any(window.covers(seen.clock, date) for window in windows):
                allowed.add(index)
        return frozenset(allowed)

    @cached_property
    def elsewhere(self) -> list[Opening]:
        """One for each of `flight.elsewhere`."""
        return [
            Opening(seen.date, self._allowed(seen, seen.date) & self._running(seen.date) | {index})
            for seen, (index, _) in zip(self._aired, self.flight.elsewhere, strict=True)
        ]

    @cached_property
    def empty_days(self) -> list[dt.date]:
        """The recent days of the flight that have no airing, since the first that has one."""
        flight = self.flight
        first = min(self._recent, default=flight.today)
        later = (date for date in days_after(flight.today, RECENT_DAYS) if date in flight.known_days)
        days = {*days_after(first, (flight.today - first).days), *later} - {*flight.unknown_days}
        return [date for date in sorted(days) if date not in self._recent and self._running(date)]

    def _days_like(self, weekday: int) -> list[dt.date]:
        if same := [date for date in self._recent if date.weekday() == weekday]:
            return same
        if any(date.weekday() == weekday for date in self.empty_days):
            return []
        alike = [date for date in self._recent if (date.weekday() in WEEKEND) == (weekday in WEEKEND)]
        return alike or list(self._recent)

    def _count_usual_slots(self, weekday: int) -> dict[Kind, float]:
        date, days = dt.date.fromisocalendar(2001, 1, weekday + 1), self._days_like(weekday)
        slots = [seen for day in days for seen in self._recent[day]]
        if weekday in WEEKEND and any(seen.weekdays_only for seen in slots):
            days = [day for day in days if any(seen.aired is None for seen in self._recent[day])]
            slots = [seen for day in days for seen in self._recent[day] if not seen.weekdays_only]
        counts = Counter(self._allowed(seen, date) for seen in slots)
        return {allowed: number / len(days) for allowed, number in counts.items()}

    def _blacked_out(self, date: dt.date) -> set[int]:
        log = self.flight.log
        start = log.day.starts_at + (date - log.day.date).days * DAY
        whole_day = [
            out
            for out in log.blackouts
            if (out.start is None or out.start <= start) and (out.end is None or start + DAY <= out.end)
        ]
        rows = enumerate(self.flight.rows)
        return {index for out in whole_day for index, row in rows if any(map(out.resembles, row.copies))}

    def expected(self, dates: Iterable[dt.date]) -> list[Opening]:
        """Parts of a slot are carried over to the next day that has the same choice."""
        openings: list[Opening] = []
        carried = defaultdict[Kind, float](lambda: 0.5)
        for date in dates:
            running = self._running(date) - self._blacked_out(date)
            for usual, number in self._usual_slots(date.weekday()).items():
                if allowed := usual & running:
                    whole, carried[allowed] = divmod(carried[allowed] + number, 1)
                    openings += [Opening(date, allowed)] * int(whole)
        return openings

    def daily_slots(self, index: int) -> Sequence[int]:
        """For each recent day on whose weekday an instruction runs, the slots at its times."""
        weekdays = frozenset[int]().union(*(window.weekdays for window in self._windows[index]))
        return [
            sum(index in self._allowed(seen, date) for seen in slots)
            for date, slots in self._recent.items()
            if date.weekday() in weekdays
        ]
