"""From each order's flight to a sequence problem, and from its answer to copy for today's spots."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from traffic_opt.api import Budget, Copy, Log, Note, Rotation
from traffic_opt_plugins.isci_rotation.conflicts import conflict
from traffic_opt_plugins.isci_rotation.filling import Filling, Kind
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot, flights
from traffic_opt_plugins.isci_rotation.shares import whole_flight
from traffic_opt_plugins.isci_rotation.solver import solve

HORIZON = 60
"""Slots before and after today's that are put in order with them. The figures are the whole flight's."""


def _paced(filling: Filling, slots: Sequence[Kind], number: int) -> Counter[int]:
    """The airings in the first `number` slots, if each instruction goes evenly and the rest still fits."""
    left, room = filling.totals, Counter(index for kind in slots for index in kind)
    credit, taken = defaultdict[int, float](float), Counter[int]()
    for kind in slots[:number]:
        rates = {index: left[index] / room[index] for index in sorted(kind) if left[index]}
        for index, rate in rates.items():
            credit[index] += rate / sum(rates.values())
        most_due = sorted(rates, key=credit.__getitem__, reverse=True)
        chosen = next(index for index in most_due if filling.take(kind, index))
        credit[chosen] -= 1
        left[chosen] -= 1
        taken[chosen] += 1
        room.subtract(kind)
    return taken


def _rotated(flight: Flight, effort: float) -> dict[Slot, int]:
    future, filling = whole_flight(flight)
    choosing = {slot: flight.choices[slot] for slot in flight.open}
    counts = _paced(filling, [*choosing.values(), *future], len(choosing) + HORIZON)
    # Each entry is a slot of today's or None, what it has now, and what it may take if it is open.
    line: list[tuple[Slot | None, int | None, Kind | None]] = [
        *((None, index, None) for index, _ in flight.past[-HORIZON:]),
        *((slot, flight.held(slot), choosing.get(slot)) for slot in flight.slots),
        *((None, None, kind) for kind in future[:HORIZON]),
    ]
    line = [entry for entry in line if entry[1:] != (None, None)]  # kept copy that is no part of the order
    counts.update(now for _, now, kind in line if kind is None and now is not None)
    allowed = [frozenset(str(index) for index in kind or (now,) if index in counts) for _, now, kind in line]
    rotation = Rotation({str(index): number for index, number in counts.items()}, allowed)
    found = solve(rotation, [None if now is None else str(now) for _, now, _ in line], effort)
    return {
        slot: int(code) for (slot, _, kind), code in zip(line, found.sequence, strict=True) if slot and kind
    }


def new_copy(log: Log, keep: frozenset[str], budget: Budget, effort: float) -> dict[str, Copy]:
    copies: dict[str, Copy] = {}
    for flight in (flight for flight in flights(log, keep) if flight.open):
        if cause := conflict(flight):  # the pre-check found none, so refusals or the lock-out brought it
            name = flight.order.name
            budget.notes.append(
                Note.warning(f"the copy of {name} is valid, but misses its figures: {cause}.")
            )
        for slot, index in _rotated(flight, effort if budget.remaining() else 0).items():
            copies.update(zip(slot, flight.rows[index].copies, strict=True))
    return copies
