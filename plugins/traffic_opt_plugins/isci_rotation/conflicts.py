"""Which instructions cannot be met together, in words for staff."""

import math
from collections.abc import Iterable, Mapping, Sequence

from traffic_opt_plugins.isci_rotation.filling import Filling
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot
from traffic_opt_plugins.isci_rotation.shares import owed, plain_quotas

DUST = 1e-6


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _named(flight: Flight, indexes: Iterable[int]) -> str:
    rows = (flight.rows[index] for index in sorted(indexes))
    return " and ".join(f"{row.name} ({row.source})" if row.source else row.name for row in rows)


def _hall(
    flight: Flight, slots: Sequence[Slot], least: Mapping[int, int], most: Mapping[int, int]
) -> str | None:
    """By Hall's theorem, either some instructions have too few slots, or some slots too few airings."""
    filling, noun = Filling(flight.choices[slot] for slot in slots), ("spot", "pair")[len(slots[0]) - 1]
    for index, wanted in least.items():
        if filling.add(index, wanted) < wanted:
            rivals, room = filling.rivals(index)
            airings = _counted(sum(least[one] for one in rivals), "airing")
            return f"{airings} of {_named(flight, rivals)} must be today, with {_counted(room, noun)} to use"
    for index in range(len(flight.rows)):
        filling.add(index, most.get(index, len(slots)) - least.get(index, 0))
    if not filling.free.total():
        return None
    indexes, room = filling.starved()
    airings = _counted(sum(most[one] for one in indexes), "airing")
    return f"{_counted(room, noun)} can take only {_named(flight, indexes)}, with {airings} left"


def _rounded_either_way(flight: Flight, slots: Sequence[Slot], quotas: Mapping[int, float]) -> str | None:
    least = {index: max(0, math.floor(quota + DUST)) for index, quota in quotas.items()}
    most = {index: max(0, math.ceil(quota - DUST)) for index, quota in quotas.items()}
    return _hall(flight, slots, least, most)


def _unwritable(flight: Flight) -> str | None:
    """Automation plays by house number, so new copy must bring one wherever the log has them."""
    held = [copy for slot in flight.open for copy in flight.validity.held(slot)]
    field = "house_number" if any(copy.house_number for copy in held) else "code"
    offered = {index for slot in flight.open for index in flight.choices[slot]}
    lacking = [one for one in offered if not all(getattr(copy, field) for copy in flight.rows[one].copies)]
    if lacking and any(copy.mark for copy in held):
        return f"no {field.replace('_', ' ')} is given for {_named(flight, lacking)}"
    return None


def conflict(flight: Flight) -> str | None:
    """Only what is certain counts. What a later day may still put right does not."""
    if not flight.open:
        return None
    if lacking := _unwritable(flight):
        return lacking
    if flight.counted:
        last_chance = {index: need for index, need in flight.needs.items() if index not in flight.later}
        return _hall(flight, flight.open, last_chance, flight.needs)
    free = [slot for slot in flight.open if slot[0] not in flight.order.assigned]
    if flight.days_to_come or not free or not _rounded_either_way(flight, flight.open, owed(flight, [])):
        return None
    # What has aired, and what staff have assigned, may be past making up for. That is no fault of the rows.
    return _rounded_either_way(flight, free, plain_quotas(flight, free))
