"""What the search came to, with goals against results in the client's own measures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from traffic_opt_plugins.sales_plans.single.advice import Shortage
from traffic_opt_plugins.sales_plans.single.goal_model import Goal, GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.request import spelt
from traffic_opt_plugins.sales_plans.single.schedule import Schedule
from traffic_opt_plugins.sales_plans.single.solving import Solution


@dataclass(frozen=True)
class GoalResult:
    goal: str
    kind: str
    measure: str
    wanted: float
    low: float
    high: float
    result: float
    met: bool
    missed_by: float
    """From the nearer limit; negative if the result is too low."""
    remark: str


@dataclass(frozen=True)
class Alternative:
    name: str
    schedule: Schedule
    goals_missed: int


@dataclass(frozen=True)
class Outcome:
    program: GoalModel
    solution: Solution
    schedule: Schedule
    goals: Sequence[GoalResult]
    shortages: Sequence[Shortage]
    options: Sequence[Alternative]

    @property
    def gap_pct(self) -> float | None:
        """Rounded up, so that it never claims more than was proven."""
        gap = self.solution.gap_pct
        return None if gap is None else math.ceil(gap * 1000 - 1e-4) / 1000

    def changes(self, option: Alternative) -> list[dict[str, Any]]:
        change = option.schedule.by_slot
        change.subtract(self.schedule.by_slot)
        return [
            {"show": show, "week": str(week), "seconds": seconds, "units": units}
            for (show, week, seconds), units in sorted(change.items())
            if units
        ]


def _result(goal: Goal, x: Vector, below: bool, above: bool) -> GoalResult:
    counted = float(goal.counted @ x)
    pool = 1.0 if goal.pool is None else float(goal.pool @ x)
    is_share = goal.pool is not None and goal.kind != "cpm"
    scale = 100 if is_share else 1
    result = counted / pool if pool else 0.0
    # A share of nothing costs no penalty, but the client did not get it.
    below = below or (not pool and goal.low > 0)
    by = scale * (result - goal.low if below else result - goal.high if above else 0.0)
    if is_share:
        measure, size = f"% of {goal.basis}", f"{abs(by):.2f} points"
    elif goal.kind == "cpm":
        measure, size = "dollars a thousand", f"${abs(by):,.2f}"
    else:
        measure, size = goal.basis, spelt(abs(by), goal.basis)
    remark = f"{size} under" if below else f"{size} over" if above else "met"
    wanted, low, high, result = (round(scale * v, 2) for v in (goal.wanted, goal.low, goal.high, result))
    met = not (below or above)
    return GoalResult(goal.name, goal.kind, measure, wanted, low, high, result, met, round(by, 2), remark)


def goal_results(program: GoalModel, x: Vector) -> list[GoalResult]:
    misses = program.misses(x)
    return [
        _result(goal, x, bool(lo), bool(hi)) for goal, (lo, hi) in zip(program.goals, misses, strict=True)
    ]
