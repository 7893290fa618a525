"""A linear program's variables and rows, and a solver's answer, as plain data."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class LinearRow(NamedTuple):
    """The sum of `terms`, which are factors by variable, lies between `low` and `high`."""

    terms: dict[int, float]
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """What a solver found, and what it proved."""

    bound: float
    """No solution has a better objective. Infinite if nothing was proved, or if there is no solution."""
    values: "NDArray[np.float64] | None" = None
    """By variable. None if no solution was found."""
    objective: float | None = None
    optimal: bool = False
    """Within the gap that the solver's parameters allow."""
    infeasible: bool = False
    duals: "NDArray[np.float64] | None" = None
    """By row: what one more unit of its limit adds to the objective. Only a relaxation has them."""
    reduced_costs: "NDArray[np.float64] | None" = None
    """By variable: what one more unit of it adds to the objective. Only a relaxation has them."""


@dataclass
class LinearModel:
    """Variables and rows are numbered from 0, as they are added. The lists may be changed between solves."""

    maximize: bool = False
    objective: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[LinearRow] = field(default_factory=list)

    def add_variable(
        self, objective: float = 0, low: float = 0, high: float = math.inf, *, whole: bool = False
    ) -> int:
        """The number of a new variable, each unit of which adds so much to the objective."""
        return self.add_variables([objective], low, high, whole=whole)[0]

    def add_variables(
        self, objective: Iterable[float], low: float = 0, high: float = math.inf, *, whole: bool = False
    ) -> range:
        """The numbers of new variables, one for each entry of `objective`."""
        first = len(self.objective)
        self.objective += objective
        count = len(self.objective) - first
        self.lower += [low] * count
        self.upper += [high] * count
        self.whole += [whole] * count
        return range(first, first + count)

    def add_row(self, terms: Mapping[int, float], low: float = -math.inf, high: float = math.inf) -> int:
        """The number of a new row. `terms` are factors by variable."""
        self.rows.append(LinearRow(dict(terms), low, high))
        return len(self.rows) - 1

    def fix(self, variable: int, value: float) -> None:
        """Allows the variable this one value."""
        self.lower[variable] = self.upper[variable] = value

    def make_whole(self, variables: Iterable[int]) -> None:
        """Allows these variables only whole numbers."""
        for variable in variables:
            self.whole[variable] = True

    def entries(self) -> "tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]":
        """The row, the variable and the factor of each term that is not zero, by row and then by variable."""
        import numpy as np

        terms = [row.terms for row in self.rows]
        rows = np.repeat(np.arange(len(terms)), [len(row) for row in terms])
        variables = np.fromiter(chain.from_iterable(terms), np.int64)
        factors = np.fromiter(chain.from_iterable(row.values() for row in terms), np.float64)
        order = np.argsort(rows * len(self.objective) + variables, kind="stable")
        order = order[factors[order] != 0]
        return rows[order], variables[order], factors[order]
