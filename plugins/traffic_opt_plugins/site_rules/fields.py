"""The fields that a rule may name: those of spots and their deals, and of breaks and their programs."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, partial
from typing import Any, Literal

from traffic_opt.api import SECOND, Break, Log, Site, Spot, name_key
from traffic_opt.tables import normal_demo

Kind = Literal["text", "number", "flag", "date", "time", "weekday", "own"]
Values = tuple[Any, ...]
"""What one spot or break has in a field. A blank has none, and a list has several."""
OWNERS = ("deal", "program", "audience")

_SPOT: Mapping[Kind, str] = {
    "text": "id title house_number deal advertiser brand category contract line reference copy_code "
    "programs barred_programs sold_as",
    "number": "rate priority positions",
    "flag": "locked hard_start no_rival_adjacent",
}
_DEAL: Mapping[Kind, str] = {
    "text": "demo",
    "number": "cpm cpp universe weight guarantee delivered units units_aired",
    "flag": "guaranteed",
    "date": "first_date last_date delivered_through",
}


class UnusableError(ValueError):
    """The rule is well written, but this log does not have what it needs."""


def field_key(name: str) -> str:
    """As in the order files' headings, case, spaces and underscores do not count."""
    owner, dot, rest = name_key(name).partition(".")
    if dot and owner == "audience":
        rest = name_key(normal_demo(rest))
    if dot and owner in OWNERS:
        return f"{owner}.{re.sub(r'[ _.:*?-]+', '', rest)}"
    return re.sub(r"[ _.:*?-]+", "", name_key(name))


def _values(value: object) -> Values:
    if isinstance(value, tuple | frozenset):
        return tuple(value)
    return () if value is None or (isinstance(value, str) and not value.strip()) else (value,)


@dataclass
class Field:
    name: str
    kind: Kind
    things: Mapping[str, Any]
    read: Callable[[Any], object]
    absent: bool = False
    """The settings declare it, but today's files do not have it."""

    @cached_property
    def ids_by_values(self) -> dict[Values, list[str]]:
        """A condition is tested once for each distinct value, not once for each spot."""
        found: dict[Values, list[str]] = {}
        for name, thing in self.things.items():
            found.setdefault(_values(self.read(thing)), []).append(name)
        return found


@dataclass
class Fields:
    """The fields of a log's spots, or of its breaks."""

    noun: str
    things: Mapping[str, Any]
    known: dict[str, Field] = field(default_factory=dict)

    def add(self, name: str, kind: Kind, read: Callable[[Any], object], *, absent: bool = False) -> None:
        self.known.setdefault(field_key(name), Field(name, kind, self.things, read, absent))

    def add_own(self, prefix: str, columns: Callable[[Any], Mapping[str, str]], blank: Iterable[str]) -> None:
        """Columns that hold several values divide them by semicolons."""

        def read(headings: list[str], thing: object) -> Values:
            cells = (columns(thing).get(heading, "") for heading in headings)
            return tuple(text for cell in cells for part in cell.split(";") if (text := part.strip()))

        spellings: dict[str, list[str]] = {}
        for heading in sorted({name for thing in self.things.values() for name in columns(thing)} | {*blank}):
            spellings.setdefault(field_key(prefix + heading), []).append(heading)
        for headings in spellings.values():
            self.add(prefix + headings[0], "own", partial(read, headings))

    def declare(self, names: Iterable[str], owners: Sequence[str]) -> None:
        for name in names:
            owner, dot, _ = field_key(name).partition(".")
            if not dot or owner in owners:
                self.add(name, "own", lambda _: None, absent=True)

    def suggestion(self, name: str) -> str:
        """Also finds `program.genre` for `genre`."""
        bare = {one.name.rpartition(".")[2].lower(): one.name for one in reversed(self.known.values())}
        names = bare | {one.name.lower(): one.name for one in self.known.values()}
        close = get_close_matches(name.lower(), names, n=1)
        return f" Did you mean {names[close[0]]!r}?" if close else ""


def _attribute(name: str, owner: Callable[[Any], object], thing: object) -> object:
    return getattr(owner(thing), name, None)


def spot_fields(log: Log, declared: Sequence[str]) -> Fields:
    def deal(spot: Spot) -> object:
        return log.deal_by_id.get(spot.deal or "")

    fields = Fields("spot", log.spot_by_id)
    for prefix, table, owner in (("", _SPOT, lambda spot: spot), ("deal.", _DEAL, deal)):
        for kind, names in table.items():
            for name in names.split():
                fields.add(prefix + name, kind, partial(_attribute, name, owner))
    fields.add("length", "number", lambda spot: spot.length / SECOND)
    fields.add("deal.id", "text", lambda spot: spot.deal)
    fields.add_own("", lambda spot: spot.extra, log.own_columns.get("spot", ()))
    fields.add_own("deal.", lambda spot: getattr(deal(spot), "extra", {}), log.own_columns.get("deal", ()))
    fields.declare(declared, ["deal"])
    return fields


def break_fields(log: Log, site: Site, declared: Sequence[str]) -> Fields:
    def audience(demo: str, brk: Break) -> float | None:
        return brk.audience.get(demo)

    fields = Fields("break", log.break_by_id)
    fields.add("id", "text", lambda brk: brk.id)
    fields.add("program", "text", lambda brk: brk.program)
    fields.add("program.name", "text", lambda brk: brk.program)
    fields.add("channel", "text", lambda _: log.channel)
    fields.add("length", "number", lambda brk: brk.length / SECOND)
    fields.add("time", "time", lambda brk: log.day.clock(brk.start))
    fields.add("day", "weekday", lambda brk: log.day.date_at(brk.start).weekday())
    fields.add("date", "date", lambda brk: log.day.date_at(brk.start))
    for demo in sorted({demo for brk in log.breaks for demo in brk.audience}):
        fields.add(f"audience.{demo}", "number", partial(audience, demo))
    fields.add_own("", lambda brk: brk.extra, log.own_columns.get("break", ()))
    fields.add_own("program.", log.program_columns, log.own_columns.get("program", ()))
    fields.declare(declared, ["program", "audience"])
    # Last, so that a site's own column of this name keeps its meaning.
    fields.add("daypart", "text", lambda brk: site.daypart_at(log.day, brk.start))
    return fields
