"""A day's rows as items, with their ids."""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache
from itertools import pairwise
from typing import Any

from traffic_opt.api import BIN, DAY, Filler, FixedItem, Item, Spot, Ticks, name_key
from traffic_opt.tables import Row
from traffic_opt_adapters.spot_table.cells import length_in
from traffic_opt_adapters.spot_table.days import Day
from traffic_opt_adapters.spot_table.headings import STAMP
from traffic_opt_adapters.spot_table.settings import Settings

ITEM_FIELDS = ("title", "house_number")
SPOT_FIELDS = ("advertiser", "brand", "category", "contract", "line", "copy_code")
_SOLD_POSITIONS = {"first": frozenset({1}), "last": frozenset({-1})}
_LOCKED = ("locked*", "lock", "fixed*", "frozen*", "dnm", "*do not move*", "* locked")
SPONSOR_FIELDS = ("advertiser", "brand", "contract")


@dataclass(eq=False)
class Event:
    row: Row
    kind: str
    start: Ticks
    length: Ticks
    program: str
    label: str
    """Its value of `break`."""
    id: str = ""
    name: str = ""
    """Its id in the table, or one made from what it is. Twins share it."""
    after_program: bool = False
    """The row before it is a program segment."""

    @property
    def end(self) -> Ticks:
        return self.start + self.length

    def item(self) -> Item:
        row = self.row
        fields: dict[str, Any] = {"id": self.id, "length": self.length, "extra": row.extra()}
        fields |= {"title": row.text("title"), "house_number": row.id("house_number")}
        if self.kind != "commercial":
            # A billboard's sponsor, so that the sponsor's spot can be kept with it.
            fields["extra"] |= {name: row.text(name) for name in SPONSOR_FIELDS if row.text(name)}
            return (Filler if self.kind == "filler" and not is_locked(row) else FixedItem)(**fields)
        if not 0 <= (rate := row.number("rate") or 0) <= 1e10:
            raise row.error("rate", "is not the price of a spot")
        fields["positions"] = _SOLD_POSITIONS.get(name_key(row.text("position")), frozenset())
        return Spot(
            **fields, **{name: row.text(name) for name in SPOT_FIELDS}, rate=rate, locked=is_locked(row)
        )


@lru_cache(maxsize=4096)
def matches(text: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name_key(text), name_key(pattern)) for pattern in patterns)


def is_locked(row: Row) -> bool:
    status = row.text("status")
    return matches(status, _LOCKED) and not matches(status, ("not *",))


def kind_of(row: Row, settings: Settings) -> str:
    if "kind" not in row.table.columns:
        return "commercial"
    text = row.text("kind")
    kinds = ("fixed", "commercial", "filler", "program")
    return next((kind for kind in kinds if matches(text, getattr(settings, kind))), "fixed")


def _exact_length(row: Row) -> Ticks:
    length = length_in(row, "length")
    return row.need(row.length, "length") if length is None else length


def read_events(
    day: Day, settings: Settings, length_of: Callable[[Row], Ticks] = _exact_length
) -> list[Event]:
    """The items of a day, in airing order."""
    events: list[Event] = []
    for row, _, clock in day.rows:
        start, kind = day.day.elapsed(clock), kind_of(row, settings)
        if events and start < events[-1].start:
            start = day.day.elapsed(clock, second_pass=True)
        length = 0 if kind == "program" else length_of(row)
        if length > DAY:
            raise row.error("length", "is longer than a day")
        events.append(Event(row, kind, start, length, row.text("program"), row.text("break")))
    events.sort(key=lambda event: event.start)
    showing = ""
    for event in events:
        if event.kind == "program":
            showing = event.program or event.row.text("title")
        event.program = event.program or showing
    for before, event in pairwise(events):
        event.after_program = before.kind == "program"
    events = [event for event in events if event.kind != "program"]
    for event in events:
        event.name = event.row.text(STAMP) or event.row.id("id") or _made_up_name(day, event)
    for event, name in zip(events, numbered([event.name for event in events]), strict=True):
        event.id = name
    return events


def _made_up_name(day: Day, event: Event) -> str:
    likeness = [day.day.date.isoformat(), event.kind, event.length]
    table = event.row.table
    # Stored proposals hold these names, so a heading that was learned later must not change them.
    likeness += (
        "" if table.columns.get(name) in table.others else event.row.text(name)
        for name in ("channel", *ITEM_FIELDS, *SPOT_FIELDS)
    )
    return "s" + hashlib.sha256(repr(likeness).encode()).hexdigest()[:8]


def numbered(names: Sequence[str]) -> list[str]:
    """The names made unique: the second `a` is `a#2`."""
    taken, counts, unique = {BIN}, Counter[str](), []
    for name in names:
        candidate = name
        while candidate in taken:
            counts[name] += 1
            candidate = f"{name}#{counts[name] + 1}"
        taken.add(candidate)
        unique.append(candidate)
    return unique
