"""The move being built: a list of items, each with its new place."""

from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined
from traffic_opt_plugins.break_assignment.kernel.costs import placement
from traffic_opt_plugins.break_assignment.kernel.curves import add_to_curves, settle_curves


@inlined
def clear_move(s: Arrays) -> None:
    run = s.run[0]
    for index in range(run.size):
        step = s.move[index]
        s.items[step.item].moving = 0
        settle_curves(s, step.item, False)
        s.places[step.source].pending = s.places[step.target].pending = 0
    run.size = run.gain = run.relief = run.extra_moves = 0


@inlined
def add_item(s: Arrays, item: int, target: int) -> bool:
    run, record, source = s.run[0], s.items[item], s.place_of[item]
    worth = s.worth[placement(s, item, target)]
    if worth <= -ILLEGAL:
        return False
    step = s.move[run.size]
    step.item, step.source, step.target = item, source, target
    record.moving = 1
    s.places[source].pending -= record.length
    s.places[target].pending += record.length
    run.size += 1
    run.gain += worth - record.here + add_to_curves(s, item, source, target)
    run.relief += record.relief
    run.extra_moves += record.counted * (int(source == record.home) - int(target == record.home))
    return True


@inlined
def touched(s: Arrays, index: int) -> int:
    """The move's sources and targets in turn, for an index below twice its size."""
    return int(s.move[index >> 1].target if index & 1 else s.move[index >> 1].source)


@inlined
def fits(s: Arrays, place: int, change: int) -> bool:
    record = s.places[place]
    return bool(record.floor <= record.load + change <= record.capacity)
