"""From each order's flight to a sequence problem, and from its answer to copy for today's spots."""

from collections import Counter
from collections.abc import Mapping, Sequence

from traffic_opt.api import Budget, Copy, Log, Note, Rotation
from traffic_opt_plugins.isci_rotation.conflicts import conflict
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot, flights
from traffic_opt_plugins.isci_rotation.pacing import todays_part
from traffic_opt_plugins.isci_rotation.shares import Allotment
from traffic_opt_plugins.isci_rotation.shortfalls import shortfalls
from traffic_opt_plugins.isci_rotation.slot_forecast import SlotForecast
from traffic_opt_plugins.isci_rotation.solver import solve

LOOK_BACK = 60
"""The airings before today's from which the spacing goes on."""
MOST_SEARCHES = 6


def _steady(
    rotation: Rotation, current: Sequence[str | None], effort: float, gaps: Mapping[str, float]
) -> Sequence[str]:
    """An unproved sequence may improve when the search starts from it, as a second rotation's would."""
    for _ in range(MOST_SEARCHES):
        found = solve(rotation, current, effort, gaps)
        if found.exact or not effort or tuple(found.sequence) == tuple(current):
            break
        current = found.sequence
    return found.sequence


def _rotated(flight: Flight, effort: float) -> dict[Slot, int]:
    pace, airings = todays_part(Allotment(SlotForecast(flight), flight.open_days))
    is_open = set(flight.open)
    held = {slot: flight.held(slot) for slot in flight.slots}
    # Kept copy that is no part of the order takes no slot.
    slots = [slot for slot in flight.slots if slot in is_open or held[slot] is not None]
    kept = Counter(index for slot in slots if slot not in is_open and (index := held[slot]) is not None)
    aired = [index for index, one in flight.elsewhere if one.date <= flight.log.day.date][-LOOK_BACK:]
    today = airings + kept
    choices = [flight.choices[slot] & today.keys() if slot in is_open else {held[slot]} for slot in slots]
    rotation = Rotation(
        {str(index): number for index, number in (today + Counter(aired)).items()},
        [frozenset(map(str, allowed)) for allowed in (*({index} for index in aired), *choices)],
    )
    # The paper's N/n is of the whole flight, which is too long a gap for copy that has only some of its days.
    gaps = {str(index): len(slots) / max(pace.get(index, 0) + kept[index], 1 / LOOK_BACK) for index in today}
    current = [None if index is None else str(index) for index in (*aired, *map(held.get, slots))]
    sequence = _steady(rotation, current, effort, gaps)[len(aired) :]
    return {slot: int(code) for slot, code in zip(slots, sequence, strict=True) if slot in is_open}


def _lost_by_keeping(flight: Flight, free: Flight) -> str | None:
    """The pre-check knows nothing of refusals and the lock-out, so what they cost is said here."""
    if len(flight.open) == len(free.open):
        return conflict(flight)
    known = shortfalls(free)
    return conflict(flight) or "; ".join(w for at, w in shortfalls(flight).items() if at not in known) or None


def new_copy(log: Log, keep: frozenset[str], budget: Budget, effort: float) -> dict[str, Copy]:
    copies: dict[str, Copy] = {}
    for flight, free in zip(flights(log, keep), flights(log), strict=True):
        if not flight.open:
            continue
        if cause := _lost_by_keeping(flight, free):
            name = flight.order.name
            budget.notes.append(
                Note.warning(f"the copy of {name} is valid, but misses its figures: {cause}.")
            )
        for slot, index in _rotated(flight, effort if budget.remaining() else 0).items():
            copies.update(zip(slot, flight.rows[index].copies, strict=True))
    return copies
