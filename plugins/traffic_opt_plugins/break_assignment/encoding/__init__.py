"""Turns a problem's constraints into the search's arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Problem
from traffic_opt_plugins.break_assignment import records
from traffic_opt_plugins.break_assignment.arrays import Arrays, owners
from traffic_opt_plugins.break_assignment.encoding.audiences import Audiences, encode_audiences, order_swings
from traffic_opt_plugins.break_assignment.encoding.clashes import encode_clashes
from traffic_opt_plugins.break_assignment.encoding.counters import encode_counters, encode_crowds
from traffic_opt_plugins.break_assignment.encoding.curves import encode_curves
from traffic_opt_plugins.break_assignment.encoding.draft import Draft
from traffic_opt_plugins.break_assignment.encoding.orders import encode_order_rules
from traffic_opt_plugins.break_assignment.encoding.pairs import encode_companions, encode_pairs
from traffic_opt_plugins.break_assignment.encoding.placements import encode_placements
from traffic_opt_plugins.break_assignment.records import HARD, LOSS_LEVELS, MICRO, MOST_TRADED, SHORTLIST

FEWEST_SEATED_TRIES, MOST_SEATED_TRIES = 2, 40  # in a turn, beside its 20 chains
REGULAR_LENGTHS = 8  # with more different ones, single spots seldom match


def _set_rents(
    draft: Draft, value: NDArray[np.int64], choices: NDArray[np.int32], rows: NDArray[Any]
) -> None:
    """A first guess: what a tick of each place is worth to the items that may go there."""
    size, counts = len(draft.places), draft.items["choices_stop"] - draft.items["choices_start"]
    ticks = np.bincount(choices, np.repeat(draft.items["length"], counts), size)
    draft.places["rent"] = np.bincount(choices, value[rows], size) / np.maximum(ticks, 1)


def _new_run(draft: Draft, move_limit: int) -> NDArray[Any]:
    run = np.zeros(1, records.RUN)
    run["bin"] = draft.bin
    run["best_score"] = -HARD
    run["move_limit"] = run["move_allowance"] = move_limit
    run["reorder_price"] = round(draft.problem.move_cost * MICRO)
    run["item_count"] = len(draft.items)
    run["movable_count"] = draft.movable.sum()
    ragged = len(set(draft.items["length"][draft.movable].tolist())) > REGULAR_LENGTHS
    run["exchange_percent"] = 100 if ragged else 3
    run["guided_tries"] = 17 if ragged else 12  # a blind chain seldom comes out to the second
    run["varies"] = draft.places["varies"].any()
    run["shortest_length"] = min(draft.items["length"].tolist(), default=0)
    return run


def _seated_tries(draft: Draft, audiences: Audiences) -> int:
    """Many where a spot's position is worth more than a move must earn, and few where it is worth less."""
    if not draft.places["varies"].any():
        return 0
    swing = (
        np.abs(audiences.staked).mean() * audiences.figures["lift"].std() if len(audiences.staked) else 0.0
    )
    share = swing / (swing + draft.problem.move_cost * MICRO) if draft.problem.move_cost else 1.0
    return max(round(MOST_SEATED_TRIES * share), FEWEST_SEATED_TRIES)


def _scratch_space(draft: Draft, room: NDArray[np.int64], curve_count: int) -> dict[str, Any]:
    """The kernel checks no bounds, so each array is as long as it could ever need to be."""
    longest = int(room.max()) + 1
    return {
        "move": np.zeros(len(draft.items) + 1, records.SHIFT),
        "touched": np.zeros(len(draft.places), np.int32),
        "touched_curves": np.zeros(curve_count, np.int32),
        "trial": np.zeros(room.sum(), np.int32),
        "parts": np.zeros(longest + SHORTLIST, records.PART),
        "subsets": np.zeros(2 << MOST_TRADED, records.PART),
        "candidates": np.zeros(longest, records.CANDIDATE),
        "levels": np.zeros(longest, records.LEVEL),
        "bookings": np.zeros(longest + 1, records.BOOKING),
        "visits": np.zeros(records.VISITS, records.VISIT),
        "addresses": np.zeros(len(Arrays._fields), np.int64),
    }


def encode(problem: Problem) -> Arrays:
    draft = Draft(problem)
    items, places = draft.items, draft.places
    worth, value, choices, rows = encode_placements(draft)
    if np.count_nonzero(choices == items["home"][owners(items, "choices")]) != len(items):
        # Each place has room only for the items allowed there, and the kernel checks no bounds.
        raise ValueError("the original placement breaks a hard constraint")
    _set_rents(draft, value, choices, rows)
    tallies, groups, cells, move_limit = encode_counters(draft)
    crowds, crowd_cells = encode_crowds(draft)
    rivals, soft_pairs, reach = encode_pairs(draft)
    encode_companions(draft)
    audiences = encode_audiences(draft)
    curves = encode_curves(draft)
    clashes, scopes = encode_clashes(draft)
    rules_at, order_rules = encode_order_rules(draft, len(worth), order_swings(draft, audiences))

    room = np.bincount(choices, minlength=len(places))
    places["members_start"] = np.cumsum(room) - room
    run = _new_run(draft, move_limit)
    run["seated_tries"] = _seated_tries(draft, audiences)
    run["cell_count"] = len(cells)
    run["crowd_cell_count"] = len(crowd_cells)
    run["curve_count"] = len(curves.curves)
    home = np.ascontiguousarray(items["home"])
    home_slot = np.ascontiguousarray(draft.seats["home_slot"])
    members = np.zeros(len(choices), np.int32)
    members[places["members_start"][home] + home_slot] = np.arange(len(items))
    run["most_changes"] = problem.most_changes or 0
    return Arrays(
        worth=worth,
        value=value,
        choices=choices,
        movable=np.flatnonzero(draft.movable).astype(np.int32),
        home_members=members,
        tallies=tallies,
        groups=groups,
        crowds=crowds,
        rivals=rivals,
        soft_pairs=soft_pairs,
        reach=reach,
        rules_at=rules_at,
        order_rules=order_rules,
        clashes=clashes,
        scopes=scopes,
        **audiences._asdict(),
        **curves._asdict(),
        losses=np.log((np.arange(LOSS_LEVELS) + 0.5) / LOSS_LEVELS),
        items=items,
        seats=draft.seats,
        places=places,
        cells=cells,
        crowd_cells=crowd_cells,
        place_of=home,
        slot_of=home_slot,
        best_place_of=home,
        best_slot_of=home_slot,
        trade_of=np.zeros_like(home),
        best_trade_of=np.zeros_like(home),
        joined=np.zeros(len(home) + 1, np.int32),
        members=members,
        estimates=np.full(len(worth), -HARD),
        shortlist=np.repeat(home, SHORTLIST),
        run=run,
        **_scratch_space(draft, room, len(curves.curves)),
    ).fork()
