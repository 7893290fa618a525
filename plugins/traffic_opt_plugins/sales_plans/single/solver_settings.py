"""How a plan's formulation goes to the solvers."""

import math
from collections.abc import Iterable

from ortools.linear_solver import pywraplp

from traffic_opt.api import LinearProgram, LinearSolution
from traffic_opt_plugins.sales_plans.single.goal_model import Vector

_HEURISTICS = (
    *("actconsdiving", "adaptivediving", "alns", "clique", "coefdiving", "conflictdiving", "crossover"),
    *("distributiondiving", "farkasdiving", "feaspump", "fracdiving", "gins", "guideddiving", "intshifting"),
    *("linesearchdiving", "locks", "lpface", "objpscostdiving", "pscostdiving", "randrounding", "rens"),
    *("rins", "rootsoldiving", "shiftandpropagate", "shifting", "vbounds", "veclendiving"),
)


def branch(
    linear: LinearProgram,
    seconds: float,
    *,
    gap: float,
    enough: float,
    seed: int,
    hint: Vector | None,
    heuristics: bool = False,
) -> LinearSolution:
    """SCIP, until its bound is `enough`. Nodes are cheap here, so cuts and strong branching do not pay."""
    if seconds <= 0:
        return LinearSolution(bound=-math.inf)
    settings = {
        "limits/gap": gap,
        "limits/dual": min(enough, 1e19),
        "randomization/randomseedshift": seed % 2**30,
        "misc/catchctrlc": "FALSE",
        "presolving/maxrestarts": 0,
        "presolving/maxrounds": 0,
        "separating/maxrounds": 0,
        "separating/maxroundsroot": 0,
        "branching/pscost/priority": 100_000,
    } | {f"heuristics/{name}/freq": -1 for name in (() if heuristics else _HEURISTICS)}
    parameters = "\n".join(f"{name} = {value}" for name, value in settings.items())
    return linear.solve(seconds, parameters=parameters, hint=None if hint is None else hint.tolist())


def ranges(linear: LinearProgram, variables: Iterable[int], seconds: float) -> dict[int, tuple[float, float]]:
    """The least and the most of each variable, as far as time allows. Each LP starts from the last one."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
    columns = [solver.NumVar(low, high, "") for low, high in zip(linear.lower, linear.upper, strict=True)]
    for terms, low, high in linear.rows:
        row = solver.RowConstraint(low, high, "")
        for column, factor in terms.items():
            row.SetCoefficient(columns[column], factor)

    def extreme(variable: int, sign: int) -> float:
        if (left := min(1000 * seconds, 1e9) - solver.wall_time()) < 1:
            return -sign * math.inf
        solver.SetTimeLimit(int(left))
        solver.Objective().Clear()
        solver.Objective().SetCoefficient(columns[variable], sign)
        solved = solver.Solve() == solver.OPTIMAL
        return float(sign * solver.Objective().Value()) if solved else -sign * math.inf

    return {variable: (extreme(variable, 1), extreme(variable, -1)) for variable in variables}
