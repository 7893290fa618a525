"""An order's flight as seen from one log: the days whose copy is known, today's slots, and the other days."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from traffic_opt.api import BIN, AiredCopy, CopyOrder, CopyValidity, Log, name_key
from traffic_opt_plugins.isci_rotation.filling import Kind

Slot = tuple[str, ...]
LONGEST_FLIGHT = 400  # days; a later end is a way to write "until further notice"
WEEK = 7
"""Days. So many logs may be under way together."""


def days_after(start: dt.date, days: int) -> list[dt.date]:
    return [start + dt.timedelta(day) for day in range(1, min(days, (dt.date.max - start).days) + 1)]


def flights(log: Log, keep: frozenset[str] = frozenset()) -> Iterator["Flight"]:
    validity = CopyValidity(log)
    by_mark: dict[str, list[int]] = {}
    airings = (*log.aired_copy, *(log.copy_elsewhere.later if log.copy_elsewhere else ()))
    for number, aired in enumerate(airings):
        for mark in (aired.code, aired.house_number):
            by_mark.setdefault(name_key(mark), []).append(number)
    for order in log.copy_orders:
        copies = [copy for one in order.instructions for copy in one.copies]
        marks = {name_key(mark) for copy in copies for mark in (copy.code, copy.house_number) if mark}
        numbers = sorted({number for mark in marks for number in by_mark.get(mark, ())})
        yield Flight(order, validity, [airings[number] for number in numbers], keep)


class Flight:
    """Instructions go by their indexes. A counted one has a count; the others share what is left."""

    def __init__(
        self, order: CopyOrder, validity: CopyValidity, aired: Sequence[AiredCopy], keep: frozenset[str]
    ) -> None:
        log = validity.log
        self.order, self.rows, self.validity, self.log, self._aired = (
            order,
            order.instructions,
            validity,
            log,
            aired,
        )
        placed = (slot for slot in order.slots if all(log.place_of[spot] != BIN for spot in slot))
        self.slots = sorted(placed, key=self._when)
        self.choices = {slot: validity.choices(order, slot) for slot in self.slots}
        self.open = [slot for slot in self.slots if self.choices[slot] and keep.isdisjoint(slot)]
        """The slots whose copy is to be chosen."""
        self.today = log.day.date_at(log.breaks[-1].start) if log.breaks else log.day.date
        self.counted = [index for index, row in enumerate(self.rows) if row.count is not None]
        self.shared = [index for index, row in enumerate(self.rows) if row.count is None and row.percent != 0]

    @property
    def slot_noun(self) -> str:
        return "spot" if len(self.rows[0].copies) == 1 else "pair"

    def _when(self, slot: Slot) -> tuple[int, int]:
        brk = self.log.break_by_id[self.log.place_of[slot[0]]]
        return brk.start, brk.items.index(slot[0])

    def date_of(self, slot: Slot) -> dt.date:
        return self.log.day.date_at(self._when(slot)[0])

    def running(self, date: dt.date) -> Kind:
        return frozenset(
            index
            for index, row in enumerate(self.rows)
            if 0 not in (row.count, row.percent) and row.runs_on(date)
        )

    def dated(self, date: dt.date) -> Kind:
        """The instructions whose dates hold this one, whatever their weekdays."""
        return frozenset(
            index
            for index, row in enumerate(self.rows)
            if 0 not in (row.count, row.percent) and row.is_dated(date)
        )

    def held(self, slot: Slot) -> int | None:
        """The instruction whose copy a slot has now."""
        return self.order.instruction_for(self.validity.held(slot), self.date_of(slot))

    @cached_property
    def elsewhere(self) -> list[tuple[int, AiredCopy]]:
        """The airings of the other days, earlier and later, in time order. A pair is one."""
        return self.order.airings_among(self._aired)

    @cached_property
    def known_days(self) -> frozenset[dt.date]:
        """The other days whose airings are known, if only to be none."""
        listed = self.log.copy_elsewhere.known if self.log.copy_elsewhere else ()
        return frozenset({*listed, *(aired.date for _, aired in self.elsewhere)})

    @cached_property
    def unknown_days(self) -> list[dt.date]:
        """The earlier days of the flight for which a part of its figures must be left."""
        if (others := self.log.copy_elsewhere) is None:
            return []
        date = self.log.day.date
        coming = [day for day in others.coming if 0 < (date - day).days <= WEEK]
        starts = [date, *coming, *(aired.date for _, aired in self.elsewhere)]
        if not any(row.aired for row in self.rows):  # which stands for the days before the first record
            starts += [row.first_date for row in self.rows if row.first_date]
        back = range(min((date - min(starts)).days, LONGEST_FLIGHT), 0, -1)
        days = coming if others.has_as_run else [date - dt.timedelta(number) for number in back]
        return [day for day in days if day not in self.known_days and self.running(day)]

    @cached_property
    def settled(self) -> Counter[int]:
        """Airings that nothing can change now."""
        kept = (self.held(slot) for slot in set(self.slots) - set(self.open))
        settled = Counter(index for index, _ in self.elsewhere)
        settled.update(index for index in kept if index is not None)
        settled.update({index: row.aired for index, row in enumerate(self.rows)})
        return settled

    @cached_property
    def available(self) -> Kind:
        """The instructions that may air in some break of the log."""
        return frozenset(index for index, row in enumerate(self.rows) if self.validity.breaks_for(row))

    @cached_property
    def later(self) -> Kind:
        """The instructions that have a day after the log's."""
        starts = {max(self.today, row.first_date or self.today) for row in self.rows}
        dates = {date for start in starts for date in (start, *days_after(start, 7))} - {self.today}
        return frozenset(index for date in dates for index in self.running(date))

    def last_date(self, index: int) -> dt.date | None:
        """None for an instruction that goes on until further notice."""
        last = self.rows[index].last_date
        return last if last and (last - self.today).days <= LONGEST_FLIGHT else None

    @cached_property
    def alive(self) -> Kind:
        """The instructions that may air today or later."""
        return self.later | self.available

    @cached_property
    def unfinished(self) -> Kind:
        """Those that are alive, or may have airings that are not known yet."""
        return self.alive.union(*map(self.running, self.unknown_days))

    @cached_property
    def days_to_come(self) -> list[dt.date]:
        """Up to the last date that any instruction has."""
        end = max(filter(None, map(self.last_date, self.later)), default=self.today)
        return days_after(self.today, (end - self.today).days)

    @cached_property
    def open_days(self) -> list[dt.date]:
        """The other days whose copy is not known, earlier and later."""
        return [*self.unknown_days, *(day for day in self.days_to_come if day not in self.known_days)]

    @cached_property
    def is_all_in_this_log(self) -> bool:
        """No other day of the flight is known, before the log or after it."""
        began = any(row.first_date and row.first_date < self.log.day.date for row in self.rows)
        return not (began or self.elsewhere or any(row.aired for row in self.rows) or self.days_to_come)

    @cached_property
    def needs(self) -> dict[int, int]:
        """The airings left of each counted instruction. One whose flight is over can have no more."""
        return {
            index: max(0, (self.rows[index].count or 0) - self.settled[index]) if index in self.alive else 0
            for index in self.counted
        }
