"""A quick plan from a fractional one, so that there is an answer whatever the solver does."""

import time

import numpy as np

from traffic_opt_plugins.sales_plans.single.goal_model import HAIR, GoalModel, Vector


class _Descent:
    def __init__(self, program: GoalModel, x: Vector) -> None:
        self.program, self.x = program, x
        rows, floors = program.sides
        self.effects = np.ascontiguousarray(rows.T)
        self.lacking = floors - rows @ x
        self.reach = np.minimum(rows.min(axis=1), 0)

    def _penalty(self, lacking: Vector, penalties: Vector) -> Vector:
        """Rises with the miss, where whole steps would give the search no slope."""
        return np.asarray(np.where(lacking > HAIR, lacking + 0.5, 0) @ penalties)

    def cost(self) -> float:
        return float(self.program.premium @ self.x + self._penalty(self.lacking, self.program.penalties))

    def change(self, slot: int, by: int) -> None:
        self.x[slot] += by
        self.lacking -= by * self.effects[slot]

    def add_best(self) -> int | None:
        """Add the commercial that lowers the cost most, if any does."""
        program = self.program
        live = np.flatnonzero(self.lacking - self.reach > HAIR)  # no one commercial upsets the other limits
        after = self._penalty(self.lacking[live] - self.effects[:, live], program.penalties[live])
        costs = np.where(program.has_room(self.x), after + program.premium, np.inf)
        best = int(costs.argmin())
        if costs[best] >= self._penalty(self.lacking, program.penalties) - 1e-9:
            return None
        self.change(best, 1)
        return best

    def replace(self, slot: int) -> bool:
        """Drop a commercial and add up to two, if that lowers the cost."""
        before = self.cost()
        self.change(slot, -1)
        first = self.add_best()
        second = None if first in (None, slot) else self.add_best()
        if self.cost() < before - 1e-9:
            return True
        for added in (first, second):
            if added is not None:
                self.change(added, -1)
        self.change(slot, 1)
        return False


def descend(program: GoalModel, fractional: Vector, deadline: float) -> Vector:
    """Round down, fill up, and replace commercials for as long as that helps."""
    search = _Descent(program, np.clip(np.floor(fractional + 1e-7), program.least, program.upper))
    while search.add_best() is not None:
        pass
    improved = True
    while improved:
        improved = False
        for slot in np.flatnonzero(search.x > program.least).tolist():
            if time.monotonic() > deadline:
                return search.x
            improved |= search.replace(slot)
    return search.x
