"""A week as arrays. A choice is a lot with one of the avails that are open to it."""

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Week

Floats = NDArray[np.float64]
USUAL_ERROR = 0.15
"""A forecast's standard deviation over its mean, where the forecast does not give one."""


class Choices:
    """Sorted by lot, and lots by deal."""

    def __init__(self, week: Week) -> None:
        self.needs = needs = week.needs
        lots = [(d, lot) for d, need in enumerate(needs) for lot in need.lots if lot.units and lot.open_to]
        self.capacity = np.array([avail.units for avail in week.avails], float)
        self.lot_units = np.array([lot.units for _, lot in lots], float)
        self.lot_deal = np.array([deal for deal, _ in lots], int)
        sizes = np.array([len(lot.open_to) for _, lot in lots], int)
        self.lot_start = np.cumsum(sizes) - sizes
        self.lot = np.repeat(np.arange(len(lots)), sizes)
        self.deal = self.lot_deal[self.lot]
        self.avail = np.array([avail for _, lot in lots for avail in lot.open_to], int)

        self.units = np.bincount(self.lot_deal, self.lot_units, len(needs))
        self.price = np.array([need.deal.cpm / 1000 * need.deal.guaranteed for need in needs], float)
        self.owed = np.array([need.owed or 0 for need in needs], float)
        self.units_left = np.array([need.units_left for need in needs], float)

        audience, sd = self._figures(week, "audience"), self._figures(week, "audience_sd")
        known = ~np.isnan(audience)
        counted = self.by_deal(known.astype(float))
        usual = self.by_deal(np.nan_to_num(audience)) / np.maximum(counted, 1)
        self.audience: Floats = np.where(known, audience, usual[self.deal])  # unknown is not zero
        self.sd: Floats = np.where(np.isnan(sd), USUAL_ERROR * self.audience, sd)
        asked = np.array([need.owed is not None for need in needs], bool)
        self.weighed = asked & (counted > 0) & (self.price > 0)

    def _figures(self, week: Week, field: str) -> Floats:
        demos = sorted({need.deal.demo for need in self.needs})
        rows = [[getattr(avail, field).get(demo, np.nan) for demo in demos] for avail in week.avails]
        column = np.array([demos.index(need.deal.demo) for need in self.needs], int)
        table = np.array(rows, float).reshape(len(rows), len(demos))
        return np.asarray(table[self.avail, column[self.deal]], float)

    def by_deal(self, figures: Floats) -> Floats:
        return np.asarray(np.bincount(self.deal, figures, len(self.needs)), float)

    def by_avail(self, figures: Floats) -> Floats:
        return np.asarray(np.bincount(self.avail, figures, len(self.capacity)), float)

    def by_lot(self, figures: Floats) -> Floats:
        return np.asarray(np.add.reduceat(figures, self.lot_start), float)
