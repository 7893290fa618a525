"""Columns and rows of an integer program, in dollars."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.bounds.options import Options


class PlacementModel:
    """The first columns are the placements: 1 if the item is in the place."""

    def __init__(self, arrays: Arrays, options: Options) -> None:
        items, places = options.items, options.places
        self.arrays, self.items, self.places = arrays, items, places
        self.placements = options.placements
        self.gains: list[float] = options.gains.tolist()
        self.upper = [1.0] * len(items)
        self.bin = len(arrays.places) - 1
        self.columns_of: list[dict[int, int]] = [{} for _ in arrays.items]
        for column, (item, place) in enumerate(zip(items.tolist(), places.tolist(), strict=True)):
            self.columns_of[item][place] = column
        self._limits: list[tuple[float, float]] = []
        self._sizes: list[int] = []
        self._columns: list[int] = []
        self._factors: list[float] = []

    def column(self, gain: float = 0.0, upper: float = 1.0) -> int:
        """A new continuous column."""
        self.gains.append(gain)
        self.upper.append(upper)
        return len(self.gains) - 1

    def row(
        self,
        columns: Sequence[int],
        factors: Sequence[float] | None,
        low: float = -math.inf,
        high: float = math.inf,
    ) -> None:
        """Factors of None are all 1."""
        self._limits.append((low, high))
        self._sizes.append(len(columns))
        self._columns += columns
        self._factors += [1.0] * len(columns) if factors is None else factors

    def at_least_sum(self, column: int, columns: Sequence[int]) -> None:
        self.row([*columns, column], [1.0] * len(columns) + [-1.0], high=0)

    def finish(self) -> "Matrix":
        rows, width = np.repeat(np.arange(len(self._sizes)), self._sizes), len(self.gains)
        keys, entry = np.unique(rows * width + np.array(self._columns, np.int64), return_inverse=True)
        low, high = np.array(self._limits).T
        factors = np.bincount(entry, self._factors)
        gains, upper = np.array(self.gains), np.array(self.upper)
        return Matrix(gains, upper, low, high, keys // width, keys % width, factors, len(self.items))


class Matrix(NamedTuple):
    """Maximise gains . x, with 0 <= x <= upper and low <= A x <= high. The first `integers` are whole."""

    gains: NDArray[np.float64]
    upper: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    factors: NDArray[Any]
    integers: int
