"""Limits on weighted sums of columns, each with a price that follows its demand."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from traffic_opt_plugins.break_assignment.bounds.options import Floats, Indices

MOMENTUM = 0.85
NEARLY_FULL = 0.6  # of a limit; a load below this, with no price, is left out until the next review
SLIVER = 0.1  # keeps the ratio of a load to its limit finite


class Limits:
    """A load is a sum over columns. A limit on it may be passed for a fine, which is infinite if it is hard.

    At any price from 0 to the fine, charging the load and giving back the limit's worth never understates the
    score. Weights should be about 1, since every price moves at about the same pace.
    """

    def __init__(self, columns: int) -> None:
        self.columns = columns
        self.load_count = 0
        self._entries: list[tuple[Any, ...]] = [(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))]
        self._limits: list[tuple[Any, ...]] = [(np.zeros(0, np.intp), *[np.zeros(0)] * 5)]

    def add_loads(self, count: int, columns: Indices, loads: Indices, weights: ArrayLike = 1.0) -> Indices:
        """So many new loads, to which each of the columns adds its weight. Returns their numbers."""
        first = self.load_count
        self.load_count += count
        self._entries.append(tuple(np.broadcast_arrays(columns, first + loads, weights)))
        return np.arange(first, self.load_count)

    def add_limits(
        self,
        loads: Indices,
        limits: ArrayLike,
        fines: ArrayLike = np.inf,
        *,
        sign: int = 1,
        pace: float = 1.0,
        price: ArrayLike = 0.0,
    ) -> None:
        """Upper limits, or with a sign of -1 lower ones. One that is infinite or has no fine is left out."""
        fields = np.broadcast_arrays(loads, limits, fines, sign, pace, price)
        real = np.isfinite(fields[1]) & (fields[2] > 0)
        self._limits.append(tuple(field[real] for field in fields))

    def close(self) -> None:
        """Call this once everything has been added."""
        self._all_entries = tuple(map(np.concatenate, zip(*self._entries, strict=True)))
        self._entries.clear()
        _, loads, weights = self._all_entries
        limited, limits, fines, signs, paces, prices = map(np.concatenate, zip(*self._limits, strict=True))
        self._limits.clear()
        most = np.bincount(loads, np.maximum(weights, 0), self.load_count)
        can_bind = np.where(signs > 0, most[limited] > limits, limits > 0)
        self._all_limits = tuple(field[can_bind] for field in (limited, limits, fines, signs, paces))
        self._all_prices = np.outer([1, 0], prices[can_bind])  # and their last changes
        self._select(self._all_prices[0] > 0)

    def _select(self, live: Indices) -> None:
        self._live = live
        limited, self._limit, self._fine, self._sign, self._pace = (one[live] for one in self._all_limits)
        self._price, self._change = self._all_prices[:, live]
        is_live = np.zeros(self.load_count, bool)
        is_live[limited] = True
        number = np.cumsum(is_live) - 1
        self._live_count = int(np.count_nonzero(is_live))
        self._limited = number[limited]
        columns, loads, weights = self._all_entries
        kept = np.flatnonzero(is_live[loads])
        self._column, self._load, self._weight = columns[kept], number[loads[kept]], weights[kept]

    def review(self, shares: Floats) -> None:
        """Most limits never bind. Until the next review, heed only those with a price or nearly reached."""
        self._all_prices[:, self._live] = self._price, self._change
        columns, loads, weights = self._all_entries
        limited, limits, _, signs, _ = self._all_limits
        used = np.bincount(loads, shares[columns] * weights, self.load_count)[limited]
        near = np.where(signs > 0, used > NEARLY_FULL * limits, NEARLY_FULL * used < limits)
        self._select(near | (self._all_prices[0] > 0))

    def charges(self) -> Floats:
        """What each column pays."""
        by_load = np.bincount(self._limited, self._sign * self._price, self._live_count)
        return np.asarray(np.bincount(self._column, by_load[self._load] * self._weight, self.columns), float)

    def refund(self) -> float:
        return float((self._sign * self._price * self._limit).sum())

    def reprice(self, shares: Floats, softness: float) -> None:
        """Shares change by a factor of e for each `softness` of price, so this about meets each limit."""
        used = np.bincount(self._load, shares[self._column] * self._weight, self._live_count)[self._limited]
        excess = self._sign * np.log((np.maximum(used, 0) + SLIVER) / (np.maximum(self._limit, 0) + SLIVER))
        wanted = self._price + MOMENTUM * self._change + softness * self._pace * excess.clip(-1, 1)
        price = wanted.clip(0, self._fine)
        self._change = price - self._price
        self._price = price
