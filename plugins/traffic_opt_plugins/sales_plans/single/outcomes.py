"""Goals against results, in the client's own measures."""

from dataclasses import dataclass

from traffic_opt_plugins.sales_plans.single.goal_model import Goal, GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.request import spelt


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
