"""Keeps spots from moving to where they would have no valid copy."""

from collections.abc import Iterator

from traffic_opt.api import Blackout, CopyValidity, Log, OnlyIn
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot, flights
from traffic_opt_plugins.isci_rotation.shares import adds_up

RULE = "copy"
REMEDY = "Move the spot, or give it copy that may air there."


def reach(flight: Flight, slot: Slot) -> frozenset[str]:
    """The breaks in which a slot has valid copy."""
    assigned = flight.order.assigned.get(slot[0])
    rows = (row for row in flight.rows if assigned is None or row.is_for(assigned))
    return frozenset[str]().union(*map(flight.validity.breaks_for, rows))


def barred_copy(validity: CopyValidity) -> Iterator[tuple[Blackout, list[str], frozenset[str]]]:
    """Copy that has a blackout and no instruction: its spots, and the breaks that are left to them."""
    log = validity.log
    alike: dict[tuple[str, str], list[str]] = {}
    for spot in log.spots if log.blackouts else ():
        if validity.slot_of(spot.id) is None:
            alike.setdefault((spot.copy_code, spot.house_number), []).append(spot.id)
    for spots in alike.values():
        own = [out for out in log.blackouts if out.resembles(log.spot_by_id[spots[0]].own_copy)]
        if own := [out for out in own if any(map(out.covers, log.breaks))]:
            yield own[0], spots, frozenset(b.id for b in log.breaks if not any(out.covers(b) for out in own))


def _limits_of(flight: Flight) -> Iterator[tuple[str, frozenset[str], Slot]]:
    name, rows = flight.order.name, flight.rows
    # If no slot loses a choice, figures that could be met before the moves can be met after them.
    has_figures = bool(flight.counted) or any(
        adds_up(flight, rows) for rows in (flight.available, flight.dated(flight.today), flight.shared)
    )
    spare = len(flight.order.slots) if flight.shared else sum(flight.needs.values()) - len(flight.open)
    for slot in flight.order.slots:
        if not (breaks := reach(flight, slot)):
            continue  # a fault of the pre-check
        yield f"{name} airs only where it has valid copy", breaks, slot
        if slot not in flight.choices:
            spare -= 1
            if spare < 0:
                yield f"The copy of {name} has no airing left for a spot from the bin", frozenset(), slot
        elif flight.choices[slot] and (has_figures or len(slot) > 1):
            breaks = breaks.intersection(*(flight.validity.breaks_for(rows[i]) for i in flight.choices[slot]))
            yield f"{name} moves only to where it has the same choice of copy", breaks, slot


def limits(log: Log) -> Iterator[OnlyIn]:
    alike: dict[tuple[str, frozenset[str]], list[str]] = {}
    for flight in flights(log):
        for says, breaks, slot in _limits_of(flight):
            alike.setdefault((says, breaks), []).extend(slot)
    for blackout, spots, breaks in barred_copy(CopyValidity(log)):
        if breaks:
            alike.setdefault((f"The copy {blackout} {blackout.reason}", breaks), []).extend(spots)
    for (says, breaks), spots in alike.items():
        if len(breaks) < len(log.breaks):
            yield OnlyIn(rule=RULE, says=says, remedy=REMEDY, spots=spots, breaks=breaks)
