"""A day's rows as items, with their ids, and the breaks that they form."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import Any

from traffic_opt.api import BIN, DAY, Filler, FixedItem, Item, Spot, Ticks, name_key
from traffic_opt.tables import Row
from traffic_opt_adapters.spot_table.days import Day
from traffic_opt_adapters.spot_table.settings import STAMP, Settings

ITEM_FIELDS = ("title", "house_number")
SPOT_FIELDS = ("advertiser", "brand", "category", "contract", "line", "copy_code")


@dataclass(eq=False)
class Event:
    row: Row
    kind: str
    start: Ticks
    length: Ticks
    program: str
    id: str = ""
    name: str = ""
    """Its id in the table, or one made from what it is. Twins share it."""

    @property
    def end(self) -> Ticks:
        return self.start + self.length

    def item(self) -> Item:
        row = self.row
        fields: dict[str, Any] = {"id": self.id, "length": self.length, "extra": row.extra()}
        fields |= {"title": row.text("title"), "house_number": row.id("house_number")}
        if self.kind != "commercial":
            return (Filler if self.kind == "filler" else FixedItem)(**fields)
        if not 0 <= (rate := row.number("rate") or 0) <= 1e10:
            raise row.error("rate", "is not the price of a spot")
        return Spot(**fields, **{name: row.text(name) for name in SPOT_FIELDS}, rate=rate)


def matches(text: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(name_key(text), name_key(pattern)) for pattern in patterns)


def _kind(row: Row, settings: Settings) -> str:
    if "kind" not in row.table.columns:
        return "commercial"
    text = row.text("kind")
    kinds = ("fixed", "commercial", "filler", "program")
    return next((kind for kind in kinds if matches(text, getattr(settings, kind))), "fixed")


def read_events(day: Day, settings: Settings) -> list[Event]:
    """The items of a day, in airing order."""
    events: list[Event] = []
    for row, _, clock in day.rows:
        start, kind = day.day.elapsed(clock), _kind(row, settings)
        if events and start < events[-1].start:
            start = day.day.elapsed(clock, second_pass=True)
        length = 0 if kind == "program" else row.need(row.length, "length")
        if length > DAY:
            raise row.error("length", "is longer than a day")
        events.append(Event(row, kind, start, length, row.text("program")))
    events.sort(key=lambda event: event.start)
    showing = ""
    for event in events:
        if event.kind == "program":
            showing = event.program or event.row.text("title")
        event.program = event.program or showing
    events = [event for event in events if event.kind != "program"]
    for event in events:
        event.name = event.row.text(STAMP) or event.row.id("id") or _made_up_name(day, event)
    for event, name in zip(events, numbered([event.name for event in events]), strict=True):
        event.id = name
    return events


def _made_up_name(day: Day, event: Event) -> str:
    likeness = [day.day.date.isoformat(), event.kind, event.length]
    likeness += map(event.row.text, ("channel", *ITEM_FIELDS, *SPOT_FIELDS))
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


def gives_break_starts(events: Sequence[Event]) -> bool:
    """Whether each row has its break's start, not its own."""
    pairs = [(one, two) for one, two in pairwise(events) if _label(one) and _label(one) == _label(two)]
    abutting = any(one.length and one.end == two.start for one, two in pairs)
    return not abutting and any(one.length and one.start == two.start for one, two in pairs)


def _label(event: Event) -> str:
    return event.row.text("break")


def find_breaks(day: Day, events: Sequence[Event]) -> dict[str, list[Event]]:
    """Runs of items by break id. A gap ends a run, so that no move can shift the gap."""
    shared = gives_break_starts(events)
    runs: list[list[Event]] = []
    for event in events:
        last = runs[-1][-1] if runs else None
        if last and _label(last) == _label(event) and event.start == (last.start if shared else last.end):
            runs[-1].append(event)
        else:
            runs.append([event])
    counts = Counter(_label(run[0]) for run in runs)
    names = [
        label if (label := _label(run[0])) and counts[label] == 1 else day.day.label(run[0].start)
        for run in runs
    ]
    return dict(zip(numbered(names), runs, strict=True))
