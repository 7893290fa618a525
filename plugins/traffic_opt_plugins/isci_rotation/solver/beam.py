"""Dynamic programming, slot by slot, over (airings left, last slot) of each code, cut to a given width."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.isci_rotation.solver.flight import CHANGE, NO_CODE, Flight, Floats, Ints
from traffic_opt_plugins.isci_rotation.solver.lower_bound import LowerBound
from traffic_opt_plugins.isci_rotation.solver.quotas import Quotas

Keys = NDArray[np.uint64]


@dataclass(frozen=True)
class Found:
    order: Ints | None
    """None if every state met a dead end or the ceiling."""
    dropped: float
    """No sequence that was lost for lack of width scores less."""


class Beam:
    """One pass. The states are columns: `row`, `last` and `rest` are by code and state."""

    def __init__(self, flight: Flight, lower: LowerBound, quotas: Quotas | None, twins: list[int]) -> None:
        """Codes with the same number in `twins` are taken to be interchangeable."""
        self.flight, self.lower, self.quotas = flight, lower, quotas
        self.refund = lower.prices[::-1].cumsum()[::-1]
        changed = (flight.current != NO_CODE) & (flight.current != np.arange(flight.codes)[:, None])
        self.charge = CHANGE * changed
        self.row_key, self.slot_key = _random_keys(flight, twins)
        self.dropped = math.inf

        self.row, self.last = lower.top[:, None], flight.last[:, None]
        self.rest = lower.alone[:, None]
        self.spent: Floats = np.zeros(1)
        self.key: Keys = np.zeros(1, np.uint64)
        if quotas:
            self.stock = (flight.left @ quotas.members).astype(np.int16)[None, :]

    def run(self, width: int, ceiling: float) -> Found:
        """The best order that scores no more than `ceiling`."""
        trail = []
        for slot in range(self.flight.slots):
            step, promise = self._weigh(slot)
            chosen, self.key = self._choose(slot, promise.ravel(), width, ceiling)
            if not len(chosen):
                return Found(None, self.dropped)
            trail.append((chosen, len(self.spent)))
            self._advance(slot, chosen, step)
        state, order = int(self.spent.argmin()), []
        for chosen, states in reversed(trail):
            code, state = divmod(int(chosen[state]), states)
            order.append(code)
        return Found(np.array(order[::-1]), self.dropped)

    def _weigh(self, slot: int) -> tuple[Floats, Floats]:
        """By code and state: what airing it here costs, and the least that the whole could then score."""
        step = np.abs((slot - self.flight.ideal)[:, None] - self.last)
        step *= self.last != self.flight.never
        step += self.charge[:, slot, None]
        wait = np.maximum(self.rest, self.lower.waiting[slot + 1].take(self.row) - self.last)
        promise = step + self.lower.airing[slot].take(self.row)
        urgent = wait == np.inf
        if urgent.any():
            wait[urgent] = 0.0
            promise[urgent.sum(axis=0) > urgent] = np.inf  # another code cannot wait
        if self.quotas:
            promise[self.quotas.blocked(self.stock, slot)] = np.inf
        promise -= wait
        promise += self.spent + wait.sum(axis=0) - self.refund[slot]
        return step, promise

    def _choose(self, slot: int, promise: Floats, width: int, ceiling: float) -> tuple[Ints, Keys]:
        """The most promising moves that lead to different states, and the keys of those states."""
        moves = np.flatnonzero(promise <= ceiling)
        moves = moves[self._cut(promise[moves], 2 * width)]
        row, last = self.row.take(moves), self.last.take(moves)
        keys = self.key[moves % len(self.key)] - self.row_key[row] * self.slot_key[last]
        keys += self.row_key[row - 1] * self.slot_key[slot]
        best = _best_of_each(keys, promise[moves])
        best = best[self._cut(promise[moves[best]], width)]
        return moves[best], keys[best]

    def _cut(self, promise: Floats, width: int) -> Ints | slice:
        if len(promise) <= width:
            return slice(None)
        # Cutting by value, since the order that a partition leaves differs between processors.
        limit = float(np.partition(promise, width)[width])
        self.dropped = min(self.dropped, limit)
        return np.concatenate([np.flatnonzero(promise < limit), np.flatnonzero(promise == limit)])[:width]

    def _advance(self, slot: int, moves: Ints, step: Floats) -> None:
        code, parent = np.divmod(moves, len(self.spent))
        row = self.row.take(moves)
        self.spent = self.spent[parent] + step.take(moves)
        self.row = self.row.take(parent, axis=1)
        self.last = self.last.take(parent, axis=1)
        self.rest = self.rest.take(parent, axis=1)
        placed = code * len(moves) + np.arange(len(moves))
        self.row.put(placed, row - 1)
        self.last.put(placed, slot)
        self.rest.put(placed, self.lower.airing[slot].take(row) - self.lower.prices[slot])
        if self.quotas:
            self.stock = self.stock.take(parent, axis=0) - self.quotas.members.take(code, axis=0)


def _random_keys(flight: Flight, twins: list[int]) -> tuple[Keys, Keys]:
    """A state's key is the sum over codes of its row's key times its last slot's, in 64 bits."""
    draw = np.random.PCG64(0).random_raw
    by_left = np.asarray(draw((flight.codes, int(flight.left.max()) + 1)), np.uint64) | np.uint64(1)
    by_left[:, 0] = 0  # where a finished code last aired no longer matters
    rows = [by_left[twin, : left + 1] for twin, left in zip(twins, flight.left, strict=True)]
    # Slots that have aired are negative, and so take their keys from the far end.
    return np.concatenate(rows), np.asarray(draw(flight.slots - flight.never), np.uint64)


def _best_of_each(keys: Keys, promise: Floats) -> Ints:
    """For each key, the first index with its lowest promise."""
    if len(keys) < 200:
        order = np.lexsort((promise, keys))
        return order[_starts(keys[order])]
    order = keys.argsort()  # much quicker than a stable sort
    starts, promise = _starts(keys[order]), promise[order]
    lowest = np.minimum.reduceat(promise, starts).repeat(np.diff(starts, append=len(keys)))
    best: Ints = np.minimum.reduceat(np.where(promise == lowest, order, len(keys)), starts)
    return best


def _starts(keys: Keys) -> Ints:
    new = np.ones(len(keys), bool)
    new[1:] = keys[1:] != keys[:-1]
    return np.flatnonzero(new)
