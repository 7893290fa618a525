"""A script that reads a pickled `Matrix` and prints bounds, and any solution, by a wall-clock deadline."""

import pickle
import sys
import time
from datetime import timedelta
from types import SimpleNamespace
from typing import Any

import numpy as np

UNFINISHED = 75  # the exit code of a solver that stopped short of the optimum
TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5)
MOST_ITERATIONS = 10_000  # for each tolerance
SOLVER_SLACK = 1e-6  # of the integer solver's bound, which is only as exact as its tolerances


def _say(bound: float) -> None:
    if np.isfinite(bound):
        print(f"bound {float(bound)!r}", flush=True)


def linear(matrix: Any, deadline: float) -> int:
    """PDLP on the relaxation. The bound is worked out here from its duals, so it is true however rough."""
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp
    from scipy.sparse import csc_matrix

    table = csc_matrix((matrix.factors, (matrix.rows, matrix.columns)), (len(matrix.low), len(matrix.gains)))
    program = pdlp.QuadraticProgram()
    program.constraint_matrix, program.objective_vector = table, -matrix.gains
    program.constraint_lower_bounds, program.constraint_upper_bounds = matrix.low, matrix.high
    program.variable_lower_bounds, program.variable_upper_bounds = np.zeros(len(matrix.upper)), matrix.upper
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
        limits = np.where(duals > 0, matrix.high, matrix.low)
        duals[np.isinf(limits)] = limits[np.isinf(limits)] = 0
        _say(limits @ duals + np.maximum(matrix.gains - table.T @ duals, 0) @ matrix.upper)
    return UNFINISHED


def integer(matrix: Any, deadline: float) -> int:
    """Branch and cut with HiGHS, which closes the gap on small and tight days."""
    from ortools.math_opt import model_pb2
    from ortools.math_opt.python import mathopt

    proto, width = model_pb2.ModelProto(), len(matrix.gains)
    proto.variables.ids.extend(range(width))
    proto.variables.lower_bounds.extend([0.0] * width)
    proto.variables.upper_bounds.extend(matrix.upper.tolist())
    proto.variables.integers.extend((np.arange(width) < matrix.integers).tolist())
    proto.objective.maximize = True
    proto.objective.linear_coefficients.ids.extend(range(width))
    proto.objective.linear_coefficients.values.extend(matrix.gains.tolist())
    proto.linear_constraints.ids.extend(range(len(matrix.low)))
    proto.linear_constraints.lower_bounds.extend(matrix.low.tolist())
    proto.linear_constraints.upper_bounds.extend(matrix.high.tolist())
    proto.linear_constraint_matrix.row_ids.extend(matrix.rows.tolist())
    proto.linear_constraint_matrix.column_ids.extend(matrix.columns.tolist())
    proto.linear_constraint_matrix.coefficients.extend(matrix.factors.tolist())
    model = mathopt.Model.from_model_proto(proto)
    limit = timedelta(seconds=max(0.85 * (deadline - time.time()), 0.01))
    settings = mathopt.SolveParameters(time_limit=limit, relative_gap_tolerance=1e-5)
    result = mathopt.solve(model, mathopt.SolverType.HIGHS, params=settings)
    if result.has_primal_feasible_solution():
        values = result.variable_values()
        print(
            "chosen", *sorted(x.id for x, value in values.items() if x.id < matrix.integers and value > 0.5)
        )
    ending = result.termination
    bound = ending.objective_bounds.dual_bound
    _say(bound + SOLVER_SLACK * abs(bound))
    return 0 if ending.reason == mathopt.TerminationReason.OPTIMAL else UNFINISHED


if __name__ == "__main__":
    name, until = sys.argv[1:]
    program = SimpleNamespace(**pickle.load(sys.stdin.buffer))
    sys.exit({"linear": linear, "integer": integer}[name](program, float(until)))
