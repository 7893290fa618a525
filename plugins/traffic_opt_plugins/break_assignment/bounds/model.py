"""Columns and rows of an integer program, in dollars."""

import math
from collections.abc import Sequence

from traffic_opt.api import LinearProgram
from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.bounds.options import Options


class PlacementModel:
    """The first columns are the placements: 1 if the item is in the place."""

    def __init__(self, arrays: Arrays, options: Options) -> None:
        items, places = options.items, options.places
        self.arrays, self.items, self.places = arrays, items, places
        self.placements = options.placements
        self.linear = LinearProgram(maximize=True)
        self.linear.add_variables(options.gains.tolist(), high=1, whole=True)
        self.bin = len(arrays.places) - 1
        self.columns_of: list[dict[int, int]] = [{} for _ in arrays.items]
        for column, (item, place) in enumerate(zip(items.tolist(), places.tolist(), strict=True)):
            self.columns_of[item][place] = column

    def column(self, gain: float = 0.0, upper: float = 1.0) -> int:
        """A new continuous column."""
        return self.linear.add_variable(gain, high=upper)

    def row(
        self,
        columns: Sequence[int],
        factors: Sequence[float] | None,
        low: float = -math.inf,
        high: float = math.inf,
    ) -> None:
        """Factors of None are all 1. The factors of a column that is named twice add up."""
        factors = [1.0] * len(columns) if factors is None else factors
        terms = dict(zip(columns, factors, strict=True))
        if len(terms) < len(columns):
            terms = dict.fromkeys(columns, 0.0)
            for column, factor in zip(columns, factors, strict=True):
                terms[column] += factor
        self.linear.add_row(terms, low, high)

    def at_least_sum(self, column: int, columns: Sequence[int]) -> None:
        self.row([*columns, column], [1.0] * len(columns) + [-1.0], high=0)
