"""The numbering of items and places that every part of the encoding shares."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import BIN, Constraint, Problem
from traffic_opt_plugins.break_assignment.records import HARD, ILLEGAL, ITEM, MICRO, NOWHERE, PLACE, SEAT

ConstraintT = TypeVar("ConstraintT", bound=Constraint)


def cost_of(penalty: float | None) -> int:
    return HARD if penalty is None else round(penalty * MICRO)


class Draft:
    def __init__(self, problem: Problem) -> None:
        self.problem, log = problem, problem.log
        self.item_number = {item: number for number, item in enumerate(log.item_by_id)}
        self.place_number = {place: number for number, place in enumerate((*log.break_by_id, BIN))}
        self.bin = len(log.breaks)
        self.items = np.zeros(len(self.item_number), ITEM)
        self.items["length"] = [item.length for item in log.item_by_id.values()]
        self.items["paid"] = [item in log.spot_by_id for item in log.item_by_id]
        self.items["home"] = [self.place_number[place] for place in log.place_of.values()]
        self.items["companion"] = np.arange(len(self.items))
        self.seats = np.zeros(len(self.items), SEAT)
        slots = {item: slot for items in log.lineup.values() for slot, item in enumerate(items)}
        self.seats["home_slot"] = [slots[item] for item in log.item_by_id]
        # Ranks follow how far into its break an item was, so a newcomer falls near a vacated place.
        depth = {item: slot / len(brk.items) for brk in log.breaks for slot, item in enumerate(brk.items)}
        self.seats["rank"] = np.argsort(np.argsort([depth.get(i, 0.5) for i in log.item_by_id], stable=True))
        self.seats["key"] = np.random.default_rng(0).integers(1 << 62, size=len(self.items))
        self.places = np.zeros(len(self.place_number), PLACE)
        self.places["capacity"] = ILLEGAL
        self.places["shared_cap"] = NOWHERE

    @property
    def movable(self) -> NDArray[np.bool_]:
        return np.asarray(self.items["choices_stop"] - self.items["choices_start"] > 1)

    def constraints(self, kind: type[ConstraintT]) -> list[ConstraintT]:
        return [constraint for constraint in self.problem.constraints if isinstance(constraint, kind)]

    def numbers(self, items: Iterable[str]) -> list[int]:
        return sorted(self.item_number[item] for item in items)

    def place_numbers(self, places: Collection[str]) -> list[int]:
        return [self.place_number[place] for place in places]

    def pack(self, name: str, owners: Sequence[int] | NDArray[Any], records: NDArray[Any]) -> NDArray[Any]:
        """Sort records by the item that owns them, and tell each item its slice."""
        owned_by = np.asarray(owners, np.int64)
        counts = np.bincount(owned_by, minlength=len(self.items))
        self.items[f"{name}_stop"] = np.cumsum(counts)
        self.items[f"{name}_start"] = np.cumsum(counts) - counts
        return records[np.argsort(owned_by, stable=True)]

    def pack_rows(self, name: str, rows: Sequence[tuple[Any, ...]], dtype: np.dtype[Any]) -> NDArray[Any]:
        """As `pack`, for rows of (owner, the record's fields...)."""
        return self.pack(name, [row[0] for row in rows], np.array([row[1:] for row in rows], dtype))
