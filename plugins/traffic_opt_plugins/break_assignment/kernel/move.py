"""The move being built: a list of items, each with its new place."""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined
from traffic_opt_plugins.break_assignment.kernel.costs import placement
from traffic_opt_plugins.break_assignment.kernel.curves import add_to_curve, fed, price_curves, settle_curves
from traffic_opt_plugins.break_assignment.records import ILLEGAL, NOWHERE


@inlined
def clear_move(s: Arrays) -> None:
    run = s.run[0]
    for index in range(run.size):
        step = s.move[index]
        s.items[step.item].moving = 0
        s.places[step.source].pending = 0
        s.places[step.target].pending = 0
    settle_curves(s, False)
    run.size = 0
    run.gain = 0
    run.hope = 0
    run.relief = 0
    run.extra_moves = 0


@inlined
def add_item_at(s: Arrays, item: int, target: int, slot: int) -> bool:
    """Add a step to the move, unless the item may not go there. The target may be its own break."""
    worth = s.worth[placement(s, item, target)]
    if worth <= -ILLEGAL:
        return False
    run = s.run[0]
    record = s.items[item]
    source = s.place_of[item]
    step = s.move[run.size]
    step.item = item
    step.source = source
    step.target = target
    step.slot = slot
    record.moving = 1
    s.places[source].pending -= record.length
    s.places[target].pending += record.length
    run.size += 1
    run.gain += worth - record.here
    run.relief += record.relief
    run.extra_moves += record.counted * (int(source == record.home) - int(target == record.home))
    return True


@inlined
def add_item(s: Arrays, item: int, target: int) -> bool:
    return add_item_at(s, item, target, NOWHERE)


@inlined
def finish_move(s: Arrays) -> None:
    """Add the curves' part to the gain. Most moves are given up half built, and so never pay for this."""
    run = s.run[0]
    if not run.curve_count:
        return
    for index in range(run.size):
        step = s.move[index]
        for feed in range(s.items[step.item].feeds_start, s.items[step.item].feeds_stop):
            add_to_curve(s, s.feeds[feed].curve, fed(s, feed, step.target) - fed(s, feed, step.source))
    run.gain += price_curves(s)


@inlined
def end_of_step(s: Arrays, index: int) -> int:
    """The move's sources and targets in turn, for an index below twice its size."""
    step = s.move[index >> 1]
    return int(step.target if index & 1 else step.source)
