"""A script that reads a pickled `LinearProgram` and prints bounds, and any solution, by a deadline."""

import pickle
import sys
import time
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:  # the whole API would slow the start of every child
    from traffic_opt.api import LinearProgram

UNFINISHED = 75  # the exit code of a solver that stopped short of the optimum
TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5)
MOST_ITERATIONS = 10_000  # for each tolerance
SHARE_FOR_HIGHS = 0.85  # of the time left, since the model must be loaded and the answer printed
SOLVER_SLACK = 1e-6  # of the integer solver's bound, which is only as exact as its tolerances


def _say(bound: float) -> None:
    if np.isfinite(bound):
        print(f"bound {float(bound)!r}", flush=True)


def linear(model: "LinearProgram", deadline: float) -> int:
    """PDLP on the relaxation. The bound is worked out here from its duals, so it is true however rough."""
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp
    from scipy.sparse import csc_matrix

    gains, upper = np.array(model.objective, float), np.array(model.upper, float)
    low = np.array([row.low for row in model.rows], float)
    high = np.array([row.high for row in model.rows], float)
    rows, columns, factors = model.entries()
    table = csc_matrix((factors, (rows, columns)), (len(low), len(gains)))
    program = pdlp.QuadraticProgram()
    program.constraint_matrix, program.objective_vector = table, -gains
    program.constraint_lower_bounds, program.constraint_upper_bounds = low, high
    program.variable_lower_bounds, program.variable_upper_bounds = np.zeros(len(upper)), upper
    start = None
    for tolerance in TOLERANCES:
        settings = solvers_pb2.PrimalDualHybridGradientParams()
        settings.termination_criteria.simple_optimality_criteria.eps_optimal_relative = tolerance
        settings.termination_criteria.time_sec_limit = max(0.9 * (deadline - time.time()), 0.01)
        settings.termination_criteria.iteration_limit = MOST_ITERATIONS
        result = pdlp.primal_dual_hybrid_gradient(program, settings, start)
        start = pdlp.PrimalAndDualSolution()
        start.primal_solution, start.dual_solution = result.primal_solution, result.dual_solution
        duals = -np.asarray(result.dual_solution)
        limits = np.where(duals > 0, high, low)
        duals[np.isinf(limits)] = limits[np.isinf(limits)] = 0
        _say(limits @ duals + np.maximum(gains - table.T @ duals, 0) @ upper)
    return UNFINISHED


def integer(model: "LinearProgram", deadline: float) -> int:
    """Branch and cut with HiGHS, which closes the gap on small and tight days."""
    from ortools.math_opt.python import mathopt

    limit = timedelta(seconds=max(SHARE_FOR_HIGHS * (deadline - time.time()), 0.01))
    settings = mathopt.SolveParameters(time_limit=limit, relative_gap_tolerance=1e-5)
    solution = model.solve_with_math_opt(mathopt.SolverType.HIGHS, settings)
    if solution.values is not None:
        print("chosen", *np.flatnonzero((solution.values > 0.5) & model.whole).tolist())
    _say(solution.bound + SOLVER_SLACK * abs(solution.bound))
    return 0 if solution.optimal else UNFINISHED


if __name__ == "__main__":
    name, until = sys.argv[1:]
    sys.exit({"linear": linear, "integer": integer}[name](pickle.load(sys.stdin.buffer), float(until)))
