"""The search for the best plan, and the proof of how near it is. The best plan is kept outside the solver.

Annealing finds the plans. Branch and bound on an outline, in which only sums are whole, gives the bound.
The two run side by side. With one seed they repeat, unless the time limit cuts one short.
"""

import math
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import LinearSolution
from traffic_opt_plugins.sales_plans.single.annealing import COOL, HOT, POLISH, Annealing, Cooling, make_ready
from traffic_opt_plugins.sales_plans.single.formulation import Formulation, terms_of
from traffic_opt_plugins.sales_plans.single.goal_model import GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.solver_settings import branch, ranges

MOST_RUNGS = 300
"""In a larger mix, rounding matters too little to pay for a ladder."""
MIXES = ("show", "length", "week")
RELAXATION_SECONDS = 10.0
"""The least time for the first LP, without which there is no useful plan at all."""
FIRST_MOVES = 500_000
MOVES_A_SLOT = 2000
"""At most, so that a small plan takes little time."""
MANY_COMMERCIALS = 200
LONG_SECONDS = 3
"""With more time than this, an outline leaves half of it to the search for whole plans."""
PoolSizes = Mapping[int, tuple[float, float]]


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

    def __init__(
        self, program: GoalModel, seconds: float, gap: float, seed: int, tell: Callable[[float, str], None]
    ) -> None:
        self.program, self.gap, self.seed, self.tell = program, gap, seed, tell
        self.seconds, self.deadline = seconds, time.monotonic() + seconds
        self.best, self.bound, self.firm = program.least.copy(), 0.0, True
        self.promise, self.annealings = program.premium, 0

    def _left(self, share: float = 1) -> float:
        return share * (self.deadline - time.monotonic())

    def _cost(self, x: Vector) -> float:
        return math.inf if self.firm and self.program.misses_total(x) else self.program.cost(x)

    def _offer(self, x: Vector) -> None:
        if (self._cost(x), self.program.cost(x)) < (self._cost(self.best), self.program.cost(self.best)):
            self.best = x

    def _prove(self, solution: LinearSolution) -> None:
        self.bound = max(self.bound, min(solution.bound, self._cost(self.best)))

    def _done(self) -> bool:
        return self._left() <= 0 or self._is_proven()

    def _is_proven(self) -> bool:
        return self.bound >= (1 - self.gap) * self._cost(self.best) - 1e-9

    def _report(self, doing: str) -> None:
        if 0 < (cost := self._cost(self.best)) < math.inf:
            doing += f". The best plan so far is within {100 * (1 - self.bound / cost):.1f}%"
        self.tell(1 - self._left() / self.seconds, doing)

    def _annealing(self, start: Vector, length: float, share: float, cooling: Cooling) -> Annealing:
        self.annealings += 1
        moves = int(length * min(FIRST_MOVES, MOVES_A_SLOT * len(start)))
        seconds, seed = self._left(share), 100 * self.seed + self.annealings
        return Annealing(
            self.program, start, self.promise, moves, seconds, cooling, firm=self.firm, seed=seed
        )

    def _pool_sizes(self, relaxed: Formulation) -> PoolSizes:
        """The least and the most steps that each mix can hold in a plan as good as the best."""
        if self._cost(self.best) < math.inf:
            relaxed.add_row(terms_of(np.array(relaxed.objective)), high=self._cost(self.best) + 1e-3)
        pools = {id(g.pool): relaxed.pools[id(g.pool)][0] for g in self.program.goals if g.kind in MIXES}
        found = ranges(relaxed, pools.values(), self._left(0.25))
        return {key: found[size] for key, size in pools.items()}

    def _outline(self, sizes: PoolSizes, ladders: Collection[str]) -> Formulation:
        """Whole sizes for these kinds of mix, and whole time in each show. Single slots stay fractional."""
        program, rungs = self.program, {}
        for key in {id(g.pool) for g in program.goals if g.kind in ladders and g.basis == "units"}:
            least, most = sizes[key]
            if 0 <= most - least + 1e-6 < MOST_RUNGS:
                rungs[key] = range(math.ceil(least - 1e-3), math.floor(most + 1e-3) + 1)
        model = Formulation(program, firm_totals=self.firm, sizes={k: r for k, r in rungs.items() if r})
        model.add_covers({key: max(least - 1e-3, 0) for key, (least, _) in sizes.items()})
        by_show = model.add_sums(program.show_of, program.seconds / program.step_seconds)
        by_length = model.add_sums(program.seconds, np.ones(len(program.slots)))
        in_units = [
            model.pools[id(g.pool)][0] for g in program.goals if g.kind in MIXES and g.basis == "units"
        ]
        model.make_whole([*model.slacks, *model.all_rungs, *by_show, *by_length, *in_units])
        return model

    def _branch(self, model: Formulation, share: float, *, is_last: bool = False) -> Vector | None:
        self._report("Proving how good the plan is")
        cost = self._cost(self.best)
        solution = branch(
            model,
            self._left(share),
            gap=self.gap if is_last else self.gap / 10,
            enough=(1 - 0.98 * self.gap) * cost if self.gap else math.inf,
            seed=self.seed,
            hint=model.values_for(self.best) if cost < math.inf else None,
            heuristics=is_last,
        )
        counts = None if solution.values is None else solution.values[model.counts]
        if is_last and counts is not None:
            self._offer(np.round(counts))
        self._prove(solution)
        return counts

    def run(self) -> None:
        relaxed = Formulation(self.program, firm_totals=self.firm)
        solution = relaxed.solve_relaxation(max(self._left(), RELAXATION_SECONDS))
        self._prove(solution)
        if solution.values is None or solution.reduced_costs is None:
            return
        fractional, self.promise = solution.values[relaxed.counts], solution.reduced_costs[relaxed.counts]
        self._report("Placing commercials")
        hot, cool = (self._annealing(fractional, 1, 0.25, cooling) for cooling in (HOT, COOL))
        self._offer(hot.best(cool))
        self._offer(cool.best())
        polish = self._annealing(self.best, 0.6, 0.15, POLISH)
        sizes = {} if self._done() else self._pool_sizes(relaxed)
        self._offer(polish.best())
        if not self._done():
            self._close_the_gap(fractional, sizes)

    def _ladders(self) -> list[tuple[Collection[str], float]]:
        """For each outline, the mixes that get a ladder, and its share of the time that is left."""
        in_units = {goal.kind: goal.basis == "units" for goal in self.program.goals}
        if not in_units.get("show", True):  # then ladders slow the search more than they tighten it
            return [((), 0.9)]
        return [(("show", "length"), 0.3), (MIXES, 0.85)] if in_units.get("week") else [(MIXES, 0.9)]

    def _close_the_gap(self, fractional: Vector, sizes: PoolSizes) -> None:
        cooling = COOL if fractional.sum() > MANY_COMMERCIALS else HOT
        beside = self._annealing(fractional, 4, 0.85, cooling)
        for ladders, share in self._ladders():
            model = self._outline(sizes, ladders)
            outline = self._branch(model, share if self._left() < LONG_SECONDS else share / 2)
            if self._is_proven():
                beside.abandon()
                return
        self._offer(beside.best())
        beside = self._annealing(fractional if outline is None else outline, 12, 0.9, cooling)
        self._offer(self._annealing(self.best, 0.6, 1, POLISH).best(beside))
        if not self._done():
            model.make_whole(model.counts)
            self._branch(model, 0.9, is_last=True)
        if self._is_proven():
            beside.abandon()
            return
        self._offer(beside.best())
        self._offer(self._annealing(self.best, 0.6, 1, POLISH).best())


def solve(
    program: GoalModel,
    seconds: float,
    gap_pct: float = 1.0,
    seed: int = 0,
    tell: Callable[[float, str], None] = lambda share, doing: None,
) -> Solution:
    """Stops at the gap, or after `seconds` with the best plan so far."""
    make_ready()
    search = _Search(program, seconds, gap_pct / 100, seed, tell)
    search.run()
    if search.bound == math.inf:
        search.firm, search.bound = False, 0.0
        search.run()
    cost = program.cost(search.best)
    unsettled = search.firm and program.misses_total(search.best)
    return Solution(search.best, cost, None if unsettled else min(search.bound, cost))
