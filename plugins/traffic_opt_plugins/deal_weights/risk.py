"""A deal's weight is its chance of ending short, once every deal competes for breaks at its own weight.

Expected liability is CPM x E[max(owed - finish, 0)], so one more impression saves CPM x P(short). That
chance depends on the breaks that the deal wins, and so on all the weights. The fixed point is found as in a
market: lots lean towards the breaks where they are worth most above the break's price, prices move until
every break is just full, and weights move towards the chances that result.
"""

import math

import numpy as np

from traffic_opt.api import Weight
from traffic_opt_plugins.deal_weights.choices import Choices, Floats

MAX_ROUNDS = 300
SETTLED = 1e-3
TINY = 1e-9
PEAK_DENSITY = 1 / math.sqrt(2 * math.pi)


class _Market:
    def __init__(self, choices: Choices, friction: float) -> None:
        self.choices = c = choices
        self.room = np.maximum(c.capacity, TINY)[c.avail]
        self.worth = c.price[c.deal] * c.audience
        usual = c.by_lot(self.worth * self.room) / c.by_lot(self.room)
        # Rules keep a lot from crowding into its best break. This is the dollars that it takes to sway one.
        self.inertia = friction * np.maximum(usual, 0.1 * usual.mean() + TINY)[c.lot]
        self.prices = np.zeros(len(c.capacity))
        self.full = c.capacity * min(1.0, c.units.sum() / max(c.capacity.sum(), TINY))

    def place(self, weights: Floats) -> Floats:
        """The units of each choice at the present prices."""
        c = self.choices
        appeal = (weights[c.deal] * self.worth - self.prices[c.avail]) / self.inertia
        share = self.room * np.exp(appeal - np.maximum.reduceat(appeal, c.lot_start)[c.lot])
        return np.asarray(share * (c.lot_units / c.by_lot(share))[c.lot])

    def reprice(self, units: Floats) -> float:
        """A Newton step on each break's price. Returns the share of units that were over or under."""
        c = self.choices
        load = c.by_avail(units) + TINY
        excess = np.clip(np.log(load / (self.full + TINY)), -1, 1)
        self.prices += excess * load / (c.by_avail((units + TINY) / self.inertia) + TINY)
        return float(np.abs(load - self.full).sum() / load.sum())


def _finish_sd(c: Choices, units: Floats, shared_error: float) -> Floats:
    """Of the impressions that are not yet counted: those to come, and those that wait for ratings."""
    per_unit = c.by_deal(units * c.sd) / np.maximum(c.units, TINY)
    audience = c.by_deal(units * c.audience) / np.maximum(c.units, TINY)
    uncounted = c.units_left + np.array([need.pending for need in c.needs]) / np.maximum(audience, 1)
    shared = shared_error**2
    return np.asarray(np.maximum(per_unit * np.sqrt(shared * uncounted**2 + (1 - shared) * uncounted), 1))


def risk_weights(c: Choices, floor: float, shared_error: float, friction: float) -> dict[str, Weight]:
    market = _Market(c, friction)
    weights = np.where(c.weighed, 0.5, [need.deal.weight for need in c.needs])
    repeats = c.units_left / np.maximum(c.units, TINY)
    sd = _finish_sd(c, market.place(0 * weights), shared_error)
    for _ in range(MAX_ROUNDS):
        units = market.place(weights)
        short = c.owed - repeats * c.by_deal(units * c.audience)
        chance = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in short / sd])
        step = np.where(c.weighed, np.maximum(chance, floor) - weights, 0)
        if max(market.reprice(units), np.abs(step).max()) < SETTLED:
            break
        # A deal that a little more weight would carry far takes small steps, or it would overshoot.
        mean = c.by_lot(units * c.audience) / c.lot_units
        response = repeats * c.price * c.by_deal(units * (c.audience - mean[c.lot]) ** 2 / market.inertia)
        weights += step / (2 + response * PEAK_DENSITY / sd)
    return {
        need.deal.id: Weight(value=max(round(weights[d], 2), floor), reason=_reason(chance[d], floor))
        for d, need in enumerate(c.needs)
        if c.weighed[d]
    }


def _reason(chance: float, floor: float) -> str:
    odds = "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
    least = ", so it has the least weight" if chance < floor else ""
    return f"Once it has the breaks that this weight wins, its chance of a make-good is {odds}{least}."
