"""A good whole plan from a fractional one, whatever the solver does. The moves are in `annealing_kernel`."""

import time
from functools import cache

import numpy as np

from traffic_opt_plugins.sales_plans.single import annealing_kernel as kernel
from traffic_opt_plugins.sales_plans.single.goal_model import HAIR, GoalModel, Vector

HOTTEST, COLDEST = 0.1, 0.003
"""In premiums of the plan's average commercial."""
FADING = 0.004
"""Of a met goal's weight, at each weighing. It dies away, so that the search ends with its goals met."""
FIRST_WEIGHT = 0.05
MOVES_AT_ONCE = 5000
FIRM = 1e7
"""What missing a firm total costs, besides its penalty."""


def _rounded(model: GoalModel, fractional: Vector) -> Vector:
    """Down, and then up by falling fraction until the time is as much as it was."""
    x = np.clip(np.floor(fractional + 1e-6), model.least, model.upper)
    seconds, breaks = model.left(x)
    lacking = float((fractional - x) @ model.seconds)
    for slot in np.argsort(x - fractional, kind="stable")[: int((fractional - x > 1e-6).sum())]:
        cell, length = model.cell_of[slot], model.seconds[slot]
        if lacking >= length / 2 and seconds[cell] >= length and breaks[cell] >= 1:
            x[slot] += 1
            seconds[cell], breaks[cell], lacking = seconds[cell] - length, breaks[cell] - 1, lacking - length
    return np.asarray(x)


def _rows(model: GoalModel, firm: bool) -> tuple[Vector, Vector, Vector, Vector]:
    """The rows; and the row, the slot and the amount of each entry. A goal's amounts are in steps."""
    specs: list[tuple[float, ...]] = []
    counted = []
    for key in dict.fromkeys(id(goal.pool) for goal in model.goals):
        members, pool = [goal for goal in model.goals if id(goal.pool) == key], kernel.NONE
        if members[0].pool is not None:
            pool = len(specs)
            specs.append((kernel.NONE, pool + 1, pool + 1 + len(members), 0, 0.0, 0.0, 0.0, 0.0))
            counted.append(members[0].pool)
        for goal in members:
            extra = FIRM * (firm and goal.kind == "total")
            specs.append((pool, 0, 0, 1, goal.low / goal.step, goal.high / goal.step, goal.penalty, extra))
            counted.append(goal.counted / goal.step)
    bands, own = model.band_arrays, len(specs)
    rows = np.zeros(own + len(bands.low), kernel.ROW)
    names = "pool", "first", "end", "is_goal", "low", "high", "below", "firm"
    for name, values in zip(names, zip(*specs, strict=True), strict=True):
        rows[name][:own] = values
    rows["above"], rows["hair"], rows["pool"][own:] = rows["below"], HAIR * rows["is_goal"], kernel.NONE
    for name in ("low", "high", "below", "above"):
        rows[name][own:] = getattr(bands, name)
    amounts = np.array(counted)
    row, slot = np.nonzero(amounts)
    return (
        rows,
        np.r_[row, own + bands.band],
        np.r_[slot, bands.slot],
        np.r_[amounts[row, slot], bands.amount],
    )


def _choices(
    model: GoalModel, slots: Vector, shape: tuple[int, ...], promise: Vector
) -> tuple[Vector, Vector]:
    order = np.argsort(promise, kind="stable")
    order, (shows, weeks, lengths) = order[(model.upper > model.least)[order]], shape
    lines = slots["show"][order], shows + slots["week"][order]
    lists = np.concatenate([0 * order, *(1 + line * lengths + slots["length"][order] for line in lines)])
    sizes = np.bincount(lists, minlength=1 + (shows + weeks) * lengths)
    return np.tile(order, 3)[np.argsort(lists, kind="stable")], np.r_[0, np.cumsum(sizes)]


def _arrays(model: GoalModel, x: Vector, promise: Vector, firm: bool, seed: int) -> kernel.Arrays:
    rows, row_of, slot_of, amounts = _rows(model, firm)
    rows["value"], rows["weight"] = np.bincount(row_of, amounts * x[slot_of], len(rows)), FIRST_WEIGHT
    entries, by_slot = np.zeros(len(row_of), kernel.ENTRY), np.argsort(slot_of, kind="stable")
    entries["row"], entries["amount"] = row_of[by_slot], amounts[by_slot]

    slots, sizes = np.zeros(len(x), kernel.SLOT), np.bincount(slot_of, minlength=len(x))
    place = model.show_of, model.week_of, np.unique(model.seconds, return_inverse=True)[1]
    slots["show"], slots["week"], slots["length"] = place
    slots["cell"], slots["end"], slots["first"] = model.cell_of, np.cumsum(sizes), np.cumsum(sizes) - sizes
    slots["count"] = slots["best"] = x
    slots["seconds"], slots["premium"], slots["most"] = model.seconds, model.premium, model.upper
    slot_at = np.full([part.max() + 1 for part in place], kernel.NONE)
    slot_at[place] = np.arange(len(x))

    cells = np.zeros(len(model.cells), kernel.CELL)
    cells["seconds"], cells["breaks"] = model.left(x)
    commercials, run = np.repeat(np.arange(len(x)), (x - model.least).astype(int)), np.zeros(1, kernel.RUN)
    run["random"], run["commercials"] = np.random.default_rng(abs(seed)).integers(2**62), len(commercials)
    choices, starts = _choices(model, slots, slot_at.shape, promise)
    touched = np.zeros(len(rows), np.int64)
    return kernel.Arrays(slots, entries, cells, rows, run, slot_at, choices, starts, commercials, touched)


@cache
def make_ready() -> None:
    """Loads the compiled search, or compiles it the first time, so that no time limit has to pay for that."""
    records = (np.zeros(1, kind) for kind in (kernel.SLOT, kernel.ENTRY, kernel.CELL, kernel.ROW, kernel.RUN))
    lists = (np.zeros(shape, np.int64) for shape in ((1, 1, 1), 1, 1, 1, 1))
    kernel.anneal(kernel.Arrays(*records, *lists), 0, 1.0, 1.0)


def anneal(
    model: GoalModel,
    fractional: Vector,
    promise: Vector,
    moves: int,
    seconds: float,
    *,
    firm: bool = True,
    seed: int = 0,
) -> Vector:
    """Cools over `moves`, or sooner if `seconds` run out. Slots with a low `promise` are tried most."""
    began, x = time.monotonic(), _rounded(model, fractional)
    arrays = _arrays(model, x, promise, firm, seed)
    premium = float(np.average(model.premium, weights=fractional.clip(0) + 1e-9))
    rounds = max(moves // MOVES_AT_ONCE, 2)
    for number in range(rounds):
        done = min(max(number / (rounds - 1), (time.monotonic() - began) / max(seconds, 1e-3)), 1)
        if len(arrays.commercials) <= arrays.run["commercials"][0] + MOVES_AT_ONCE:
            arrays = arrays._replace(commercials=np.pad(arrays.commercials, (0, 2 * MOVES_AT_ONCE)))
        kernel.anneal(
            arrays, MOVES_AT_ONCE, premium * HOTTEST * (COLDEST / HOTTEST) ** done, 1 - FADING * (1 - done)
        )
        if done == 1:
            break
    return np.asarray(arrays.slots["best"], float)
