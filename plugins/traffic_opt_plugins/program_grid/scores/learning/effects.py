"""What a rating is made of. The effects multiply, so their logarithms add."""

import datetime as dt
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from traffic_opt.api import name_key
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES
from traffic_opt_plugins.program_grid.model import Show, Slot

HALF_HOUR = 30
SATURDAY = 5
SPREADS = {
    "hour": 0.5,
    "half hour": 0.05,
    "day": 0.1,
    "weekend hour": 0.1,
    "day and hour": 0.05,
    "type": 0.15,
    "type at the time": 0.05,
    "show": 0.25,
    "show at the time": 0.08,
    "show in the month": 0.05,
    "week": 0.05,
}
"""For each family of effects, a first guess at how far its members differ. The history soon overrules it."""


class Effect(NamedTuple):
    family: str
    member: Hashable = None


LEVEL, APPEAL = Effect("level"), Effect("attractiveness")
LEAD_STRENGTH, LEAD_ALIKE = Effect("lead-in's strength"), Effect("lead-in of the same type")
OPPOSITE_ALIKE, OPPOSITE_STRENGTH = Effect("competitor of the same type"), Effect("competitors' strength")
SLOPES = {
    LEVEL: 10.0,
    APPEAL: 0.1,
    LEAD_STRENGTH: 0.3,
    LEAD_ALIKE: 0.1,
    OPPOSITE_ALIKE: 0.15,
    OPPOSITE_STRENGTH: 0.3,
}
"""The effects that stand alone, and how large each could plausibly be."""
Terms = list[tuple[Effect, float]]


def _hour(slot: Slot) -> int:
    return slot.minute % DAY_MINUTES // 60


def slot_terms(slot: Slot) -> Terms:
    hour = _hour(slot)
    effects = [
        LEVEL,
        Effect("hour", hour),
        Effect("half hour", slot.minute % DAY_MINUTES // HALF_HOUR),
        Effect("day", slot.day),
        Effect("weekend hour", (slot.day >= SATURDAY, hour)),
        Effect("day and hour", (slot.day, hour)),
    ]
    return [(effect, 1.0) for effect in effects]


def show_terms(show: Show, usual_appeal: float, months_ago: int | None) -> Terms:
    """A show's strength is its type's, its attractiveness, and what is its own.

    That changes by the month, since a serial builds and a rerun is not the first run.
    """
    title, kind = name_key(show.title), name_key(show.kind)
    return [
        (Effect("show", title), 1.0),
        (Effect("show in the month", (title, months_ago)), float(months_ago is not None)),
        (Effect("type", kind), float(bool(kind))),
        (APPEAL, show.facts.get("attractiveness", usual_appeal) - usual_appeal),
    ]


def suit_terms(title: str, kind: str, slot: Slot) -> Terms:
    """How well a time suits a show, as a cartoon suits six o'clock. It does not travel with the show."""
    weekend, hour = slot.day >= SATURDAY, _hour(slot)
    return [
        (Effect("show at the time", (title, weekend, hour)), 1.0),
        (Effect("type at the time", (kind, weekend, hour // 3)), float(bool(kind))),
    ]


def week_effect(monday: dt.date | None) -> Effect:
    return Effect("week", monday)


def are_alike(earlier: Show, later: Show) -> bool:
    if earlier.kind and later.kind:
        return name_key(earlier.kind) == name_key(later.kind)
    return name_key(earlier.title) == name_key(later.title)


def half_hours(start: Slot, minutes: int) -> Iterator[tuple[Slot, int]]:
    """The half hours of the clock that an airing covers, and its minutes in each."""
    end = start.minute + minutes
    for first in range(start.minute - start.minute % HALF_HOUR, end, HALF_HOUR):
        yield Slot(start.day, first), min(end, first + HALF_HOUR) - max(start.minute, first)
