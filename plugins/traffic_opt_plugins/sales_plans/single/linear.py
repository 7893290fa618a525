"""A linear program with some whole variables, and its solution by OR-Tools."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt

from traffic_opt_plugins.sales_plans.single.goal_model import Vector

Terms = Mapping[int, float]


@dataclass(frozen=True)
class Outcome:
    values: Vector | None
    objective: float
    bound: float
    """Proven; infinite if there is no solution."""
    reduced_costs: Vector | None = None


def terms_of(vector: Vector) -> dict[int, float]:
    at = np.flatnonzero(vector)
    return dict(zip(at.tolist(), vector[at].tolist(), strict=True))


class Linear:
    def __init__(self) -> None:
        self._proto = model_pb2.ModelProto()
        self.costs: dict[int, float] = {}

    @property
    def width(self) -> int:
        return len(self._proto.variables.ids)

    def variable(self, low: float = 0, high: float = math.inf, cost: float = 0) -> int:
        index, variables = self.width, self._proto.variables
        variables.ids.append(index)
        variables.lower_bounds.append(low)
        variables.upper_bounds.append(high)
        variables.integers.append(False)
        self.costs[index] = cost
        return index

    def limit(self, index: int, low: float, high: float) -> None:
        self._proto.variables.lower_bounds[index], self._proto.variables.upper_bounds[index] = low, high

    def make_whole(self, indexes: Iterable[int]) -> None:
        for index in indexes:
            self._proto.variables.integers[index] = True

    def row(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        rows, matrix = self._proto.linear_constraints, self._proto.linear_constraint_matrix
        columns = sorted(column for column, factor in terms.items() if factor)
        matrix.row_ids.extend([len(rows.ids)] * len(columns))
        matrix.column_ids.extend(columns)
        matrix.coefficients.extend([terms[column] for column in columns])
        rows.ids.append(len(rows.ids))
        rows.lower_bounds.append(low)
        rows.upper_bounds.append(high)

    def minimize(
        self,
        seconds: float,
        *,
        costs: Terms | None = None,
        gap: float = 0,
        seed: int = 0,
        hint: Vector | None = None,
    ) -> Outcome:
        if seconds <= 0:
            return Outcome(None, math.inf, -math.inf)
        objective = sorted((index, cost) for index, cost in (costs or self.costs).items() if cost)
        self._proto.ClearField("objective")
        self._proto.objective.linear_coefficients.ids.extend(index for index, _ in objective)
        self._proto.objective.linear_coefficients.values.extend(cost for _, cost in objective)
        model = mathopt.Model.from_model_proto(self._proto)
        limit = dt.timedelta(seconds=min(seconds, 1e6))
        if not any(self._proto.variables.integers):
            settings = mathopt.SolveParameters(time_limit=limit)
            return _outcome(mathopt.solve(model, mathopt.SolverType.GLOP, params=settings), model)
        settings = _search_settings(limit, gap, seed)
        start = mathopt.ModelSolveParameters()
        if hint is not None:
            values = {variable: float(hint[variable.id]) for variable in model.variables()}
            start.solution_hints.append(mathopt.SolutionHint(variable_values=values))
        return _outcome(
            mathopt.solve(model, mathopt.SolverType.GSCIP, params=settings, model_params=start), model
        )


def _search_settings(limit: dt.timedelta, gap: float, seed: int) -> mathopt.SolveParameters:
    """Nodes are cheap here, so cuts, restarts and strong branching cost more than they save."""
    settings = mathopt.SolveParameters(time_limit=limit, relative_gap_tolerance=gap, random_seed=seed % 2**30)
    settings.cuts, settings.presolve = mathopt.Emphasis.OFF, mathopt.Emphasis.LOW
    settings.gscip.int_params["presolving/maxrestarts"] = 0
    settings.gscip.int_params["branching/pscost/priority"] = 100_000
    return settings


def _outcome(result: mathopt.SolveResult, model: mathopt.Model) -> Outcome:
    reasons = mathopt.TerminationReason
    if result.termination.reason in (reasons.INFEASIBLE, reasons.INFEASIBLE_OR_UNBOUNDED):
        return Outcome(None, math.inf, math.inf)
    trusted = result.termination.reason in (reasons.OPTIMAL, reasons.FEASIBLE, reasons.NO_SOLUTION_FOUND)
    bound = result.termination.objective_bounds.dual_bound if trusted else -math.inf
    if not result.has_primal_feasible_solution():
        return Outcome(None, math.inf, bound)
    reduced = _vector(result.reduced_costs(), model) if result.has_dual_feasible_solution() else None
    return Outcome(_vector(result.variable_values(), model), result.objective_value(), bound, reduced)


def _vector(values: Mapping[mathopt.Variable, float], model: mathopt.Model) -> Vector:
    vector = np.zeros(model.get_num_variables())
    for variable, value in values.items():
        vector[variable.id] = value
    return vector
