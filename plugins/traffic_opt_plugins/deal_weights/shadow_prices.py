"""Seshadri (1) to (5): the week's least shortfall, whose shadow prices over the CPM are the weights."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import pywraplp
from scipy import sparse

from traffic_opt.api import TrafficOptError, Weight
from traffic_opt_plugins.deal_weights.choices import Choices, Floats

COLUMNS_PER_ROUND = 24  # for each deal
TOLERANCE = 1e-6
WARM = "use_preprocessing: false use_scaling: false"
"""Lets GLOP go on from the last round's basis."""


class _ShortfallModel:
    """Rows: (2) for each avail, then (3) and (4) for each deal. (4) is in money, so its dual is a weight."""

    def __init__(self, c: Choices) -> None:
        avails, deals = len(c.capacity), len(c.needs)
        _, first = np.unique(c.deal * avails + c.avail, return_index=True)
        first = first[c.weighed[c.deal[first]]]
        self.deal, count = c.deal[first], len(first)
        # GLOP's tolerances are absolute, so money is counted in average spots.
        self.price = c.price / max(float(np.mean(c.audience[first] * c.price[self.deal])), 1e-9)
        self.worth = c.audience[first] * self.price[self.deal]
        # I_d: the week takes its share of what is owed, by its share of the units that are left.
        share = c.units / np.maximum(c.units_left, 1e-9)
        self.target = np.where(c.weighed & (c.units_left > 0), np.maximum(c.owed, 0) * share, 0)
        rows = np.concatenate([c.avail[first], avails + self.deal, avails + deals + self.deal])
        figures = np.concatenate([np.ones(2 * count), self.worth])
        shape = (avails + 2 * deals, count)
        self.spots = sparse.csc_matrix((figures, (rows, np.tile(np.arange(count), 3))), shape)
        self.lower = np.concatenate([np.full(avails + deals, -np.inf), self.target * self.price])
        self.upper = np.concatenate([c.capacity, c.units, np.full(deals, np.inf)])
        self.solver: Any = pywraplp.Solver.CreateSolver("GLOP")
        self.rows = [self.solver.Constraint(*bounds) for bounds in zip(self.lower, self.upper, strict=True)]
        self.shortfalls = [self._column([row], [1.0]) for row in range(avails + deals, shape[0])]
        for shortfall in self.shortfalls:
            self.solver.Objective().SetCoefficient(shortfall, 1)  # (1)

    def _column(self, rows: list[int], figures: list[float]) -> Any:
        variable = self.solver.NumVar(0, np.inf, "")
        for row, figure in zip(rows, figures, strict=True):
            self.rows[row].SetCoefficient(variable, figure)
        return variable

    def solve_with(self, added: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """With some more c_db: the rows' duals, and each deal's shortfall in money."""
        new = self.spots[:, added]
        for start, end in pairwise(new.indptr):
            self._column(new.indices[start:end].tolist(), new.data[start:end].tolist())
        for settings in (WARM, ""):  # GLOP's defaults are slower, and surer with awkward figures
            self.solver.SetSolverSpecificParametersAsString(settings)
            if (status := self.solver.Solve()) == pywraplp.Solver.OPTIMAL:
                duals = np.array([row.dual_value() for row in self.rows])
                return duals, np.array([shortfall.solution_value() for shortfall in self.shortfalls])
        raise TrafficOptError(f"GLOP did not solve the week's deal weights (status {status})")

    def best_of_each_deal(self, saving: Floats) -> NDArray[np.intp]:
        order = np.lexsort((-saving, self.deal))
        rank = np.arange(len(order)) - np.searchsorted(self.deal, self.deal)
        return np.asarray(order[(rank < COLUMNS_PER_ROUND) & (saving[order] > 0)], np.intp)


def shadow_weights(c: Choices, floor: float) -> dict[str, Weight]:
    model = _ShortfallModel(c)
    # Few c_db are ever above zero, so they are brought in as the duals call for them. The end is exact.
    taken = np.zeros(len(model.deal), bool)
    wanted = model.best_of_each_deal(np.random.default_rng(0).random(len(taken)))
    while len(wanted):
        taken[wanted] = True
        duals, shortfall = model.solve_with(wanted)
        saving = model.spots.T @ duals - TOLERANCE * (1 + model.worth)
        wanted = model.best_of_each_deal(np.where(taken, 0, saving))
    prices = np.clip(duals[-len(c.needs) :], 0, 1)
    return {
        need.deal.id: Weight(
            value=max(round(prices[d], 4), floor),
            reason=_reason(prices[d], shortfall[d] / model.price[d], model.target[d]),
        )
        for d, need in enumerate(c.needs)
        if c.weighed[d]
    }


def _reason(price: float, shortfall: float, target: float) -> str:
    if shortfall > TOLERANCE * (1 + target):
        return f"Even the best plan for the week leaves it {shortfall / target:.1%} short of its target."
    if price > TOLERANCE:
        return f"It meets the week's target only at other deals' cost, which is {price:.0%} of its CPM."
    return "It can meet the week's target at no other deal's cost, so it has the least weight."
