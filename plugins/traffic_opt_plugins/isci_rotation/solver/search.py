"""The order of work: a feasible start, a narrow beam, a wide one unless that was proof enough, and swaps."""

import math

from traffic_opt_plugins.isci_rotation.solver.beam import Beam
from traffic_opt_plugins.isci_rotation.solver.flight import CHANGE, NO_CODE, Flight, Ints
from traffic_opt_plugins.isci_rotation.solver.lower_bound import lower_bound, priced
from traffic_opt_plugins.isci_rotation.solver.matching import kept, narrowed, paced
from traffic_opt_plugins.isci_rotation.solver.quotas import quotas
from traffic_opt_plugins.isci_rotation.solver.swaps import polished

MOVES = 5_000_000
"""Slots x codes x width of the wide beam, at an effort of 1."""
NARROW, WIDEST = 32, 6_000
PRICING_ROUNDS = 20
SWAPS = 50_000
LONGEST, OVERLAP = 600, 100
"""The lower bound grows with the square of the slots, so longer flights are solved in overlapping parts."""
ROUNDING = 1e-8


def search(flight: Flight, effort: float) -> tuple[Ints, bool]:
    """The best order found, and whether it is proved that none costs less."""
    order = paced(flight)
    flight = narrowed(flight, order)
    if (flight.allowed.sum(axis=0) == 1).all():
        return order, True
    starts = [kept(flight), order] if (flight.current != NO_CODE).any() else [order]
    if flight.slots <= LONGEST:
        order, exact = _Passes(flight, min(starts, key=flight.score)).run(effort)
    else:
        order = min([*starts, _in_parts(flight, order, effort)], key=flight.score)
        exact = flight.score(order) < ROUNDING
    return polished(flight, order, max(1, round(SWAPS * effort))), exact


def _in_parts(flight: Flight, start: Ints, effort: float) -> Ints:
    order = start.copy()
    firsts = range(0, flight.slots - OVERLAP, LONGEST - OVERLAP)
    for first in firsts:
        stretch = slice(first, first + LONGEST)
        part = flight.part(order, stretch.start, stretch.stop)
        order[stretch], _ = _Passes(part, order[stretch]).run(effort / len(firsts))
    return order


class _Passes:
    """The best order so far, and a floor that no order's score is under."""

    def __init__(self, flight: Flight, order: Ints) -> None:
        self.flight, self.order, self.score = flight, order, flight.score(order)
        self.lower, self.quotas = lower_bound(flight), quotas(flight)
        self.floor = self.lower.total

    @property
    def proved(self) -> bool:
        return self.score <= self.floor + ROUNDING

    def run(self, effort: float) -> tuple[Ints, bool]:
        flight, twins = self.flight, _twins(self.flight)
        wide = round(effort * min(WIDEST, MOVES / (flight.slots * flight.codes)))
        if not self.proved:
            self._beam(NARROW, twins)
        if not self.proved:
            rounds = round(min(PRICING_ROUNDS, flight.slots / 8) * math.sqrt(min(effort, 1)))
            self.lower = priced(flight, self.lower, self.score, rounds)
            self.floor = max(self.floor, self.lower.total)
        if not self.proved and wide > NARROW:
            self._beam(wide, twins)
        exact = self._costs_least()
        if exact and flight.changes(self.order) and len(set(twins)) < flight.codes:
            # Twins cost the same either way round, but one way keeps more of the current copy.
            self._beam(max(wide, NARROW), list(range(flight.codes)))
        return self.order, exact

    def _costs_least(self) -> bool:
        """Like `proved`, but whether or not another order of the same cost makes fewer changes."""
        return self.score - CHANGE * self.flight.changes(self.order) <= self.floor + ROUNDING

    def _beam(self, width: int, twins: list[int]) -> None:
        found = Beam(self.flight, self.lower, self.quotas, twins).run(width, self.score + ROUNDING)
        if found.order is not None and (score := self.flight.score(found.order)) < self.score - ROUNDING:
            self.order, self.score = found.order, score
        self.floor = max(self.floor, min(found.dropped, self.score))


def _twins(flight: Flight) -> list[int]:
    """By code: the first code with the same ideal gap and the same slots."""
    first: dict[tuple[float, bytes], int] = {}
    return [
        first.setdefault((ideal, allowed.tobytes()), code)
        for code, (ideal, allowed) in enumerate(zip(flight.ideal, flight.allowed, strict=True))
    ]
