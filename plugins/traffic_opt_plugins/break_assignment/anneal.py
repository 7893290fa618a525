"""The compiled entry points: anneal, load a lineup, take over part of another, and read the orders."""

import math

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import NOWHERE, Arrays
from traffic_opt_plugins.break_assignment.blind_moves import build_blind_move
from traffic_opt_plugins.break_assignment.costs import cell_cost, placement, shift
from traffic_opt_plugins.break_assignment.guided_moves import build_guided_move
from traffic_opt_plugins.break_assignment.kernel import below, entry_point, inlined
from traffic_opt_plugins.break_assignment.move import add_item, clear_move
from traffic_opt_plugins.break_assignment.order import best_order, order_cost
from traffic_opt_plugins.break_assignment.outlook import draw_shortlist, renew_outlook
from traffic_opt_plugins.break_assignment.pointers import as_pointers
from traffic_opt_plugins.break_assignment.state import join, note_if_best, try_move

TRIES_PER_TURN = 20
GUIDED_TRIES = 12  # of those; the rest are blind
UNFILTERED = 32  # relief is an estimate, so one blind move in so many is tried whatever it says
RANDOM_RANGE = 1 << 24


@inlined
def _draw_loss(s: Arrays, temperature: float) -> int:
    """The Metropolis rule: the loss that this try may make, as a negative gain."""
    return int(temperature * math.log((below(s, RANDOM_RANGE) + 1) / RANDOM_RANGE))


@inlined
def _adjust_move_price(s: Arrays, step: int) -> None:
    """Dearer while the limit is nearly used up, so that a good move always finds one to spare."""
    run = s.run[0]
    scarce = run.moved > run.move_limit - min(3, run.move_limit // 20) - 1
    run.move_price = max(0, run.move_price + (step if scarce else -step))


@entry_point
def anneal(arrays: Arrays, tries: int, temperature: float, price_step: int) -> None:
    """Try this many moves, in turns that each begin by renewing one item's outlook."""
    s = as_pointers(arrays)
    run, movable = s.run[0], len(arrays.movable)
    for _ in range((tries + TRIES_PER_TURN - 1) // TRIES_PER_TURN):
        item = s.movable[below(s, movable)]
        linked = s.items[item].companion != item
        renew_outlook(s, item)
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


@entry_point
def load(arrays: Arrays, place_of: NDArray[np.int32]) -> None:
    """Start again from a lineup, and count its score from nothing."""
    s = as_pointers(arrays)
    run = s.run[0]
    run.score = run.moved = 0
    for index in range(len(arrays.cells)):
        s.cells[index].load = 0
        run.score -= cell_cost(s.cells[index], 0)
    for index in range(len(arrays.crowd_cells)):
        s.crowd_cells[index].count = s.crowd_cells[index].stake = 0
    for place in range(len(arrays.places)):
        s.places[place].load = s.places[place].count = 0
    for item in range(len(arrays.items)):
        s.place_of[item] = NOWHERE
    for item in range(len(arrays.items)):
        record, place = s.items[item], place_of[item]
        record.here = s.worth[placement(s, item, place)]
        run.score += record.here - shift(s, item, place)
        run.moved += record.counted * (place != record.home)
        join(s, item, place)
    for place in range(len(arrays.places)):
        s.places[place].order_cost = order_cost(s, place)
        run.score -= s.places[place].order_cost
    note_if_best(s)


@entry_point
def adopt(arrays: Arrays, items: NDArray[np.int32], place_of: NDArray[np.int32]) -> bool:
    """Give these items their places in another lineup, if that gains."""
    s = as_pointers(arrays)
    allowed = True
    for index in range(len(items)):
        allowed &= add_item(s, items[index], place_of[items[index]])
    kept = allowed and try_move(s, s.run[0].move_price * s.run[0].extra_moves)
    clear_move(s)
    return kept


@entry_point
def put_in_order(arrays: Arrays) -> None:
    """Sort each break's members into a legal order of airing."""
    s = as_pointers(arrays)
    for place in range(s.run[0].bin):
        best_order(s, place)
        for slot in range(s.places[place].count):
            s.members[s.places[place].members_start + slot] = s.levels[s.levels[slot].best].item
