"""Solving a linear program with GLOP or SCIP, under settings in the solver's own words."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as proto
from ortools.linear_solver import pywraplp

from traffic_opt.base.linear_program_data import LinearModel, LinearSolution

LEAST_SECONDS = 0.01  # OR-Tools takes a limit of zero for no limit
MOST_SECONDS = 1e6


def solve_with_glop(model: LinearModel, seconds: float, parameters: str) -> LinearSolution:
    request = _request(model, [False] * len(model.whole), seconds, parameters)
    request.solver_type = request.GLOP_LINEAR_PROGRAMMING
    response = _response(request)
    if response.status != proto.MPSOLVER_OPTIMAL:
        return _unsolved(model, response)
    return LinearSolution(
        bound=response.objective_value,
        values=np.array(response.variable_value),
        objective=response.objective_value,
        optimal=True,
        duals=np.array(response.dual_value),
        reduced_costs=np.array(response.reduced_cost),
    )


def solve_with_scip(
    model: LinearModel, seconds: float, parameters: str, hint: Sequence[float] | None
) -> LinearSolution:
    request = _request(model, model.whole, seconds, parameters)
    request.solver_type = request.SCIP_MIXED_INTEGER_PROGRAMMING
    if hint is not None:
        request.model.solution_hint.var_index.extend(range(len(hint)))
        request.model.solution_hint.var_value.extend(hint)
    response = _response(request)
    if response.status not in (proto.MPSOLVER_OPTIMAL, proto.MPSOLVER_FEASIBLE):
        return _unsolved(model, response)
    return LinearSolution(
        bound=response.best_objective_bound,
        values=np.array(response.variable_value),
        objective=response.objective_value,
        optimal=response.status == proto.MPSOLVER_OPTIMAL,
    )


def _request(model: LinearModel, whole: Sequence[bool], seconds: float, parameters: str) -> Any:
    request = proto.MPModelRequest(solver_time_limit_seconds=min(max(seconds, LEAST_SECONDS), MOST_SECONDS))
    if parameters:
        request.solver_specific_parameters = parameters
    request.model.maximize = model.maximize
    add_variable = request.model.variable.add
    for objective, low, high, is_whole in zip(model.objective, model.lower, model.upper, whole, strict=True):
        add_variable(lower_bound=low, upper_bound=high, objective_coefficient=objective, is_integer=is_whole)
    for terms, low, high in model.rows:
        request.model.constraint.add(
            lower_bound=low, upper_bound=high, var_index=terms, coefficient=terms.values()
        )
    return request


def _response(request: Any) -> Any:
    response = proto.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    return response


def _unsolved(model: LinearModel, response: Any) -> LinearSolution:
    best = math.inf if model.maximize else -math.inf
    infeasible = response.status == proto.MPSOLVER_INFEASIBLE
    return LinearSolution(bound=-best if infeasible else best, infeasible=infeasible)
