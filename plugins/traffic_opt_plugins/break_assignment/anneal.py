"""The compiled entry points: anneal, load a lineup, take over part of another, and read the orders."""

import math

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import NOWHERE, Arrays
from traffic_opt_plugins.break_assignment.costs import cell_cost, placement, shift
from traffic_opt_plugins.break_assignment.kernel import below, entry_point, inlined
from traffic_opt_plugins.break_assignment.moves import add_item, build_move, clear_move
from traffic_opt_plugins.break_assignment.order import best_order, order_cost
from traffic_opt_plugins.break_assignment.state import join, try_move

TRIES_PER_ITEM = 16
RANDOM_RANGE = 1 << 24


@inlined
def _refresh_relief(s: Arrays, item: int) -> None:
    place = s.place_of[item]
    saved = -shift(s, item, NOWHERE)
    shift(s, item, place)
    s.items[item].relief = max(saved, 0) + s.places[place].order_cost


@inlined
def _adjust_move_price(s: Arrays, step: int) -> None:
    """Dearer while the limit is nearly used up, so that a good move always finds one to spare."""
    run = s.run[0]
    scarce = run.moved > run.move_limit - min(3, run.move_limit // 20) - 1
    run.move_price = max(0, run.move_price + (step if scarce else -step))


@entry_point
def anneal(s: Arrays, tries: int, temperature: float, price_step: int) -> None:
    """Try this many moves. `temperature` is a share of each place's heat."""
    run = s.run[0]
    for _ in range((tries + TRIES_PER_ITEM - 1) // TRIES_PER_ITEM):
        item = s.movable[below(s, len(s.movable))]
        _refresh_relief(s, item)
        _adjust_move_price(s, price_step)
        tolerance = temperature * math.log((below(s, RANDOM_RANGE) + 1) / RANDOM_RANGE)
        for attempt in range(TRIES_PER_ITEM):
            kept = False
            if build_move(s, item):
                heat = min(s.places[s.move[0].source].heat, s.places[s.move[0].target].heat)
                least_gain = int(tolerance * heat) + run.move_price * run.extra_moves
                # Relief is an estimate, so now and then a move is tried whatever it says.
                if run.gain + run.relief > least_gain or (not attempt and not below(s, 4)):
                    kept = try_move(s, least_gain)
            clear_move(s)
            if kept:
                break


@entry_point
def load(s: Arrays, place_of: NDArray[np.int32]) -> None:
    """Start again from a lineup, and count its score from nothing."""
    run = s.run[0]
    run.score = run.moved = 0
    for index in range(len(s.cells)):
        s.cells[index].load = 0
        run.score -= cell_cost(s.cells[index])
    for index in range(len(s.crowd_cells)):
        s.crowd_cells[index].count = s.crowd_cells[index].stake = 0
    for place in range(len(s.places)):
        s.places[place].load = s.places[place].count = 0
    for item in range(len(s.items)):
        s.place_of[item] = NOWHERE
    for item in range(len(s.items)):
        record, place = s.items[item], place_of[item]
        record.here = s.worth[placement(s, item, place)]
        run.score += record.here - shift(s, item, place)
        run.moved += record.counted * (place != record.home)
        join(s, item, place)
    for place in range(len(s.places)):
        s.places[place].order_cost = order_cost(s, place)
        run.score -= s.places[place].order_cost


@entry_point
def adopt(s: Arrays, items: NDArray[np.int32], place_of: NDArray[np.int32]) -> bool:
    """Give these items their places in another lineup, if that gains. They must leave every load legal."""
    for item in items:
        add_item(s, item, place_of[item])
    kept = try_move(s, s.run[0].move_price * s.run[0].extra_moves)
    clear_move(s)
    return kept


@entry_point
def put_in_order(s: Arrays) -> None:
    """Sort each break's members into a legal order of airing."""
    for place in range(s.run[0].bin):
        best_order(s, place)
        for slot in range(s.places[place].count):
            s.members[s.places[place].members_start + slot] = s.levels[s.levels[slot].best].item
