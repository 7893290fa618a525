"""Which instructions cannot be met together, in words for staff."""

from collections.abc import Iterable, Mapping, Sequence

from traffic_opt_plugins.isci_rotation.filling import Filling
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def named(flight: Flight, indexes: Iterable[int]) -> str:
    rows = (flight.rows[index] for index in sorted(indexes))
    return " and ".join(f"{row.name} ({row.source})" if row.source else row.name for row in rows)


def _hall(
    flight: Flight, slots: Sequence[Slot], least: Mapping[int, int], most: Mapping[int, int]
) -> str | None:
    """By Hall's theorem, either some instructions have too few slots, or some slots too few airings."""
    filling, noun = Filling(flight.choices[slot] for slot in slots), flight.slot_noun
    for index, wanted in least.items():
        if filling.add(index, wanted) < wanted:
            rivals, room = filling.rivals(index)
            airings = counted(sum(least[one] for one in rivals), "airing")
            return f"{airings} of {named(flight, rivals)} must be today, with {counted(room, noun)} to use"
    for index in range(len(flight.rows)):
        filling.add(index, most.get(index, len(slots)) - least.get(index, 0))
    if not filling.free.total():
        return None
    indexes, room = filling.starved()
    airings = counted(sum(most[one] for one in indexes), "airing")
    return f"{counted(room, noun)} can take only {named(flight, indexes)}, with {airings} left"


def _unwritable(flight: Flight) -> str | None:
    """Automation plays by house number, so new copy must bring one wherever the log has them."""
    held = [copy for slot in flight.open for copy in flight.validity.held(slot)]
    field = "house_number" if any(copy.house_number for copy in held) else "code"
    offered = {index for slot in flight.open for index in flight.choices[slot]}
    lacking = [one for one in offered if not all(getattr(copy, field) for copy in flight.rows[one].copies)]
    if lacking and any(copy.mark for copy in held):
        return f"no {field.replace('_', ' ')} is given for {named(flight, lacking)}"
    return None


def conflict(flight: Flight) -> str | None:
    """A fault of the rows themselves. A flight with other days does its best, and has `shortfalls`."""
    if not flight.open:
        return None
    if lacking := _unwritable(flight):
        return lacking
    if not (flight.counted and flight.is_all_in_this_log):
        return None
    last_chance = {index: need for index, need in flight.needs.items() if index not in flight.later}
    return _hall(flight, flight.open, last_chance, flight.needs)
