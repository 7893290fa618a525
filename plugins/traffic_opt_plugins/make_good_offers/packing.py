"""The problem as arrays, and a selection of units that always keeps its limits."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from traffic_opt.api import MakeGoodProblem

Counts = NDArray[np.int64]
# Shares of a unit's gain. They are small, so that they settle only what is otherwise about equal.
A_WEEK_LATER = 0.002
AFTER_THE_FLIGHT = 0.02
ROUNDING = 1e-9


class Packing:
    """The first rows are the deals', each scaled to what it is owed. The limits follow."""

    def __init__(self, problem: MakeGoodProblem, value_weight: float) -> None:
        numbers = {deal: number for number, deal in enumerate(problem.owed)}
        self.owed = np.array(list(problem.owed.values()))
        self.deal = np.array([numbers[choice.deal] for choice in problem.choices], np.int64)
        figures = np.array([choice[1:] for choice in problem.choices], float).reshape(-1, 5)
        self.liability, self.value, self.most, weeks_away, after_flight = figures.T
        # Near liability - weight x value, but never negative: a unit that is owed is worth giving.
        self.gain = self.liability / (1 + value_weight * self.value / self.liability)
        self.gain *= 1 - A_WEEK_LATER * weeks_away - AFTER_THE_FLIGHT * after_flight
        self.share = self.liability / self.owed[self.deal]
        amounts = [limit.amounts for limit in problem.limits]
        limits = sparse.csr_array(
            (
                np.fromiter(chain.from_iterable(row.values() for row in amounts), float),
                np.fromiter(chain.from_iterable(amounts), np.int64),
                np.cumsum([0, *map(len, amounts)]),
            ),
            shape=(len(amounts), len(self.deal)),
        )
        entries = self.share, (self.deal, np.arange(len(self.deal)))
        deals = sparse.csr_array(entries, shape=(len(self.owed), len(self.deal)))
        self.matrix = sparse.vstack([deals, limits], format="csc")
        self.room = np.array([*[1.0] * len(self.owed), *(limit.most for limit in problem.limits)])
        order = np.argsort(self.deal, kind="stable")
        self.choices_of = np.split(order, np.searchsorted(self.deal[order], range(1, len(self.owed))))


class Selection:
    def __init__(self, packing: Packing, units: Counts) -> None:
        self.packing, self.units = packing, units.copy()
        self.left = packing.room - packing.matrix @ units

    def _column(self, choice: int) -> tuple[Counts, NDArray[np.float64]]:
        matrix = self.packing.matrix
        entries = slice(matrix.indptr[choice], matrix.indptr[choice + 1])
        return matrix.indices[entries], matrix.data[entries]

    def room_for(self, choice: int) -> int:
        rows, amounts = self._column(choice)
        fit = ((self.left[rows] + ROUNDING) / amounts).min()
        return int(min(fit, self.packing.most[choice] - self.units[choice]))

    def add(self, choice: int, units: int) -> None:
        rows, amounts = self._column(choice)
        self.left[rows] -= units * amounts
        self.units[choice] += units

    def open_to(self, deal: int) -> Counts:
        """The deal's choices that have room for one more unit, whatever the deal is owed."""
        choices = self.packing.choices_of[deal]
        own = self.packing.matrix[:, choices]
        full = (own.data > self.left[own.indices] + ROUNDING) & (own.indices != deal)
        blocked = np.add.reduceat(full, own.indptr[:-1]) if len(choices) else full
        found: Counts = choices[(blocked == 0) & (self.units[choices] < self.packing.most[choices])]
        return found

    def fill(self, deal: int, merit: NDArray[np.float64]) -> None:
        """Gives the deal all that fits, from the choice of the highest merit down."""
        choices, share = self.open_to(deal), self.packing.share
        choices = choices[np.argsort(-merit[choices], kind="stable")]
        while len(choices := choices[share[choices] <= self.left[deal] + ROUNDING]):
            self.add(choices[0], max(self.room_for(choices[0]), 0))
            choices = choices[1:]
