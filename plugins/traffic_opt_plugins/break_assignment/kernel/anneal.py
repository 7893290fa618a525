"""The compiled entry points: anneal, load a lineup, take over part of another, and read the orders."""

from traffic_opt_plugins.break_assignment.arrays import ADOPT, ANNEAL, LOAD, LOSS_LEVELS, NOWHERE, Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import Addresses, Numbers, below, inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.blind_moves import build_blind_move
from traffic_opt_plugins.break_assignment.kernel.costs import cell_cost, placement, shift
from traffic_opt_plugins.break_assignment.kernel.curves import load_curves
from traffic_opt_plugins.break_assignment.kernel.gain_estimates import draw_shortlist, renew_estimates
from traffic_opt_plugins.break_assignment.kernel.guided_moves import build_guided_move
from traffic_opt_plugins.break_assignment.kernel.move import add_item, clear_move
from traffic_opt_plugins.break_assignment.kernel.order import best_order, order_cost
from traffic_opt_plugins.break_assignment.kernel.pointers import unpack
from traffic_opt_plugins.break_assignment.kernel.state import join, note_if_best, try_move

TRIES_PER_TURN = 20
GUIDED_TRIES = 12  # of those; the rest are blind
UNFILTERED = 32  # relief is an estimate, so one blind move in so many is tried whatever it says


@inlined
def _draw_loss(s: Arrays, temperature: float) -> int:
    """The Metropolis rule: the loss that this try may make, as a negative gain."""
    return int(temperature * s.losses[below(s, LOSS_LEVELS)])


@inlined
def _adjust_move_price(s: Arrays, step: int) -> None:
    """Dearer while the limit is nearly used up, so that a good move always finds one to spare."""
    run = s.run[0]
    scarce = run.moved > run.move_limit - min(3, run.move_limit // 20) - 1
    run.move_price = max(0, run.move_price + (step if scarce else -step))


@outlined
def anneal(s: Arrays, tries: int, temperature: float, price_step: int) -> None:
    """Try this many moves, in turns that each begin by renewing one item's gain estimates."""
    run, movable = s.run[0], s.run[0].movable_count
    for _ in range((tries + TRIES_PER_TURN - 1) // TRIES_PER_TURN):
        item = s.movable[below(s, movable)]
        linked = s.items[item].companion != item
        renew_estimates(s, item)
        if not linked:
            draw_shortlist(s, item, temperature)
        _adjust_move_price(s, price_step)
        for attempt in range(TRIES_PER_TURN):
            loss = _draw_loss(s, temperature)
            if attempt < GUIDED_TRIES and not linked:
                promising = build_guided_move(s, s.movable[below(s, movable)] if attempt else item, loss)
            else:
                promising = build_blind_move(s, item) and (
                    run.gain + run.relief > loss + run.move_price * run.extra_moves
                    or not below(s, UNFILTERED)
                )
            if promising:
                try_move(s, loss + run.move_price * run.extra_moves)
            clear_move(s)


@outlined
def load(s: Arrays, place_of: Numbers) -> None:
    """Start again from a lineup, and count its score from nothing."""
    run = s.run[0]
    run.score = run.moved = 0
    for index in range(run.cell_count):
        s.cells[index].load = 0
        run.score -= cell_cost(s.cells[index], 0)
    for index in range(run.crowd_cell_count):
        s.crowd_cells[index].count = s.crowd_cells[index].stake = 0
    for place in range(run.bin + 1):
        s.places[place].load = s.places[place].count = 0
    for item in range(run.item_count):
        s.place_of[item] = NOWHERE
    for item in range(run.item_count):
        record, place = s.items[item], place_of[item]
        record.here = s.worth[placement(s, item, place)]
        run.score += record.here - shift(s, item, place)
        run.moved += record.counted * (place != record.home)
        join(s, item, place)
    for place in range(run.bin + 1):
        s.places[place].order_cost = order_cost(s, place)
        run.score -= s.places[place].order_cost
    run.score += load_curves(s)
    note_if_best(s)


@outlined
def adopt(s: Arrays, items: Numbers, count: int, place_of: Numbers) -> bool:
    """Give these items their places in another lineup, if that gains."""
    allowed = True
    for index in range(count):
        allowed &= add_item(s, items[index], place_of[items[index]])
    kept = allowed and try_move(s, s.run[0].move_price * s.run[0].extra_moves)
    clear_move(s)
    return kept


@outlined
def put_in_order(s: Arrays) -> None:
    """Sort each break's members into a legal order of airing."""
    for place in range(s.run[0].bin):
        best_order(s, place)
        for slot in range(s.places[place].count):
            s.members[s.places[place].members_start + slot] = s.levels[s.levels[slot].best].item


@outlined
def dispatch(
    addresses: Addresses,
    job: int,
    count: int,
    temperature: float,
    step: int,
    items: Numbers,
    place_of: Numbers,
) -> int:
    """The one function that Python calls."""
    s = unpack(addresses)
    if job == ANNEAL:
        anneal(s, count, temperature, step)
    elif job == LOAD:
        load(s, place_of)
    elif job == ADOPT:
        return int(adopt(s, items, count, place_of))
    else:
        put_in_order(s)
    return 0
