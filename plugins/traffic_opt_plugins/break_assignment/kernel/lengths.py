"""Whether a break's content fits it, and what its time is worth."""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined
from traffic_opt_plugins.break_assignment.records import NOWHERE


@inlined
def fits(s: Arrays, place: int) -> bool:
    """After the move so far."""
    record = s.places[place]
    return bool(record.floor <= record.load + record.pending <= record.capacity)


@inlined
def room(s: Arrays, place: int, origin: int) -> int:
    """The ticks that a place can still take from `origin`, after the move so far."""
    record = s.places[place]
    free = record.capacity - record.load
    # Under a cap that several breaks share, only time that comes from outside them counts.
    if record.shared_cap != NOWHERE and record.shared_cap != s.places[origin].shared_cap:
        cell = s.cells[record.shared_cap]
        free = min(free, int(cell.high) - cell.load)
    return int(free - record.pending)


@inlined
def surplus(s: Arrays, place: int) -> int:
    """The ticks that a place can still give up, after the move so far."""
    record = s.places[place]
    return int(record.load + record.pending - record.floor)


@inlined
def rent(s: Arrays, place: int, length: int) -> int:
    return int(s.places[place].rent * length)
