"""A bound in a few hundredths of a second: break lengths and the move limit are priced, other rules ignored.

At any prices, letting each item take its best place gives a true bound (Lagrangian relaxation). Good prices
are found by sharing each item softly among its places, and sharpening the shares step by step.
"""

import numpy as np

from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, Arrays
from traffic_opt_plugins.break_assignment.bounds.options import Options

STEPS = 60
SOFTEST, SHARPEST = 0.3, 0.01  # shares of the mean gain
MOMENTUM = 0.7


def quick_bound(arrays: Arrays, options: Options, steps: int = STEPS) -> float:
    if not len(options.items):
        return 0.0
    records, places, unit = arrays.items, arrays.places, max(float(arrays.items["length"].mean()), 1)
    starts, counts = records["choices_start"], records["choices_stop"] - records["choices_start"]
    lengths, at = records["length"][options.items] / unit, options.places.astype(np.intp)
    away = (records["counted"][options.items] * (at != records["home"][options.items])).astype(float)
    # One price for each place, and last the price of a move.
    most = np.append(places["capacity"] / unit, arrays.run["move_limit"])
    least = np.append(places["floor"] / unit, 0)
    lowest, highest = np.where(least > 0, -np.inf, 0), np.where(most < ILLEGAL / unit, np.inf, 0)
    prices, change, bound = np.zeros(len(most)), np.zeros(len(most)), np.inf
    for softness in np.geomspace(SOFTEST, SHARPEST, steps) * (np.abs(options.gains).mean() + 1e-6):
        net = options.gains - prices[at] * lengths - prices[-1] * away
        best = np.maximum.reduceat(net, starts)
        bound = min(bound, float(best.sum() + prices @ np.where(prices > 0, most, least)))
        shares = np.exp(np.maximum((net - np.repeat(best, counts)) / softness, -30), dtype=np.float32)
        shares /= np.repeat(np.add.reduceat(shares, starts), counts)
        used = np.append(np.bincount(at, shares * lengths, len(places)), (shares * away).sum())
        wanted = np.where(prices > 0, most, np.where(prices < 0, least, used.clip(least, most)))
        change = MOMENTUM * change + softness * np.log((used + 0.01) / (wanted + 0.01)).clip(-1, 1)
        prices = np.clip(prices + change, lowest, highest)
    return bound
