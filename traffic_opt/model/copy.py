"""Copy, and the instructions for rotating it."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence

from pydantic import Field

from traffic_opt.base.clock import Ticks
from traffic_opt.model.basics import Frozen, name_key
from traffic_opt.model.breaks import Break
from traffic_opt.model.terms import Window


class Copy(Frozen):
    """A commercial, as a log names it. Some formats have only the code, and some only the house number."""

    code: str = ""
    """ISCI or Ad-ID."""
    house_number: str = ""
    title: str = ""

    @property
    def mark(self) -> str:
        """Blank if there is no copy."""
        return self.code or self.house_number

    def __str__(self) -> str:
        return self.mark or "no copy"

    def _agreements(self, other: "Copy") -> list[bool]:
        marks = ((self.code, other.code), (self.house_number, other.house_number))
        return [name_key(one) == name_key(two) for one, two in marks if one and two]

    def resembles(self, other: "Copy") -> bool:
        """The same code or, where one has no code, the same house number."""
        return any(self._agreements(other)[:1])

    def is_same(self, other: "Copy") -> bool:
        """They resemble each other, and their house numbers do not differ."""
        return set(self._agreements(other)) == {True}


class AiredCopy(Copy):
    """An airing in another log. What its record does not say is blank."""

    date: dt.date
    clock: Ticks
    deal: str = ""
    contract: str = ""
    line: str = ""
    program: str = ""


class CopyElsewhere(Frozen):
    """What is known of the other logs of a flight, beside the earlier airings on the log's channel."""

    known: tuple[dt.date, ...] = ()
    """The channel's days whose copy is known: they are on record, or have a proposal that waits."""
    coming: tuple[dt.date, ...] = ()
    """Days whose log has come, and has no copy chosen yet."""
    has_as_run: bool = False
    """Staff gave as-run files, which stand for all the earlier days that are not coming."""
    later: tuple[AiredCopy, ...] = ()
    """The airings of the known days after the log's, in time order."""
    other_channels: Mapping[str, tuple[AiredCopy, ...]] = {}
    """By channel, the airings of copy that has a count. They do not count towards it."""


class Blackout(Copy):
    """Elapsed times between which this copy may not air, whatever the instructions say."""

    start: Ticks | None = None
    end: Ticks | None = None
    reason: str
    """Follows the copy's name: "expires at ..."."""

    def covers(self, brk: "Break") -> bool:
        """Whether any part of the break is inside the blackout."""
        return (self.start is None or self.start < brk.end) and (self.end is None or brk.start < self.end)


class CopyInstruction(Frozen):
    """How often, and where, one commercial or one pair of them airs."""

    copies: tuple[Copy, ...] = Field(min_length=1, max_length=2)
    count: int | None = Field(None, ge=0, le=10_000)
    """Airings over the flight. With no count and no percent, it takes an equal share."""
    percent: float | None = Field(None, ge=0, le=100)
    aired: int = Field(0, ge=0, le=10_000)
    """Airings that no as-run record shows."""
    windows: tuple[Window, ...] = Field(default_factory=lambda: (Window(),), min_length=1)
    """It airs in any one of them. All have the same dates, which are its flight."""
    programs: tuple[str, ...] = ()
    barred_programs: tuple[str, ...] = ()
    source: str = ""
    """The file and the row, for messages."""

    @property
    def name(self) -> str:
        """The copy in words, with both halves of a pair."""
        return " + ".join(map(str, self.copies))

    @property
    def first_date(self) -> dt.date | None:
        """The first date of the instruction's flight, if it has one."""
        return self.windows[0].first_date

    @property
    def last_date(self) -> dt.date | None:
        """The last date of the instruction's flight, if it has one."""
        return self.windows[0].last_date

    def runs_on(self, date: dt.date) -> bool:
        """Whether the copy may air at some time on this broadcast date."""
        return any(window.covers(window.start, date) for window in self.windows)

    def is_dated(self, date: dt.date) -> bool:
        """Whether its dates hold this one, whatever its weekdays."""
        return (self.first_date or date) <= date <= (self.last_date or date)

    def is_for(self, copies: Sequence[Copy]) -> bool:
        """Whether this is the instruction for that copy, or for that pair of copies."""
        return len(copies) == len(self.copies) and all(map(Copy.resembles, self.copies, copies))


class CopyOrder(Frozen):
    """The instructions that rotate in one client's spots of one length."""

    name: str
    owner: Mapping[str, str] = {}
    """The fields of `Spot` that choose its spots, with their values."""
    instructions: tuple[CopyInstruction, ...] = Field(min_length=1)
    slots: tuple[tuple[str, ...], ...]
    """The id of each of its spots in the log and the bin, or the two ids of each pair."""
    assigned: Mapping[str, tuple[Copy, ...]] = {}
    """The copy that staff have chosen, by a slot's first id."""

    def instruction_for(self, copies: Sequence[Copy], date: dt.date) -> int | None:
        """The index of the instruction towards which an airing counts."""
        rows = enumerate(self.instructions)
        return next((index for index, row in rows if row.is_dated(date) and row.is_for(copies)), None)

    def _owns(self, aired: AiredCopy) -> bool:
        """One commercial may run under several contracts."""
        fields = ((name, getattr(aired, name)) for name in ("deal", "contract", "line"))
        return all(name_key(self.owner.get(name, own)) == name_key(own) for name, own in fields if own)

    def airings_among(self, aired: Iterable[AiredCopy]) -> list[tuple[int, AiredCopy]]:
        """Those that count, each with the index of its instruction. A pair is one."""
        copies = [copy for row in self.instructions for copy in row.copies]
        marks = {name_key(mark) for copy in copies for mark in (copy.code, copy.house_number) if mark}
        named = (one for one in aired if name_key(one.code) in marks or name_key(one.house_number) in marks)
        own, size = list(filter(self._owns, named)), len(self.instructions[0].copies)
        found, at = [], 0
        while at < len(own):
            if (index := self.instruction_for(own[at : at + size], own[at].date)) is not None:
                found.append((index, own[at]))
            at += 1 if index is None else size
        return found
