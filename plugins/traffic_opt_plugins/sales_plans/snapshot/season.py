"""The inventory as arrays of shows by weeks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.sales_plans.inputs import Market

Array = NDArray[np.float64]
CENT = 0.005
"""Dollars below this round to nothing."""


class Notice(NamedTuple):
    """Something that the snapshot had to assume or leave out."""

    kind: str
    name: str
    dollars: float | None
    handling: str


class Season:
    """Units are 30 seconds. A show and week with no row in the inventory has no capacity."""

    def __init__(self, market: Market) -> None:
        self.market, self.shows, self.weeks = market, market.shows, market.weeks
        self.show_at = {show: at for at, show in enumerate(self.shows)}
        self.week_at = {week: at for at, week in enumerate(self.weeks)}
        self.cell_at = {(show, week): (self.show_at[show], self.week_at[week]) for show, week in market.stock}
        self.price, self.capacity = self.zeros(), self.zeros()
        for key, stock in market.stock.items():
            self.price[self.cell_at[key]] = stock.price
            self.capacity[self.cell_at[key]] = stock.capacity
        self.on_sale = self.capacity > 0

    def zeros(self) -> Array:
        return np.zeros((len(self.shows), len(self.weeks)))

    def open_breaks(self, category: str) -> Array:
        """Those that neither `conflicts` nor a booked plan fills. Endless where the breaks are not known."""
        breaks = self.zeros()
        for key, stock in self.market.stock.items():
            count = stock.open_breaks(category) if category else None
            breaks[self.cell_at[key]] = np.inf if count is None else count
        return breaks


def ratio(top: Array, bottom: Array, otherwise: float = 0.0) -> Array:
    result: Array = np.divide(top, bottom, out=np.full(np.shape(top), otherwise), where=bottom > 0)
    return result


def scaled(weights: Array, total: float = 1.0) -> Array:
    """The weights in proportion, adding up to `total`. All zeros stay zeros."""
    weight = float(weights.sum())
    return weights / weight * total if weight > 0 else weights
