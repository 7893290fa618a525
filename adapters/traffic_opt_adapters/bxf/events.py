"""The events of a schedule: their fields, their kinds and their ids."""

import uuid
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Literal

from traffic_opt.api import BIN, Ticks, name_key
from traffic_opt_adapters.bxf.document import Element, child, is_true, local_name, name_of, parent_of, text_of
from traffic_opt_adapters.bxf.settings import Recognizer, Settings

Kind = Literal["commercial", "filler", "fixed", "program", "marker", "secondary", "standby", "note"]
BREAK_HEADER = "Primary-BreakHeader"

_ID_SPACE = uuid.UUID("5d0c7c0e-6f0b-4c58-9a53-7b1f4f3f8a21")
_PAID = {"commercial", "general", "direct response", "trade/barter", "double barter", "optional barter"}
_PAID |= {"fee spot", "cm", "com", "comm", "spot"}
UNPAID = {"promo", "psa", "filler", "fill", "fi", "pr", "pro", "ps"}
_SOLD = {"", "standard", "bookend", "piggyback"}
_STAYS = {"billboard", "bb", "id", "ident", "paid program"}
_BACKUPS = ("AlternateEvent", "ReplacementScheduledEvent")


def made_up_id(name: str) -> str:
    return uuid.uuid5(_ID_SPACE, name).urn


def _is_under(element: Element, names: Sequence[str]) -> bool:
    for name in reversed(names):
        if (parent := element.getparent()) is None or name_of(parent) != name:
            return False
        element = parent
    return True


@dataclass(eq=False)
class Event:
    data: Element
    kind: Kind = "note"
    id: str = ""
    """Unique among the schedule's items, unlike `file_id`."""
    start: Ticks = 0
    length: Ticks = 0
    end: Ticks = 0
    secondaries: list["Event"] = field(default_factory=list)
    """The secondary and standby events that move with it."""
    stays: str = ""
    """Why it keeps its exact start, if it must."""

    def stay(self, why: str) -> None:
        self.stays = self.stays or why

    @cached_property
    def alternates(self) -> list["Event"]:
        """The backups inside its own data."""
        return [Event(data) for data in self.data.iterdescendants("{*}AlternateEvent")]

    @cached_property
    def node(self) -> Element:
        """The ScheduledEvent or ScheduleElements that holds the event and its content."""
        return parent_of(self.data)

    @cached_property
    def _by_name(self) -> dict[str, list[Element]]:
        found: dict[str, list[Element]] = {}
        for part in [self.data] if name_of(self.data) == "AlternateEvent" else self.node:
            if name_of(part) not in ("ScheduleElements", "Format"):
                for element in part.iter("{*}*"):
                    found.setdefault(local_name(element.tag), []).append(element)
        # What airs in its stead has an advertiser, a contract and rules of its own.
        backups = [one for name in _BACKUPS for one in found.get(name, ()) if one is not self.data]
        if theirs := {element for backup in backups for element in backup.iterdescendants()}:
            return {name: [one for one in same if one not in theirs] for name, same in found.items()}
        return found

    def all(self, *names: str) -> list[Element]:
        """The elements whose path ends in these names."""
        found = self._by_name.get(names[-1], []) if names else [self.data]
        if found and len(names) > 1:
            return [one for one in found if _is_under(one, names[:-1])]
        return found

    def values(self, path: str) -> list[str]:
        *names, last = path.split("/")
        if last.startswith("@"):
            return [value.strip() for one in self.all(*names) if (value := one.get(last[1:]))]
        return [text for one in self.all(*names, last) if (text := text_of(one))]

    def value(self, *paths: str) -> str:
        for path in paths:
            if path.isalpha():  # nearly every call, so it is kept quick
                for element in self._by_name.get(path, ()):
                    if text := text_of(element):
                        return text
            elif values := self.values(path):
                return values[0]
        return ""

    def flag(self, name: str) -> bool:
        return is_true(self.value(name))

    def matches(self, recognizer: Recognizer) -> bool:
        return bool(recognizer) and any(
            fnmatchcase(name_key(value), name_key(pattern))
            for path, patterns in recognizer.items()
            for value in self.values(path)
            for pattern in patterns
        )

    @cached_property
    def start_element(self) -> Element | None:
        return child(self.data, "StartDateTime")

    @cached_property
    def end_element(self) -> Element | None:
        return child(self.data, "LengthOption", "EndDateTime")

    @cached_property
    def duration_element(self) -> Element | None:
        return child(self.data, "LengthOption", "Duration")

    @cached_property
    def file_id(self) -> str:
        return text_of(child(self.data, "EventId", "EventId"))

    @property
    def type(self) -> str:
        return self.data.get("eventType", "")

    @property
    def element_id(self) -> str:
        return text_of(child(self.data, "PrimaryEvent", "PrimaryElementId"))

    @property
    def is_item(self) -> bool:
        return self.kind in ("commercial", "filler", "fixed")

    @property
    def airs(self) -> bool:
        return self.is_item or self.kind == "program"

    @property
    def is_sold(self) -> bool:
        return bool(self.all("SalesContract") or self.value("AdvertiserName"))

    @property
    def has_content(self) -> bool:
        return self.is_sold or bool(self.all("ContentId"))

    @cached_property
    def holds_others(self) -> bool:
        """Other primary events are nested in this one, so it cannot move."""
        return any(child(part, "EventData", "PrimaryEvent") is not None for part in self.node)


def kind_of(event: Event, settings: Settings) -> Kind:
    if event.type == "NonPrimary" or child(event.data, "NonPrimaryEvent") is not None:
        return "secondary"
    if event.type in ("Comment", "Macro") or child(event.data, "MacroEvent") is not None:
        return "note"
    if event.type == BREAK_HEADER and not event.has_content:
        return "marker"
    kinds: tuple[Kind, ...] = ("fixed", "commercial", "filler", "program")
    for kind in kinds:
        if event.matches(getattr(settings, kind)):
            return kind
    if child(event.data, "PrimaryEvent", "ProgramEvent") is not None:
        return "program"
    ad_type, spot_type = name_key(event.value("AdType")), name_key(event.value("SpotType"))
    if _STAYS & {ad_type, spot_type}:
        return "fixed"
    # Before 3.0 there is no AdType, and SpotType is the site's own word.
    word = ad_type or spot_type
    if word in UNPAID:
        return "filler"
    return "commercial" if word in _PAID or (word in _SOLD and event.is_sold) else "fixed"


def likeness(event: Event) -> str:
    """What tells an event that has no id from others, wherever it airs."""
    paths = (
        "BillingReferenceCode",
        "HouseNumber",
        "Content/Name",
        "ContractNumber",
        "LineNumber",
        "SpotNumber",
    )
    return repr([event.length, *map(event.value, paths)])


def name_items(items: Sequence[Event]) -> None:
    taken, alike = {BIN}, Counter[str]()
    for event in items:
        name, reference = event.file_id, event.value("BillingReferenceCode")
        if not name:
            alike[likeness(event)] += 1
            name = made_up_id(f"{likeness(event)} {alike[likeness(event)]}")
        elif reference and name == made_up_id(reference):
            name = reference  # a spot that came from the bin keeps the id that it had there
        event.id, count = name, 1
        while event.id in taken:
            count += 1
            event.id = f"{name}#{count}"
        taken.add(event.id)
