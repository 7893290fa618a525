"""Tries the move that was built, and keeps it or leaves no trace of it."""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.costs import meets_rival, placement, shift
from traffic_opt_plugins.break_assignment.kernel.curves import settle_curves
from traffic_opt_plugins.break_assignment.kernel.lengths import fits
from traffic_opt_plugins.break_assignment.kernel.move import end_of_step
from traffic_opt_plugins.break_assignment.kernel.trades import join_trades
from traffic_opt_plugins.break_assignment.kernel.trial import keep_bin, keep_order, try_orders
from traffic_opt_plugins.break_assignment.records import ILLEGAL, SHORTLIST


@inlined
def _brings_rivals_together(s: Arrays) -> bool:
    size = s.run[0].size
    for index in range(size):
        s.place_of[s.move[index].item] = s.move[index].target
    clash = False
    for index in range(size):
        if meets_rival(s, s.move[index].item):
            clash = True
            break
    for index in range(size):
        s.place_of[s.move[index].item] = s.move[index].source
    return clash


@inlined
def _list_touched(s: Arrays) -> None:
    """Each of the move's places, once."""
    run = s.run[0]
    run.touched_count = 0
    for index in range(2 * run.size):
        place = end_of_step(s, index)
        if not s.places[place].on_trial:
            s.places[place].on_trial = 1
            s.touched[run.touched_count] = place
            run.touched_count += 1
    for index in range(run.touched_count):
        s.places[s.touched[index]].on_trial = 0


@inlined
def note_if_best(s: Arrays) -> None:
    run = s.run[0]
    if run.score > run.best_score and run.moved <= run.move_limit:
        run.best_score = run.score
        for item in range(run.item_count):
            s.best_place_of[item] = s.place_of[item]
            s.best_slot_of[item] = s.slot_of[item]
            s.best_trade_of[item] = s.trade_of[item]


@inlined
def _note_arrival(s: Arrays, item: int, source: int, target: int) -> None:
    record = s.items[item]
    at = placement(s, item, target)
    record.here = s.worth[at]
    record.relief = 0
    record.estimate_here = s.estimates[at] if s.estimates[at] > -ILLEGAL else record.here
    if record.companion != item:  # it has no estimates, so it remembers where it has been
        s.shortlist[item * SHORTLIST + below(s, SHORTLIST)] = source


@inlined
def _commit(s: Arrays, gain: int) -> None:
    run = s.run[0]
    keep_bin(s)  # first, while `slot_of` still says where its leavers are
    for index in range(run.touched_count):
        if s.touched[index] != run.bin:
            keep_order(s, s.touched[index])
    for index in range(run.size):
        step = s.move[index]
        if step.source != step.target:
            _note_arrival(s, step.item, step.source, step.target)
    settle_curves(s, True)
    run.score += gain
    run.moved += run.extra_moves
    note_if_best(s)


@outlined
def try_move(s: Arrays, least_gain: int, patience: int) -> bool:
    """Make the move if it is legal and gains more than `least_gain`. The cheapest tests come first."""
    run = s.run[0]
    if run.extra_moves > max(run.move_allowance - run.moved, 0) or _brings_rivals_together(s):
        return False
    _list_touched(s)
    hope = run.hope
    for index in range(run.touched_count):
        place = s.touched[index]
        if not fits(s, place):
            return False
        hope += s.places[place].rule_cost

    gain = run.gain
    for index in range(run.size):
        gain -= shift(s, s.move[index].item, s.move[index].target)
    if gain + hope > least_gain:
        gain += try_orders(s, patience)
        if gain > least_gain and (not run.most_changes or join_trades(s)):
            _commit(s, gain)
            return True
    for index in range(run.size):
        shift(s, s.move[index].item, s.move[index].source)
    return False
