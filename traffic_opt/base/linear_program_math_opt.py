"""Solving a linear program through OR-Tools' MathOpt, which is slow to import and so has its own file."""

import math
from collections.abc import Sequence

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt

from traffic_opt.base.linear_program_data import LinearModel, LinearSolution

_Reason = mathopt.TerminationReason


def solve(
    model: LinearModel,
    solver: mathopt.SolverType,
    parameters: mathopt.SolveParameters,
    hint: Sequence[float] | None,
) -> LinearSolution:
    converted = mathopt.Model.from_model_proto(_proto(model))
    start = mathopt.ModelSolveParameters()
    if hint is not None:
        values = {variable: float(hint[variable.id]) for variable in converted.variables()}
        start.solution_hints.append(mathopt.SolutionHint(variable_values=values))
    result = mathopt.solve(converted, solver, params=parameters, model_params=start)
    return _solution(result, converted, best=math.inf if model.maximize else -math.inf)


def _proto(model: LinearModel) -> model_pb2.ModelProto:
    proto = model_pb2.ModelProto()
    proto.variables.ids.extend(range(len(model.objective)))
    proto.variables.lower_bounds.extend(model.lower)
    proto.variables.upper_bounds.extend(model.upper)
    proto.variables.integers.extend(model.whole)
    proto.objective.maximize = model.maximize
    counted = [variable for variable, factor in enumerate(model.objective) if factor]
    proto.objective.linear_coefficients.ids.extend(counted)
    proto.objective.linear_coefficients.values.extend(model.objective[variable] for variable in counted)
    proto.linear_constraints.ids.extend(range(len(model.rows)))
    proto.linear_constraints.lower_bounds.extend(row.low for row in model.rows)
    proto.linear_constraints.upper_bounds.extend(row.high for row in model.rows)
    rows, variables, factors = model.entries()
    proto.linear_constraint_matrix.row_ids.extend(rows.tolist())
    proto.linear_constraint_matrix.column_ids.extend(variables.tolist())
    proto.linear_constraint_matrix.coefficients.extend(factors.tolist())
    return proto


def _solution(result: mathopt.SolveResult, model: mathopt.Model, best: float) -> LinearSolution:
    reason = result.termination.reason
    if reason in (_Reason.INFEASIBLE, _Reason.INFEASIBLE_OR_UNBOUNDED):
        return LinearSolution(bound=-best, infeasible=True)
    trusted = reason in (_Reason.OPTIMAL, _Reason.FEASIBLE, _Reason.NO_SOLUTION_FOUND)
    bound = result.termination.objective_bounds.dual_bound if trusted else best
    if not result.has_primal_feasible_solution():
        return LinearSolution(bound)
    variables = list(model.variables())
    priced = result.has_dual_feasible_solution()
    return LinearSolution(
        bound=bound,
        values=np.array(result.variable_values(variables)),
        objective=result.objective_value(),
        optimal=reason == _Reason.OPTIMAL,
        duals=np.array(result.dual_values(list(model.linear_constraints()))) if priced else None,
        reduced_costs=np.array(result.reduced_costs(variables)) if priced else None,
    )
