"""Turns a problem's constraints into the search's arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Problem
from traffic_opt_plugins.break_assignment.arrays import (
    HARD,
    LEVEL,
    LOSS_LEVELS,
    MOST_TRADED,
    PART,
    RUN,
    SHIFT,
    SHORTLIST,
    Arrays,
    owners,
)
from traffic_opt_plugins.break_assignment.encoding.counters import encode_counters, encode_crowds
from traffic_opt_plugins.break_assignment.encoding.curves import encode_curves
from traffic_opt_plugins.break_assignment.encoding.draft import Draft
from traffic_opt_plugins.break_assignment.encoding.orders import encode_order_rules
from traffic_opt_plugins.break_assignment.encoding.pairs import encode_companions, encode_pairs
from traffic_opt_plugins.break_assignment.encoding.placements import encode_placements

REGULAR_LENGTHS = 8  # with more different ones, single spots seldom match


def _set_rents(
    draft: Draft, value: NDArray[np.int64], choices: NDArray[np.int32], rows: NDArray[Any]
) -> None:
    """A first guess: what a tick of each place is worth to the items that may go there."""
    size, counts = len(draft.places), draft.items["choices_stop"] - draft.items["choices_start"]
    ticks = np.bincount(choices, np.repeat(draft.items["length"], counts), size)
    draft.places["rent"] = np.bincount(choices, value[rows], size) / np.maximum(ticks, 1)


def encode(problem: Problem) -> Arrays:
    draft = Draft(problem)
    items, places = draft.items, draft.places
    worth, value, choices, rows = encode_placements(draft)
    if np.count_nonzero(choices == items["home"][owners(items, "choices")]) != len(items):
        # Each place has room only for the items allowed there, and the kernel checks no bounds.
        raise ValueError("the original lineup breaks a hard constraint")
    _set_rents(draft, value, choices, rows)
    tallies, groups, cells, move_limit = encode_counters(draft)
    crowds, crowd_cells = encode_crowds(draft)
    rivals, soft_pairs, reach = encode_pairs(draft)
    encode_companions(draft)
    curves = encode_curves(draft)

    room = np.bincount(choices, minlength=len(places))
    places["members_start"] = np.cumsum(room) - room
    run = np.zeros(1, RUN)
    run["bin"], run["move_limit"] = draft.bin, move_limit
    run["item_count"], run["move_allowance"], run["best_score"] = len(items), move_limit, -HARD
    ragged = len(set(items["length"][draft.movable].tolist())) > REGULAR_LENGTHS
    run["exchange_percent"] = 100 if ragged else 3
    run["movable_count"], run["cell_count"] = draft.movable.sum(), len(cells)
    run["crowd_cell_count"], run["curve_count"] = len(crowd_cells), len(curves.curves)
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
        **curves._asdict(),
        items=items,
        places=places,
        cells=cells,
        crowd_cells=crowd_cells,
        place_of=home.copy(),
        best_place_of=home.copy(),
        members=np.zeros(len(choices), np.int32),
        estimates=np.full(len(worth), -HARD),
        shortlist=np.repeat(home, SHORTLIST),
        parts=np.zeros(room.max() + SHORTLIST, PART),
        subsets=np.zeros(2 << MOST_TRADED, PART),
        levels=np.zeros(room.max() + 1, LEVEL),
        move=np.zeros(len(items) + 1, SHIFT),
        run=run,
        losses=np.log((np.arange(LOSS_LEVELS) + 0.5) / LOSS_LEVELS),
        addresses=np.zeros(len(Arrays._fields), np.int64),
    ).fork()
