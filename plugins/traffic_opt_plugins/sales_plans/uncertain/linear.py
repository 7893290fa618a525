"""A sparse linear or mixed-integer program for OR-Tools."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from ortools.linear_solver.python import model_builder_helper
from scipy.sparse import csr_matrix

from traffic_opt_plugins.sales_plans.uncertain.requests import Floats

ortools: Any = model_builder_helper  # its type stubs describe arrays wrongly
Indexes = NDArray[np.intp]


@dataclass(frozen=True)
class Answer:
    bound: float
    """Infinite if there is proof that no solution exists."""
    values: Floats | None = None
    duals: Floats = field(default_factory=lambda: np.zeros(0))


class Linear:
    """Minimises, over variables that are not negative."""

    def __init__(self) -> None:
        self._cost: list[float] = []
        self._most: list[float] = []
        self._whole: list[int] = []
        self._entries: list[tuple[Indexes, Indexes, Floats]] = []
        self._low: list[float] = []
        self._high: list[float] = []

    def variables(self, cost: ArrayLike, most: float = np.inf, *, whole: bool = False) -> Indexes:
        first = len(self._cost)
        self._cost += np.asarray(cost, dtype=float).tolist()
        self._most += [most] * (len(self._cost) - first)
        if whole:
            self._whole += range(first, len(self._cost))
        return np.arange(first, len(self._cost))

    def rows(self, low: float, high: ArrayLike) -> Indexes:
        first = len(self._high)
        self._high += np.asarray(high, dtype=float).tolist()
        self._low += [low] * (len(self._high) - first)
        return np.arange(first, len(self._high))

    def put(self, rows: ArrayLike, columns: ArrayLike, weights: ArrayLike) -> None:
        down, across, values = np.broadcast_arrays(rows, columns, weights)
        self._entries.append((down.astype(np.intp), across.astype(np.intp), values.astype(float)))

    def row(self, columns: ArrayLike, weights: ArrayLike, low: float, high: float = np.inf) -> None:
        self.put(self.rows(low, [high]), columns, weights)

    def _model(self) -> Any:
        rows, columns, weights = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = csr_matrix((weights, (rows, columns)), shape=(len(self._low), len(self._cost)))
        matrix.eliminate_zeros()
        model = ortools.ModelBuilderHelper()
        vectors = map(np.array, (self._most, self._cost, self._low, self._high))
        model.fill_model_from_sparse_data(np.zeros(len(self._cost)), *vectors, matrix)
        return model

    def relaxed(self) -> Answer:
        solver = ortools.ModelSolverHelper("glop")
        solver.set_solver_specific_parameters("use_dual_simplex: true, use_preprocessing: false")
        solver.solve(self._model())
        if solver.status() != ortools.SolveStatus.OPTIMAL:
            return Answer(np.inf if solver.status() == ortools.SolveStatus.INFEASIBLE else 0)
        return Answer(solver.objective_value(), solver.variable_values(), solver.dual_values())

    def whole(self, seconds: float, gap: float, seed: int) -> Answer:
        model = self._model()
        for column in self._whole:
            model.set_var_integrality(column, True)
        solver = ortools.ModelSolverHelper("scip")
        solver.set_time_limit_in_seconds(min(seconds, 1e6))
        solver.set_solver_specific_parameters(
            f"limits/gap = {gap}\nrandomization/randomseedshift = {seed % 2**30}\nmisc/catchctrlc = FALSE\n"
            "presolving/maxrestarts = 0\npropagating/probing/maxprerounds = 0\nseparating/maxroundsroot = 5"
        )
        solver.solve(model)
        if not solver.has_solution():
            return Answer(np.inf if solver.status() == ortools.SolveStatus.INFEASIBLE else 0)
        return Answer(solver.best_objective_bound(), solver.variable_values())
