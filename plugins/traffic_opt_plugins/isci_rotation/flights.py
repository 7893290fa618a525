"""An order's flight as seen from one log: what has aired, today's slots, and the days to come."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from traffic_opt.api import BIN, AiredCopy, CopyOrder, CopyValidity, Log, name_key
from traffic_opt_plugins.isci_rotation.filling import Kind

Slot = tuple[str, ...]
LONGEST_FLIGHT = 400  # days; a later end is a way to write "until further notice"


def days_after(start: dt.date, days: int) -> list[dt.date]:
    return [start + dt.timedelta(day) for day in range(1, min(days, (dt.date.max - start).days) + 1)]


def flights(log: Log, keep: frozenset[str] = frozenset()) -> Iterator["Flight"]:
    validity = CopyValidity(log)
    by_mark: dict[str, list[int]] = {}
    for number, aired in enumerate(log.aired_copy):
        for mark in (aired.code, aired.house_number):
            by_mark.setdefault(name_key(mark), []).append(number)
    for order in log.copy_orders:
        copies = [copy for one in order.instructions for copy in one.copies]
        marks = {name_key(mark) for copy in copies for mark in (copy.code, copy.house_number) if mark}
        numbers = sorted({number for mark in marks for number in by_mark.get(mark, ())})
        yield Flight(order, validity, [log.aired_copy[number] for number in numbers], keep)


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
            if 0 not in (row.count, row.percent) and self._dated(index, date)
        )

    def _dated(self, index: int, date: dt.date) -> bool:
        row = self.rows[index]
        return (row.first_date or date) <= date <= (row.last_date or date)

    def held(self, slot: Slot) -> int | None:
        """The instruction whose copy a slot has now."""
        copies, date = self.validity.held(slot), self.date_of(slot)
        return next(
            (i for i, row in enumerate(self.rows) if row.is_for(copies) and self._dated(i, date)), None
        )

    def _is_ours(self, aired: AiredCopy) -> bool:
        """One commercial may run under several contracts."""
        fields = ((name, getattr(aired, name)) for name in ("deal", "contract", "line"))
        return all(name_key(self.order.owner.get(name, own)) == name_key(own) for name, own in fields if own)

    @cached_property
    def past(self) -> list[tuple[int, AiredCopy]]:
        """The airings inside the instructions' dates, oldest first. A pair is one."""
        aired, past, at = list(filter(self._is_ours, self._aired)), [], 0
        size = len(self.rows[0].copies)
        while at < len(aired):
            copies = aired[at : at + size]
            dated = (index for index in range(len(self.rows)) if self._dated(index, copies[0].date))
            index = next((index for index in dated if self.rows[index].is_for(copies)), None)
            if index is not None:
                past.append((index, copies[0]))
            at += 1 if index is None else size
        return past

    @cached_property
    def settled(self) -> Counter[int]:
        """Airings that nothing can change now."""
        kept = (self.held(slot) for slot in set(self.slots) - set(self.open))
        settled = Counter(index for index, _ in self.past)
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
    def days_to_come(self) -> list[dt.date]:
        """Up to the last date that any instruction has."""
        end = max(filter(None, map(self.last_date, self.later)), default=self.today)
        return days_after(self.today, (end - self.today).days)

    @cached_property
    def is_all_in_this_log(self) -> bool:
        """No other day of the flight is known, before the log or after it."""
        began = any(row.first_date and row.first_date < self.log.day.date for row in self.rows)
        return not (began or self.past or any(row.aired for row in self.rows) or self.days_to_come)

    @cached_property
    def needs(self) -> dict[int, int]:
        """The airings left of each counted instruction. One whose flight is over can have no more."""
        return {
            index: max(0, (self.rows[index].count or 0) - self.settled[index]) if index in self.alive else 0
            for index in self.counted
        }
