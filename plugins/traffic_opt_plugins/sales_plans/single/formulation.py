"""The goal program as rows for a solver.

The paper's share rows have a weak relaxation: it buys 1.2 units of a show where a plan must buy 1.5. So the
size of each mix in units climbs a ladder of binaries, one rung a step, and every rung carries the limits that
whole commercials have at that size. Once the sizes are settled, little more than a transportation
problem is left.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from traffic_opt.api import LinearProgram
from traffic_opt_plugins.sales_plans.single.goal_model import HAIR, Goal, GoalModel, Vector

Sizes = Mapping[int, range]
"""The steps that a mix in units may hold, by the `id` of its pool."""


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
        self._inventory_rows(elastic)

    def _lengths_by_cell(self) -> list[dict[int, float]]:
        members: list[dict[int, float]] = [{} for _ in self.program.cells]
        for column, cell in enumerate(self.program.cell_of.tolist()):
            members[cell][column] = float(self.program.seconds[column])
        return members

    def steps_by_cell(self) -> list[int]:
        """New variables for the time that each show and week gives."""
        step = math.gcd(*self.program.seconds.tolist())
        totals = [self.add_variable() for _ in self.program.cells]
        for total, lengths in zip(totals, self._lengths_by_cell(), strict=True):
            self.add_row(
                {column: seconds / step for column, seconds in lengths.items()} | {total: -1.0}, 0, 0
            )
        return totals

    def _inventory_rows(self, elastic: bool) -> None:
        program, members = self.program, self._lengths_by_cell()
        for lengths, free, breaks in zip(members, program.free_seconds, program.open_breaks, strict=True):
            shared = len(lengths) > 1
            if elastic or (shared and breaks * max(lengths.values()) > free):
                self.add_row(
                    lengths | ({self.add_variable(objective=1 / 30): -1.0} if elastic else {}), high=free
                )
            if breaks < math.inf and (elastic or (shared and free // min(lengths.values()) > breaks)):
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
        return values
