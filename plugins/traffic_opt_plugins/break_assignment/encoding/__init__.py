"""Turns a problem's constraints into the search's arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Problem
from traffic_opt_plugins.break_assignment.arrays import LEVEL, MEMORY, MICRO, RUN, SHIFT, Arrays
from traffic_opt_plugins.break_assignment.encoding.counters import encode_counters, encode_crowds
from traffic_opt_plugins.break_assignment.encoding.draft import Draft
from traffic_opt_plugins.break_assignment.encoding.orders import encode_order_rules
from traffic_opt_plugins.break_assignment.encoding.pairs import encode_companions, encode_pairs
from traffic_opt_plugins.break_assignment.encoding.placements import encode_placements

HEAT_IN_MOVES = 3  # where moves are dear, as in a repair, the search must be warm enough to make them


def _set_heat(draft: Draft, value: NDArray[np.int64], choices: NDArray[np.int32], rows: NDArray[Any]) -> None:
    """A prime-time break's gains are many times a night break's, so each cools from its own temperature."""
    size = len(draft.places)
    values = np.abs(value[rows]).astype(float)
    local = np.bincount(choices, values, size) / np.maximum(np.bincount(choices, minlength=size), 1)
    overall = values.mean() if len(values) else 0.0
    local[-1] = overall
    least = max(HEAT_IN_MOVES * draft.problem.move_cost * MICRO, overall / 10, MICRO)
    draft.places["heat"] = np.maximum(local, least)


def encode(problem: Problem) -> Arrays:
    draft = Draft(problem)
    items, places = draft.items, draft.places
    worth, value, choices, rows = encode_placements(draft)
    _set_heat(draft, value, choices, rows)
    tallies, groups, cells, move_limit = encode_counters(draft)
    crowds, crowd_cells = encode_crowds(draft)
    rivals, soft_pairs, reach = encode_pairs(draft)
    encode_companions(draft)

    room = np.bincount(choices, minlength=len(places))
    places["members_start"] = np.cumsum(room) - room
    run = np.zeros(1, RUN)
    run["bin"], run["move_limit"] = draft.bin, move_limit
    home = np.ascontiguousarray(items["home"])
    return Arrays(
        worth=worth,
        value=value,
        choices=choices,
        movable=np.flatnonzero(draft.movable).astype(np.int32),
        tallies=tallies,
        groups=groups,
        crowds=crowds,
        rivals=rivals,
        soft_pairs=soft_pairs,
        reach=reach,
        order_rules=encode_order_rules(draft),
        items=items,
        places=places,
        cells=cells,
        crowd_cells=crowd_cells,
        place_of=home.copy(),
        best_place_of=home.copy(),
        members=np.zeros(len(choices), np.int32),
        recent=np.repeat(home, MEMORY),
        levels=np.zeros(room.max() + 1, LEVEL),
        move=np.zeros(len(items) + 1, SHIFT),
        run=run,
    )
