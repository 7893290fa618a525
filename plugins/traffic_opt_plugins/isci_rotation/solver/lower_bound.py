"""A lower bound on the cost still to come: each code takes its best slots as if it were alone.

Slots have prices, which the codes pay and the bound refunds. Every real sequence uses each slot once,
so the bound holds at any prices (a Lagrangian relaxation), and good ones warn of crowded stretches.
"""

from dataclasses import dataclass

import numpy as np

from traffic_opt_plugins.isci_rotation.solver.flight import Flight, Floats, Ints

PREASSIGNED_REWARD = 4.0
"""In ideal gaps. It pays a code for the detour to a slot that no other can fill."""


@dataclass(frozen=True)
class LowerBound:
    """Each code has a row for every number of airings that it may have left, from none upwards."""

    prices: Floats
    top: Ints
    """By code: its row before anything is placed."""
    airing: Floats
    """By slot and row: the least that the row's airings cost if the first is in this slot."""
    waiting: Floats
    """By slot and row: less the code's last slot, a bound on their cost if none airs before this slot."""
    alone: Floats
    """By code: the least that all its airings cost."""

    @property
    def total(self) -> float:
        return float(self.alone.sum() - self.prices.sum())


def lower_bound(flight: Flight, prices: Floats | None = None) -> LowerBound:
    if prices is None:
        preassigned = flight.allowed.sum(axis=0) == 1
        prices = -PREASSIGNED_REWARD * flight.ideal[flight.allowed.argmax(axis=0)] * preassigned
    tables = [_airing(flight, code, prices) for code in range(flight.codes)]
    alone = [
        (table[-1] + _gaps(flight, code, flight.last[code])).min() if flight.left[code] else 0.0
        for code, table in enumerate(tables)
    ]
    waiting = [_waiting(flight, code, table) for code, table in enumerate(tables)]
    top = (flight.left + 1).cumsum() - 1
    return LowerBound(prices, top, np.vstack(tables).T, np.vstack(waiting).T, np.array(alone))


def priced(flight: Flight, best: LowerBound, known: float, rounds: int) -> LowerBound:
    """Raise the bound towards a known cost by subgradient steps. Slots that allow the same share a price."""
    kinds: dict[bytes, int] = {}
    kind = np.array([kinds.setdefault(column.tobytes(), len(kinds)) for column in flight.allowed.T])
    latest, pace = best, 1.0
    for _ in range(rounds):
        excess = (np.bincount(kind, _demand(flight, latest)) / np.bincount(kind) - 1)[kind]
        if not excess.any():
            break
        step = pace * (known - latest.total) / np.square(excess).sum()
        latest = lower_bound(flight, latest.prices + step * excess)
        if latest.total > best.total:
            best = latest
        else:
            pace *= 0.6
    return best


def _demand(flight: Flight, lower: LowerBound) -> Floats:
    """By slot: how many codes would take it."""
    demand = np.zeros(flight.slots)
    for code in range(flight.codes):
        slot = int(flight.last[code])
        for row in range(lower.top[code], lower.top[code] - flight.left[code], -1):
            start = max(slot + 1, 0)
            slot = start + int((lower.airing[:, row] + _gaps(flight, code, slot))[start:].argmin())
            demand[slot] += 1
    return demand


def _gaps(flight: Flight, code: int, last: int) -> Floats:
    """By slot: the cost of the gap from `last`."""
    if last == flight.never:
        return np.zeros(flight.slots)
    gaps: Floats = np.abs(np.arange(flight.slots) - (last + flight.ideal[code]))
    return gaps


def _airing(flight: Flight, code: int, prices: Floats) -> Floats:
    own = flight.allowed[code] & (flight.allowed.sum(axis=0) == 1)
    enough = np.arange(flight.left[code] + 1)[:, None] > own.sum() - own.cumsum()
    table = np.where(flight.allowed[code] & enough, prices, np.inf)
    for left in range(2, len(table)):
        table[left] += _best_next(table[left - 1], float(flight.ideal[code]))
    return table


def _best_next(costs: Floats, ideal: float) -> Floats:
    """By slot: the least of a later slot's cost plus the gap's, which is linear on each side of the ideal."""
    size = len(costs)
    reach = min(int(ideal), size)
    later = np.full(size + reach, np.inf)
    later[: size - 1] = costs[1:]
    index = np.arange(size + reach, dtype=float)
    long = np.minimum.accumulate((later + index)[::-1])[::-1][reach:]
    short, span = later - index, 1
    while span < reach:  # the minimum over a sliding window, by doubling
        step = min(span, reach - span)
        short, span = np.minimum(short[:-step], short[step:]), span + step
    due = index[:size] + (ideal - 1)
    best: Floats = np.minimum(long - due, short[:size] + due)
    return best


def _waiting(flight: Flight, code: int, airing: Floats) -> Floats:
    """Charges a gap for being long only, which is all of its cost once the code is overdue."""
    table = np.full((len(airing), flight.slots + 1), np.inf)
    table[:, :-1] = airing + (np.arange(flight.slots) - flight.ideal[code])
    if flight.last[code] == flight.never:
        table[-1, :-1] = airing[-1] + flight.never
    table[0] = -np.inf
    return np.minimum.accumulate(table[:, ::-1], axis=1)[:, ::-1]
