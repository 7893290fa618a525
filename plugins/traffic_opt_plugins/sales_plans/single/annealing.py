"""A good whole plan from a fractional one, whatever the solver does. The moves are in `annealing_kernel`."""

import math
import threading
import time
from functools import cache
from typing import NamedTuple

import numpy as np

from traffic_opt_plugins.sales_plans.single import annealing_kernel as kernel
from traffic_opt_plugins.sales_plans.single.goal_model import HAIR, GoalModel, Vector


class Cooling(NamedTuple):
    hottest: float
    coldest: float
    """In premiums of the plan's average commercial."""
    fading: float
    """Of a met goal's weight, at each weighing."""
    first_weight: float
    sharpness: float = 0.1
    """Of the aim at a total, where 0.5 would be its true cost."""


HOT = Cooling(0.1, 0.003, 0.004, 0.05)
COOL = Cooling(0.03, 0.002, 0.002, 0.02)
"""Better for a plan of several hundred commercials."""
POLISH = Cooling(0.008, 0.001, 0.001, 0.1, 0.2)
"""For a start that is a good plan already."""
SECONDS_BETWEEN_LOOKS = 0.005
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
    rows["is_aim"][own:] = [band.is_aim for band in model.bands]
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
    rows["value"] = np.bincount(row_of, amounts * x[slot_of], len(rows))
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
    commercials = np.pad(commercials, (0, 4 * len(commercials) + 1000))
    choices, starts = _choices(model, slots, slot_at.shape, promise)
    touched = np.zeros(len(rows), np.int64)
    return kernel.Arrays(slots, entries, cells, rows, run, slot_at, choices, starts, commercials, touched)


@cache
def make_ready() -> None:
    """Loads the compiled search, or compiles it the first time, so that no time limit has to pay for that."""
    records = (np.zeros(1, kind) for kind in (kernel.SLOT, kernel.ENTRY, kernel.CELL, kernel.ROW, kernel.RUN))
    lists = (np.zeros(shape, np.int64) for shape in ((1, 1, 1), 1, 1, 1, 1))
    kernel.anneal(kernel.Arrays(*records, *lists), 0, 1.0, 1.0, 0.0)


class Annealing:
    """Runs in a thread of its own from the start, so that a solver can work beside it.

    It cools over `moves`, or sooner if `seconds` run out. Slots with a low `promise` are tried most.
    """

    def __init__(
        self,
        model: GoalModel,
        start: Vector,
        promise: Vector,
        moves: int,
        seconds: float = math.inf,
        cooling: Cooling = HOT,
        *,
        firm: bool = True,
        seed: int = 0,
    ) -> None:
        self._began, self._seconds = time.monotonic(), max(seconds, 1e-3)
        self._arrays = _arrays(model, _rounded(model, start), promise, firm, seed)
        rows = self._arrays.rows
        rows["weight"] = np.where(rows["is_aim"], (rows["below"] - rows["above"]) / 2, cooling.first_weight)
        rows["sharpness"] = cooling.sharpness
        premium = float(np.average(model.premium, weights=start.clip(0) + 1e-9))
        arguments = self._arrays, moves, premium * cooling.hottest, premium * cooling.coldest, cooling.fading
        self._thread = threading.Thread(target=kernel.anneal, args=arguments, daemon=True)
        self._thread.start()
        self._thread.join(
            SECONDS_BETWEEN_LOOKS
        )  # it needs the interpreter to set out, and a solver holds that

    def _keep_time(self) -> None:
        self._arrays.run["time_used"] = (time.monotonic() - self._began) / self._seconds

    def best(self, *beside: "Annealing") -> Vector:
        """Waits for the end, and meanwhile tells the time to those that run `beside` it."""
        while self._thread.is_alive():
            for one in (self, *beside):
                one._keep_time()
            self._thread.join(SECONDS_BETWEEN_LOOKS)
        return np.asarray(self._arrays.slots["best"], float)

    def abandon(self) -> None:
        self._seconds = 1e-9
        self.best()
