"""Which solver a plan's formulation goes to, and with what settings."""

import datetime as dt
import math

from ortools.math_opt.python import mathopt

from traffic_opt.api import LinearProgram, LinearSolution
from traffic_opt_plugins.sales_plans.single.goal_model import Vector


def minimize(
    linear: LinearProgram, seconds: float, *, gap: float = 0, seed: int = 0, hint: Vector | None = None
) -> LinearSolution:
    """With GLOP while no variable is whole, and with SCIP after that."""
    if seconds <= 0:
        return LinearSolution(bound=-math.inf)
    limit = dt.timedelta(seconds=min(seconds, 1e6))
    if not any(linear.whole):
        return linear.solve_with_math_opt(mathopt.SolverType.GLOP, mathopt.SolveParameters(time_limit=limit))
    start = None if hint is None else hint.tolist()
    return linear.solve_with_math_opt(mathopt.SolverType.GSCIP, _search_settings(limit, gap, seed), start)


def _search_settings(limit: dt.timedelta, gap: float, seed: int) -> mathopt.SolveParameters:
    """Nodes are cheap here, so cuts, restarts and strong branching cost more than they save."""
    settings = mathopt.SolveParameters(time_limit=limit, relative_gap_tolerance=gap, random_seed=seed % 2**30)
    settings.cuts, settings.presolve = mathopt.Emphasis.OFF, mathopt.Emphasis.LOW
    settings.gscip.int_params["presolving/maxrestarts"] = 0
    settings.gscip.int_params["branching/pscost/priority"] = 100_000
    return settings
