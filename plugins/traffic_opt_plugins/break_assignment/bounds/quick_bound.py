"""A bound in a few hundredths of a second: break lengths and the move limit are priced, other rules ignored.

At any prices, letting each item take its best place gives a true bound (Lagrangian relaxation). Good prices
are found by sharing each item softly among its places, and sharpening the shares step by step.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, Arrays
from traffic_opt_plugins.break_assignment.bounds.options import Options

STEPS = 60
SOFTEST, SHARPEST = 0.3, 0.01  # shares of the mean gain
MOMENTUM = 0.7


class Relaxation:
    """The prices so far: one for each place, and last the price of a move."""

    def __init__(self, arrays: Arrays, options: Options) -> None:
        records, places, unit = arrays.items, arrays.places, max(float(arrays.items["length"].mean()), 1)
        self.starts, self.counts = (
            records["choices_start"],
            records["choices_stop"] - records["choices_start"],
        )
        self.lengths, self.at = records["length"][options.items] / unit, options.places.astype(np.intp)
        self.away = (records["counted"][options.items] * (self.at != records["home"][options.items])).astype(
            float
        )
        self.most = np.append(places["capacity"] / unit, arrays.run["move_limit"])
        self.least = np.append(places["floor"] / unit, 0)
        self.lowest = np.where(self.least > 0, -np.inf, 0)
        self.highest = np.where(self.most < ILLEGAL / unit, np.inf, 0)
        self.prices, self.change = np.zeros(len(self.most)), np.zeros(len(self.most))

    def step(self, gains: NDArray[np.float64], softness: float) -> tuple[float, NDArray[Any]]:
        """The bound at the present prices, and each item's share in each place. Then the prices improve."""
        prices, most, least = self.prices, self.most, self.least
        net = gains - prices[self.at] * self.lengths - prices[-1] * self.away
        best = np.maximum.reduceat(net, self.starts)
        bound = float(best.sum() + prices @ np.where(prices > 0, most, least))
        shares = np.exp(np.maximum((net - np.repeat(best, self.counts)) / softness, -30), dtype=np.float32)
        shares /= np.repeat(np.add.reduceat(shares, self.starts), self.counts)
        used = np.append(
            np.bincount(self.at, shares * self.lengths, len(most) - 1), (shares * self.away).sum()
        )
        wanted = np.where(prices > 0, most, np.where(prices < 0, least, used.clip(least, most)))
        self.change = MOMENTUM * self.change + softness * np.log((used + 0.01) / (wanted + 0.01)).clip(-1, 1)
        self.prices = np.clip(prices + self.change, self.lowest, self.highest)
        return bound, shares


def softnesses(options: Options, steps: int) -> NDArray[np.float64]:
    return np.asarray(np.geomspace(SOFTEST, SHARPEST, steps) * (np.abs(options.gains).mean() + 1e-6))


def quick_bound(arrays: Arrays, options: Options, steps: int = STEPS) -> float:
    if not len(options.items):
        return 0.0
    relaxation = Relaxation(arrays, options)
    return min(relaxation.step(options.gains, softness)[0] for softness in softnesses(options, steps))
