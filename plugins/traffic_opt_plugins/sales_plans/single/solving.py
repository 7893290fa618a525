"""The search for the best plan, and the proof of how near it is. The best plan is kept outside the solver."""

import copy
import math
import time
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import LinearSolution
from traffic_opt_plugins.sales_plans.single.descent import descend
from traffic_opt_plugins.sales_plans.single.formulation import Formulation, Sizes
from traffic_opt_plugins.sales_plans.single.goal_model import GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.solver_settings import minimize

MOST_RUNGS = 300
"""In a larger mix, rounding matters too little to pay for a ladder."""
SLOTS_PER_USED = 4
RELAXATION_SECONDS = 10.0
"""The least time for the first LP, without which there is no useful plan at all."""


@dataclass(frozen=True)
class Solution:
    x: Vector
    cost: float
    bound: float | None
    """No plan costs less. None if time ran out before the totals were met or shown to be out of reach."""

    @property
    def gap_pct(self) -> float | None:
        if self.bound is None:
            return None
        return 100 * max(self.cost - self.bound, 0) / self.cost if self.cost else 0.0


class _Search:
    """As in the paper the totals are firm; but where no plan meets them, they become goals."""

    def __init__(self, program: GoalModel, deadline: float, gap: float, seed: int) -> None:
        self.program, self.deadline, self.gap, self.seed = program, deadline, gap, seed
        self.best, self.bound, self.firm = program.least.copy(), 0.0, True

    def _left(self, share: float = 1) -> float:
        return share * (self.deadline - time.monotonic())

    def _cost(self, x: Vector) -> float:
        return math.inf if self.firm and self.program.misses_total(x) else self.program.cost(x)

    def _offer(self, x: Vector) -> None:
        if (self._cost(x), self.program.cost(x)) < (self._cost(self.best), self.program.cost(self.best)):
            self.best = x

    def _take(self, solution: LinearSolution) -> None:
        if solution.values is not None:
            self._offer(np.round(solution.values[: len(self.best)]))

    def _prove(self, solution: LinearSolution) -> None:
        self.bound = max(self.bound, min(solution.bound, self._cost(self.best)))

    def _done(self) -> bool:
        return self._left() <= 0 or self.bound >= (1 - self.gap) * self._cost(self.best) - 1e-9

    def _hint(self, model: Formulation) -> Vector | None:
        return model.values_for(self.best) if self._cost(self.best) < math.inf else None

    def _extreme(self, model: Formulation, variable: int, sign: int) -> float:
        """A bound on the variable: from below with a sign of 1, and from above with -1."""
        alone = copy.copy(model)
        alone.objective = [sign * (index == variable) for index in range(len(model.objective))]
        return sign * minimize(alone, self._left(0.2)).bound

    def _sizes(self, model: Formulation) -> Sizes:
        """The least and the most that each mix in units can hold in a plan as good as the best."""
        if self._cost(self.best) < math.inf:
            model.add_row(dict(enumerate(model.objective)), high=self._cost(self.best) + 1e-3)
        sizes = {}
        for key in dict.fromkeys(id(g.pool) for g in self.program.goals if g.basis == "units"):
            if key in model.pools:
                size = model.pools[key][0]
                least, most = (self._extreme(model, size, sign) for sign in (1, -1))
                if 0 <= most - least + 1e-6 < MOST_RUNGS:
                    sizes[key] = range(math.ceil(least - 1e-3), math.floor(most + 1e-3) + 1)
        return {key: found for key, found in sizes.items() if found}

    def run(self) -> None:
        relaxed = Formulation(self.program, firm_totals=self.firm)
        solution = minimize(relaxed, max(self._left(), RELAXATION_SECONDS))
        self._prove(solution)
        if solution.values is not None:
            until = time.monotonic() + self._left(0.3)
            self._offer(descend(self.program, solution.values[relaxed.counts], until))
        if self._done():
            return
        sizes = self._sizes(relaxed)
        model = Formulation(self.program, firm_totals=self.firm, sizes=sizes)
        model.make_whole([*model.slacks, *model.all_rungs])
        outline = minimize(model, self._left(0.45), gap=self.gap / 10, seed=self.seed)
        self._prove(outline)
        if outline.values is not None:
            self._fill(sizes, outline.values)
        elif solution.values is not None:
            self._fill({}, solution.values)
        if not self._done():
            model.make_whole(model.counts)
            solution = minimize(model, self._left(), gap=self.gap, seed=self.seed, hint=self._hint(model))
            self._take(solution)
            self._prove(solution)

    def _fill(self, sizes: Sizes, outline: Vector) -> None:
        """Whole commercials at the sizes that the outline chose, in the slots with the least reduced cost."""
        model = Formulation(self.program, firm_totals=self.firm, sizes=sizes)
        for rung in model.all_rungs:
            model.fix(rung, round(outline[rung]))
        priced = minimize(model, self._left())
        if priced.reduced_costs is None or priced.values is None:
            return
        reduced = priced.reduced_costs[model.counts]
        used = int((priced.values[model.counts] > 1e-6).sum())
        for slot in np.argsort(reduced, kind="stable")[SLOTS_PER_USED * used :].tolist():
            if reduced[slot] > 1e-6:
                model.fix(slot, self.program.least[slot])
        self._time_then_lengths(model, priced.values)

    def _time_then_lengths(self, model: Formulation, fractional: Vector) -> None:
        """Half a :30 is as good as a :15 to the LP, so branching on both at once leads nowhere."""
        steps = model.steps_by_cell()
        model.make_whole([*steps, *model.slacks])
        timed = minimize(model, self._left(0.6), gap=0.8 * self.gap, seed=self.seed).values
        if timed is not None:
            for cell in steps:
                model.fix(cell, round(timed[cell]))
            model.make_whole(model.counts)
            self._take(minimize(model, self._left(0.5), gap=self.gap / 4, seed=self.seed))
        if not self._done():
            start = (fractional if timed is None else timed)[model.counts]
            self._offer(descend(self.program, start, time.monotonic() + self._left(0.3)))


def solve(program: GoalModel, seconds: float, gap_pct: float = 1.0, seed: int = 0) -> Solution:
    """Stops at the gap, or after `seconds` with the best plan so far."""
    search = _Search(program, time.monotonic() + seconds, gap_pct / 100, seed)
    search.run()
    if search.bound == math.inf:
        search.firm, search.bound = False, 0.0
        search.run()
    cost = program.cost(search.best)
    unsettled = search.firm and program.misses_total(search.best)
    return Solution(search.best, cost, None if unsettled else min(search.bound, cost))
