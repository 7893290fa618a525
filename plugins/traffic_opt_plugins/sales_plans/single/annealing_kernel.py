"""Simulated annealing over whole commercials, compiled by numba.

Goals and bands are all `rows` here. A move changes the counts of up to four slots, and is priced by the rows
that those slots are in. Everything compiled is in this file, since numba's cache sees no edit to another.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[Any]
FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def _record(wholes: str, reals: str) -> np.dtype[Any]:
    fields = [(name, "i8") for name in wholes.split()] + [(name, "f8") for name in reals.split()]
    return np.dtype(fields, align=True)


SLOT = _record("show week length cell first end count best", "seconds premium most")
"""`first` and `end` bound its entries."""
ENTRY = _record("row", "amount")
CELL = _record("", "seconds breaks")
"""What is left."""
ROW = _record(
    "pool first end is_goal is_aim seen",
    "low high below above hair firm weight sharpness value old_value cost guide new_cost new_guide",
)
"""Its limits are multiplied by the value of row `pool`, if it has one. It is the pool of the rows
from `first` to `end`. `cost` is the true one. The search follows `guide`, in which a goal's penalty
counts by its `weight`. An aim at a total would freeze the search, since nearly every move changes the total.
So its guide is blunted by `sharpness`, and its `weight` is a price that keeps the plan about the total.
"""
RUN = _record("random commercials stamp", "cost best time_used")
"""Another thread sets `time_used`, as a share of the time allowed."""
NONE = -1
MOVES_A_WEIGHING = 200
LEAST_MOVES = 20_000
"""Even when time is up, since the rounded start may be far from any goal."""
AIM_STEP = 0.002
RISE, LIGHTEST = 1.05, 1e-4


class Arrays(NamedTuple):
    slots: Array
    entries: Array
    cells: Array
    rows: Array
    run: Array
    slot_at: Array
    """By show, week and length."""
    choices: Array
    """Lists of slots, the most promising first: all, then each show's by length, then each week's."""
    starts: Array
    """Where each of those lists begins."""
    commercials: Array
    """The slot of each commercial that may move. Its size limits their number."""
    touched: Array


def _compiled(function: FunctionT) -> FunctionT:
    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    try:
        return cast(FunctionT, njit(cache=True, **options)(function))
    except RuntimeError:  # no folder for the cache can be written
        return cast(FunctionT, njit(**options)(function))


@_compiled
def _uniform(run: Any) -> float:
    run.random = run.random * 6364136223846793005 + 1442695040888963407  # Knuth's MMIX
    return float((run.random >> 33) & 0x7FFFFFFF) / 0x80000000


@_compiled
def _choose(run: Any, choices: Array, starts: Array, which: int) -> int:
    """A slot of one of the lists, more often from its head."""
    size = starts[which + 1] - starts[which]
    return int(choices[starts[which] + int(size * _uniform(run) ** 2)]) if size else NONE


@_compiled
def _price(row: Any, rows: Array) -> None:
    size = 1.0 if row.pool == NONE else rows[row.pool].value
    short, over = row.low * size - row.value, row.value - row.high * size
    miss, price = (short, row.below) if short > over else (over, row.above)
    if miss <= row.hair:
        row.new_cost = row.new_guide = 0.0
    elif row.is_goal:
        steps = math.ceil(miss - row.hair)
        row.new_cost = price * steps + row.firm
        row.new_guide = row.weight * price * (0.75 * miss + 0.25 * steps)  # whole steps alone give no slope
    else:
        row.new_cost = row.new_guide = price * miss
    if row.is_aim:
        row.new_guide = row.weight * short + row.sharpness * (row.below + row.above) * miss


@_compiled
def _take(slot: Any, cells: Array, by: int) -> None:
    slot.count += by
    cells[slot.cell].seconds -= by * slot.seconds
    cells[slot.cell].breaks -= by


@_compiled
def _weigh(rows: Array, fall: float) -> None:
    """A missed goal grows heavier, up to its penalty. One that is met fades, and can be crossed."""
    for row in rows:
        if row.is_goal:
            row.weight = min(row.weight * RISE, 1.0) if row.cost else max(row.weight * fall, LIGHTEST)
        elif row.is_aim:
            row.weight += AIM_STEP * (row.below + row.above) * (1 if row.value < row.low else -1)
        _price(row, rows)
        row.cost, row.guide = row.new_cost, row.new_guide


@_compiled
def _near(s: Arrays, slot: Any, length: int) -> int:
    """A slot of this length in the same show, or in the same week, or anywhere."""
    shows, _, lengths = s.slot_at.shape
    luck = _uniform(s.run[0])
    line = slot.show if luck < 0.55 else shows + slot.week
    return _choose(s.run[0], s.choices, s.starts, 1 + line * lengths + length if luck < 0.9 else 0)


@_compiled
def _propose(s: Arrays) -> tuple[int, int, int, int]:
    """The places in `commercials` of up to two to drop, and the slots of up to two to add."""
    run = s.run[0]
    luck = _uniform(run)
    if luck < 0.03 or not run.commercials:
        return NONE, NONE, _choose(run, s.choices, s.starts, 0), NONE
    first, second = int(_uniform(run) * run.commercials), int(_uniform(run) * run.commercials)
    one, other = s.slots[s.commercials[first]], s.slots[s.commercials[second]]
    length = int(_uniform(run) * s.slot_at.shape[2])
    if luck < 0.06:
        return first, NONE, NONE, NONE
    if luck < 0.30 or first == second:
        return first, NONE, _near(s, one, one.length if luck < 0.25 else length), NONE
    if luck < 0.36:  # one becomes two
        return first, NONE, s.slot_at[one.show, one.week, length], _near(s, one, length)
    if luck < 0.42:  # two become one
        return first, second, s.slot_at[one.show, other.week, length], NONE
    if luck < 0.66:  # they swap weeks
        crossed = s.slot_at[other.show, one.week, other.length]
        return first, second, s.slot_at[one.show, other.week, one.length], crossed
    if luck < 0.72:  # they swap lengths
        crossed = s.slot_at[other.show, other.week, one.length]
        return first, second, s.slot_at[one.show, one.week, other.length], crossed
    if luck < 0.86:  # one takes the other's week, and the other moves on
        return first, second, s.slot_at[one.show, other.week, one.length], _near(s, other, other.length)
    return first, second, _near(s, one, one.length), _near(s, other, other.length)


@_compiled
def _touch(s: Arrays, index: int, touched: int) -> int:
    row = s.rows[index]
    if row.seen == s.run[0].stamp:
        return touched
    row.seen, row.old_value, s.touched[touched] = s.run[0].stamp, row.value, index
    return touched + 1


@_compiled
def _try(s: Arrays, changed: tuple[int, int, int, int], allowed: float) -> bool:
    """Drops from the first two slots and adds to the others, if that fits and raises the guide by less."""
    run, fits, premium, touched = s.run[0], True, 0.0, 0
    run.stamp += 1
    for place in range(4):
        if changed[place] != NONE:
            slot, by = s.slots[changed[place]], -1 if place < 2 else 1
            _take(slot, s.cells, by)
            premium += by * slot.premium
            left = s.cells[slot.cell]
            fits &= slot.count <= slot.most and left.seconds >= 0 and left.breaks >= 0
    for place in range(4 * fits):
        if changed[place] != NONE:
            slot, by = s.slots[changed[place]], -1 if place < 2 else 1
            for entry in range(slot.first, slot.end):
                touched = _touch(s, s.entries[entry].row, touched)
                s.rows[s.entries[entry].row].value += by * s.entries[entry].amount
    for place in range(touched):
        pool = s.rows[s.touched[place]]
        if pool.value != pool.old_value:
            for index in range(pool.first, pool.end):
                touched = _touch(s, index, touched)
    cost = guide = premium
    for place in range(touched):
        row = s.rows[s.touched[place]]
        _price(row, s.rows)
        cost += row.new_cost - row.cost
        guide += row.new_guide - row.guide
    is_kept = fits and guide < allowed
    for place in range(touched):
        row = s.rows[s.touched[place]]
        if is_kept:
            row.cost, row.guide = row.new_cost, row.new_guide
        else:
            row.value = row.old_value
    for place in range(4 * (not is_kept)):
        if changed[place] != NONE:
            _take(s.slots[changed[place]], s.cells, 1 if place < 2 else -1)
    run.cost += cost * is_kept
    return is_kept


@_compiled
def _wander(s: Arrays, temperature: float) -> None:
    run = s.run[0]
    for _ in range(MOVES_A_WEIGHING):
        first, second, added, also = _propose(s)
        dropped = NONE if first == NONE else s.commercials[first]
        too = NONE if second == NONE else s.commercials[second]
        is_full = run.commercials == len(s.commercials) and second == NONE
        if is_full and (first == NONE or also != NONE):
            continue
        allowed = -temperature * math.log(1 - _uniform(run))
        if not _try(s, (dropped, too, added, also), allowed):
            continue
        for place in (max(first, second), min(first, second)):
            if place != NONE:
                run.commercials -= 1
                s.commercials[place] = s.commercials[run.commercials]
        for index in (added, also):
            if index != NONE:
                s.commercials[run.commercials] = index
                run.commercials += 1
        if run.cost < run.best - 1e-7:
            run.best = run.cost
            for slot in s.slots:
                slot.best = slot.count


@_compiled
def anneal(s: Arrays, moves: int, hottest: float, coldest: float, fading: float) -> None:
    """Leaves the best plan in the slots' `best`. Weights fade less and less, to end with goals met."""
    for move in range(0, moves, MOVES_A_WEIGHING):
        done = min(max(move / moves, s.run[0].time_used), 1.0)
        _weigh(s.rows, 1 - fading * (1 - done))
        _wander(s, hottest * (coldest / hottest) ** done)
        if done == 1 and move >= LEAST_MOVES:
            return
