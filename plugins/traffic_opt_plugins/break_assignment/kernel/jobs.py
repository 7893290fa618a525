"""What Python can ask of the kernel."""

from traffic_opt_plugins.break_assignment.arrays import Arrays, Numbers
from traffic_opt_plugins.break_assignment.kernel.anneal import anneal
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.costs import cell_cost, placement, shift
from traffic_opt_plugins.break_assignment.kernel.curves import load_curves, price_curves, settle_curves
from traffic_opt_plugins.break_assignment.kernel.legal_order import (
    GREAT_PATIENCE,
    NO_PATIENCE,
    improve_trial_order,
)
from traffic_opt_plugins.break_assignment.kernel.move import add_item_at, clear_move, finish_move
from traffic_opt_plugins.break_assignment.kernel.state import note_if_best, try_move
from traffic_opt_plugins.break_assignment.kernel.trial import keep_order, try_order
from traffic_opt_plugins.break_assignment.records import ADOPT, ANNEAL, HARD, ILLEGAL, LOAD, NOWHERE


@inlined
def _empty(s: Arrays) -> None:
    """Take every item out, and count what the empty day scores."""
    run = s.run[0]
    run.score = 0
    run.moved = 0
    for index in range(run.cell_count):
        s.cells[index].load = 0
        run.score -= cell_cost(s.cells[index], 0)
    for index in range(run.crowd_cell_count):
        s.crowd_cells[index].count = 0
        s.crowd_cells[index].stake = 0
    for place in range(run.bin + 1):
        s.places[place].load = 0
        s.places[place].count = 0
        s.places[place].rule_cost = 0
        s.places[place].order_worth = 0
    for item in range(run.item_count):
        s.place_of[item] = NOWHERE
        s.seats[item].edge = 0
        s.seats[item].offset = NOWHERE  # so that its edge is worked out afresh


@outlined
def load(s: Arrays, place_of: Numbers, slot_of: Numbers) -> None:
    """Start again from a lineup, and count its score from nothing."""
    run = s.run[0]
    _empty(s)
    for item in range(run.item_count):
        record = s.items[item]
        place = place_of[item]
        record.here = s.worth[placement(s, item, place)]
        run.score += record.here - shift(s, item, place)
        run.moved += record.counted * (place != record.home)
        s.members[s.places[place].members_start + slot_of[item]] = item
        s.slot_of[item] = slot_of[item]
        s.places[place].count += 1
        s.places[place].load += record.length
    run.score += load_curves(s)
    for place in range(run.bin):
        run.score += try_order(s, place, NO_PATIENCE)
        keep_order(s, place)
    run.score += price_curves(s)
    settle_curves(s, True)
    note_if_best(s)


@outlined
def adopt(s: Arrays, items: Numbers, count: int, place_of: Numbers, slot_of: Numbers) -> bool:
    """Give these items their places and slots in another lineup, if that gains."""
    run = s.run[0]
    allowed = True
    for index in range(count):
        item = items[index]
        if place_of[item] != run.bin or s.place_of[item] != run.bin:
            allowed &= add_item_at(s, item, place_of[item], slot_of[item])
    finish_move(s)
    run.hope = ILLEGAL // 2 if run.varies else 0
    kept = allowed and try_move(s, run.move_price * run.extra_moves, GREAT_PATIENCE)
    clear_move(s)
    return kept


@inlined
def _sort_trial_by_rank(s: Arrays, place: int) -> None:
    start = s.places[place].members_start
    for slot in range(1, s.places[place].trial_count):
        item = s.trial[start + slot]
        at = start + slot
        while at > start and s.seats[s.trial[at - 1]].rank > s.seats[item].rank:
            s.trial[at] = s.trial[at - 1]
            at -= 1
        s.trial[at] = item


@outlined
def tidy_orders(s: Arrays) -> None:
    """Where order earns nothing, undo the shuffling of the search as far as the rules allow."""
    for place in range(s.run[0].bin):
        brk = s.places[place]
        if brk.varies:
            continue
        try_order(s, place, NO_PATIENCE)
        _sort_trial_by_rank(s, place)
        brk.trial_rule_cost = improve_trial_order(s, place, HARD, GREAT_PATIENCE)
        if brk.trial_rule_cost <= brk.rule_cost:
            s.run[0].score += brk.rule_cost - brk.trial_rule_cost
            keep_order(s, place)
    settle_curves(s, False)


@outlined
def dispatch(
    s: Arrays,
    job: int,
    count: int,
    temperature: float,
    price_step: int,
    items: Numbers,
    place_of: Numbers,
    slot_of: Numbers,
) -> int:
    """The one function that Python calls."""
    if job == ANNEAL:
        anneal(s, count, temperature, price_step)
    elif job == LOAD:
        load(s, place_of, slot_of)
    elif job == ADOPT:
        return int(adopt(s, items, count, place_of, slot_of))
    else:
        tidy_orders(s)
    return 0
