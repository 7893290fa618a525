"""Tries the move that was built, and keeps it or leaves no trace of it."""

from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, SHORTLIST, Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.costs import meets_rival, placement, shift
from traffic_opt_plugins.break_assignment.kernel.curves import settle_curves
from traffic_opt_plugins.break_assignment.kernel.move import fits, touched
from traffic_opt_plugins.break_assignment.kernel.order import order_cost


@inlined
def join(s: Arrays, item: int, place: int) -> None:
    record = s.places[place]
    s.members[record.members_start + record.count] = item
    record.count += 1
    record.load += s.items[item].length


@inlined
def _leave(s: Arrays, item: int, place: int) -> None:
    record = s.places[place]
    at = record.members_start
    while s.members[at] != item:
        at += 1
    record.count -= 1
    record.load -= s.items[item].length
    s.members[at] = s.members[record.members_start + record.count]


@inlined
def _relist(s: Arrays, forward: bool) -> None:
    for index in range(s.run[0].size):
        step = s.move[index]
        _leave(s, step.item, step.source if forward else step.target)
    for index in range(s.run[0].size):
        step = s.move[index]
        join(s, step.item, step.target if forward else step.source)


@inlined
def _brings_rivals_together(s: Arrays) -> bool:
    size, clash = s.run[0].size, False
    for index in range(size):
        s.place_of[s.move[index].item] = s.move[index].target
    for index in range(size):
        if meets_rival(s, s.move[index].item):
            clash = True
            break
    for index in range(size):
        s.place_of[s.move[index].item] = s.move[index].source
    return clash


@inlined
def _reorder(s: Arrays) -> int:
    """Update the order costs of the places touched. Returns the change, which is HARD if one has no order."""
    change = 0
    for index in range(2 * s.run[0].size):
        place = touched(s, index)
        if s.places[place].stale:
            cost = order_cost(s, place)
            if cost >= ILLEGAL:
                return cost
            change += cost - s.places[place].order_cost
            s.places[place].order_cost, s.places[place].stale = cost, 0
    return change


@inlined
def _note_order_costs(s: Arrays) -> int:
    """Remember them for an undo. Returns no less than the move could save on them."""
    total = 0
    for index in range(s.run[0].size):
        step = s.move[index]
        source, target = s.places[step.source], s.places[step.target]
        step.source_order_cost, step.target_order_cost = source.order_cost, target.order_cost
        source.stale = target.stale = 1
        total += source.order_cost + target.order_cost
    return total


@inlined
def note_if_best(s: Arrays) -> None:
    run = s.run[0]
    if run.score > run.best_score and run.moved <= run.move_limit:
        run.best_score = run.score
        for item in range(run.item_count):
            s.best_place_of[item] = s.place_of[item]


@inlined
def _commit(s: Arrays, gain: int) -> None:
    run = s.run[0]
    for index in range(run.size):
        step = s.move[index]
        s.items[step.item].here = s.worth[placement(s, step.item, step.target)]
        s.items[step.item].relief = 0
        settle_curves(s, step.item, True)
        seen = s.estimates[placement(s, step.item, step.target)]
        s.items[step.item].estimate_here = seen if seen > -ILLEGAL else s.items[step.item].here
        if s.items[step.item].companion != step.item:  # it has no estimates, so it remembers instead
            s.shortlist[step.item * SHORTLIST + below(s, SHORTLIST)] = step.source
    run.score += gain
    run.moved += run.extra_moves
    note_if_best(s)


@outlined
def try_move(s: Arrays, least_gain: int) -> bool:
    """Make the move if it is legal and gains more than `least_gain`."""
    run = s.run[0]
    if run.extra_moves > max(run.move_allowance - run.moved, 0) or _brings_rivals_together(s):
        return False
    for index in range(2 * run.size):
        if not fits(s, touched(s, index), s.places[touched(s, index)].pending):
            return False
    gain = run.gain
    for index in range(run.size):
        gain -= shift(s, s.move[index].item, s.move[index].target)
    if gain + _note_order_costs(s) > least_gain:
        _relist(s, True)
        gain -= _reorder(s)
        if gain > least_gain:
            _commit(s, gain)
            return True
        _relist(s, False)
    for index in range(run.size):
        step = s.move[index]
        shift(s, step.item, step.source)
        s.places[step.source].order_cost = step.source_order_cost
        s.places[step.target].order_cost = step.target_order_cost
    return False
