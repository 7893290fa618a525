"""The goal program as rows for a solver.

The paper's share rows have a weak relaxation: it buys 1.2 units of a show where a plan must buy 1.5. So the
size of each mix in units climbs a ladder of binaries, one rung a step, and every rung carries the limits that
whole commercials have at that size. Once the sizes are settled, little more than a transportation
problem is left. A mix in dollars or impressions has no such ladder. There each show's time is a whole number
of steps, and each lower limit is rounded up to whole commercials.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from traffic_opt.api import LinearProgram
from traffic_opt_plugins.sales_plans.single.goal_model import HAIR, Band, Goal, GoalModel, Vector

Sizes = Mapping[int, range]
"""The steps that a mix in units may hold, by the `id` of its pool."""
MOST_COVERED = 30
"""Where a limit needs more commercials than this, rounding it gains too little."""


def terms_of(vector: Vector) -> dict[int, float]:
    at = np.flatnonzero(vector)
    return dict(zip(at.tolist(), vector[at].tolist(), strict=True))


class Formulation(LinearProgram):
    """The first variables are the program's `x`. With `elastic`, inventory can be added at a cost."""

    def __init__(
        self, program: GoalModel, *, firm_totals: bool, sizes: Sizes | None = None, elastic: bool = False
    ) -> None:
        super().__init__()
        self.program, self.sizes = program, sizes or {}
        upper = program.most if elastic else program.upper
        self.counts = [
            self.add_variable(0 if elastic else premium, low, high)
            for low, high, premium in zip(program.least, upper, program.premium, strict=True)
        ]
        self.slacks = [
            self.add_variable(goal.penalty, high=0 if firm_totals and goal.kind == "total" else math.inf)
            for goal in program.goals
            for _ in ("below", "above")
        ]
        self.pools: dict[int, tuple[int, Vector]] = {}
        self.rungs: dict[int, list[int]] = {}
        for index, goal in enumerate(program.goals):
            self._goal_rows(goal, *self.slacks[2 * index : 2 * index + 2])
        self.outside: list[tuple[int, int, int]] = []
        """The number of each band that has a row, and its variables for the amounts below and above it."""
        self.sums: dict[int, Vector] = {}
        """The variables of `add_sums`, with the steps that each slot adds to them."""
        self._banded: set[int | None] = set()
        for index, band in enumerate(program.bands):
            self._band_row(index, band)
        self._inventory_rows(elastic)

    def _band_row(self, index: int, band: Band) -> None:
        """A cell's row also holds it to its room."""
        room = math.inf if band.cell is None else float(self.program.free_seconds[band.cell])
        if band.low <= 0 and min(room, float(band.amounts @ self.program.upper[band.members])) <= band.high:
            return
        scale, high = float(band.amounts.max()), min(band.high, room)
        below = self.add_variable(band.below * scale, high=band.low / scale)
        above = self.add_variable(band.above * scale, high=(room - high) / scale)
        terms = dict(zip(band.members.tolist(), (band.amounts / scale).tolist(), strict=True))
        self.add_row(terms | {below: 1.0, above: -1.0}, band.low / scale, max(band.low, high) / scale)
        self.outside.append((index, below, above))
        if band.low <= high:
            self._banded.add(band.cell)

    def add_sums(self, group_of: Vector, steps: Vector) -> list[int]:
        """New variables for the steps in each group of slots."""
        added = []
        for group in np.unique(group_of):
            own, total = steps * (group_of == group), self.add_variable()
            self.add_row(terms_of(own) | {total: -1.0}, 0, 0)
            self.sums[total] = own
            added.append(total)
        return added

    def _lengths_by_cell(self) -> list[dict[int, float]]:
        members: list[dict[int, float]] = [{} for _ in self.program.cells]
        for column, cell in enumerate(self.program.cell_of.tolist()):
            members[cell][column] = float(self.program.seconds[column])
        return members

    def _inventory_rows(self, elastic: bool) -> None:
        program, members = self.program, self._lengths_by_cell()
        for cell, lengths in enumerate(members):
            free, breaks, shared = program.free_seconds[cell], program.open_breaks[cell], len(lengths) > 1
            if elastic or (shared and cell not in self._banded and breaks * max(lengths.values()) > free > 0):
                self.add_row(
                    lengths | ({self.add_variable(objective=1 / 30): -1.0} if elastic else {}), high=free
                )
            if breaks < math.inf and (elastic or (shared and free // min(lengths.values()) > breaks > 0)):
                extra = {self.add_variable(objective=1): -1.0} if elastic else {}
                self.add_row(dict.fromkeys(lengths, 1.0) | extra, high=breaks)

    def _size_of(self, pool: Vector, step: float) -> int:
        """The variable that holds a pool's steps."""
        if id(pool) not in self.pools:
            size = self.add_variable()
            self.pools[id(pool)] = size, pool / step
            self.add_row(terms_of(pool / step) | {size: -1.0}, 0, 0)
            if (sizes := self.sizes.get(id(pool))) is not None:
                rungs = self.rungs[id(pool)] = [self.add_variable(high=1) for _ in sizes[1:]]
                self.add_row(dict.fromkeys(rungs, -1.0) | {size: 1.0}, sizes[0], sizes[0])
                for lower, higher in pairwise(rungs):
                    self.add_row({lower: 1.0, higher: -1.0}, low=0)
        return self.pools[id(pool)][0]

    def _goal_rows(self, goal: Goal, below: int, above: int) -> None:
        for sign, limit, slack in ((1, goal.low, below), (-1, goal.high, above)):
            if sign == 1 and limit <= 0:
                continue
            terms = terms_of(sign * goal.counted / goal.step) | {slack: 1.0}
            if goal.pool is None:
                self.add_row(terms, low=sign * limit / goal.step)
                continue
            size = self._size_of(goal.pool, goal.step)
            if id(goal.pool) in self.rungs:
                floors = np.ceil(sign * limit * np.array(self.sizes[id(goal.pool)]) - HAIR)
                rises = zip(self.rungs[id(goal.pool)], (-np.diff(floors)).tolist(), strict=True)
                self.add_row(terms | dict(rises), low=floors[0])
            else:
                self.add_row(terms | {size: -sign * limit}, low=0)

    def add_covers(self, least_sizes: Mapping[int, float]) -> None:
        """Mixed-integer rounding of each lower limit in dollars or impressions, at its pool's least size.

        A week that needs 0.3 of a commercial needs a whole one, and a show that needs 1.2 needs two.
        """
        program = self.program
        for goal, below in zip(program.goals, self.slacks[::2], strict=True):
            needed = goal.low * (1 / goal.step if goal.pool is None else least_sizes.get(id(goal.pool), 0))
            worth = np.where(program.upper > 0, goal.counted / goal.step, 0)
            if goal.basis == "units" or needed <= 2 * HAIR or not worth.any():
                continue
            for divisor in {worth.max(), (worth / program.seconds).max() * program.step_seconds}:
                wholes, rest = divmod(needed - 2 * HAIR, divisor)
                if rest > 0.01 * divisor and wholes < MOST_COVERED:
                    each = np.append(worth, 1)  # a missed step counts like one more commercial
                    *factors, missed = each // divisor + np.minimum(each % divisor / rest, 1)
                    self.add_row(terms_of(np.array(factors)) | {below: float(missed)}, low=wholes + 1)

    @property
    def all_rungs(self) -> list[int]:
        return [rung for rungs in self.rungs.values() for rung in rungs]

    def values_for(self, x: Vector) -> Vector:
        """Every variable's value in a plan."""
        values = np.zeros(len(self.objective))
        values[self.counts], values[self.slacks] = x, self.program.misses(x).ravel()
        for key, (size, steps) in self.pools.items():
            values[size] = steps @ x
            if rungs := self.rungs.get(key):
                values[rungs] = np.array(self.sizes[key][1:]) <= round(values[size])
        for total, steps in self.sums.items():
            values[total] = steps @ x
        amounts = self.program.band_arrays.values(x)
        for index, below, above in self.outside:
            band = self.program.bands[index]
            outside = band.low - amounts[index], amounts[index] - band.high
            values[[below, above]] = np.maximum(outside, 0) / band.amounts.max()
        return values
