"""The week, its shows, a grid, the restrictions on it and the scores that judge it."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
CHANNEL = "channel.invalid"


def clock(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}"


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


class Slot(NamedTuple):
    day: int
    """0 is Monday."""
    minute: int
    """After the midnight that begins `day`. The small hours that end a broadcast day are 1440 and more."""

    def after(self, minutes: int) -> "Slot":
        return Slot(self.day, self.minute + minutes)

    def __str__(self) -> str:
        return f"{DAYS[self.day]} {clock(self.minute)}"


@dataclass(frozen=True)
class Week:
    slots: tuple[Slot, ...]
    """In order of time. Days may differ in their hours, and may have gaps. No show runs into the next day."""
    slot_minutes: int = 30

    @cached_property
    def _open(self) -> frozenset[Slot]:
        return frozenset(self.slots)

    def covered(self, start: Slot, minutes: int) -> list[Slot]:
        return [start.after(offset) for offset in range(0, minutes, self.slot_minutes)]

    def fits(self, start: Slot, minutes: int) -> bool:
        return self._open.issuperset(self.covered(start, minutes))

    def starts(self, minutes: int) -> list[Slot]:
        """Every slot at which a show of this length ends within the week's hours."""
        return [slot for slot in self.slots if self.fits(slot, minutes)]


@dataclass(frozen=True)
class Show:
    name: str
    """No two shows share one."""
    minutes: int
    """A multiple of the week's `slot_minutes`."""
    kind: str = ""
    """Its type, such as news or comedy."""
    airings: int = 1
    """The most times that it airs in a week. A strip raises this to the number of its days."""
    facts: Mapping[str, float] = field(default_factory=dict, compare=False)
    """What scores are made from, such as `attractiveness` and `cost`."""
    version_of: str = ""
    """The title, where a listing has it at several lengths and this is not the usual one."""

    @property
    def title(self) -> str:
        return self.version_of or self.name


class Placement(NamedTuple):
    show: str
    start: Slot


Grid = tuple[Placement, ...]

WrittenKind = Literal["airs", "fixed", "limited", "barred", "reserved", "together", "order", "strip"]
RestrictionKind = WrittenKind | Literal["stripped", "strips", "steady"]


@dataclass(frozen=True)
class Restriction:
    """One line of the director's wishes, priced as one and named as one in a conflict.

    airs      each of `shows` airs
    fixed     each of `shows` airs, starting at one of `slots`
    limited   `shows` start only at `slots`, if they air (allowed starts)
    barred    no part of `shows` is on in `slots`
    reserved  no show but `shows` starts at `slots`, and no other runs through them
    together  `shows` air back to back in any order, or none of them airs
    order     `shows` air back to back in this order, or none of them airs
    strip     each of `shows` airs at one time on all of `days` and nowhere else, or not at all

    These come from the settings:

    stripped  all but `count` airings of each of `shows` are in strips, at one time or more, across `days`
    strips    strips of `shows` fill at least `count` slots on each of `days`
    steady    no more than `count` of today's airings are moved or dropped
    """

    name: str
    """As the director would know it, such as `restrictions.csv row 3: hour shows start on the hour`."""
    kind: RestrictionKind
    shows: tuple[str, ...]
    slots: frozenset[Slot] = frozenset()
    days: tuple[int, ...] = (0, 1, 2, 3, 4)
    count: int = 0

    @property
    def is_inferred(self) -> bool:
        """It follows from today's grid, and gives way to the restrictions and to shows that are fixed."""
        return self.kind in ("stripped", "strips", "steady")


@dataclass(frozen=True)
class Scores:
    """One objective. A grid scores the values of its placements plus the effects of its adjacent pairs."""

    values: Mapping[Placement, float]
    """The whole show's value, for each show at each of `week.starts(show.minutes)`."""
    lead_ins: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By (earlier, later): what is added when the later show starts as the earlier one ends."""
    unit: str = "rating points"
    """`rating points`, `dollars` or `points`."""
    lead_in_scale: Mapping[Slot, float] = field(default_factory=dict)
    """Multiplies the effect, by the later show's start, as where a point's price varies. Otherwise 1."""
    costs: Mapping[str, float] = field(default_factory=dict)
    """By show: the cost of an airing that `values` has taken off already. Ratings noise leaves it alone."""

    def lead_in(self, earlier: str, later: str, start: Slot) -> float:
        return self.lead_ins.get((earlier, later), 0.0) * self.lead_in_scale.get(start, 1.0)


class Calendar(NamedTuple):
    """What turns a grid's weekdays into a listing's dates."""

    monday: dt.date | None = None
    """None for the coming week."""
    zone: dt.tzinfo = dt.UTC
    channel: str = CHANNEL
    name: str = ""


@dataclass(frozen=True)
class Case:
    week: Week
    shows: tuple[Show, ...]
    today: Grid = ()
    edited: Grid | None = None
    restrictions: tuple[Restriction, ...] = ()
    objective: str = "ratings"
    notes: tuple[str, ...] = ()
    """What the director should know of how the tables were read."""
    calendar: Calendar = field(default_factory=Calendar)

    @cached_property
    def show(self) -> Mapping[str, Show]:
        return {show.name: show for show in self.shows}

    def end(self, placement: Placement) -> Slot:
        return placement.start.after(self.show[placement.show].minutes)

    def most_airings(self, name: str) -> int:
        strips = [len(rule.days) for rule in self.restrictions if rule.kind == "strip" and name in rule.shows]
        return max([self.show[name].airings, *strips])
