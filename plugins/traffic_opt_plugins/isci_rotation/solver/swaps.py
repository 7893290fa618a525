"""Local search: trade the codes of two nearby slots while that helps."""

from bisect import bisect_left, insort

import numpy as np

from traffic_opt_plugins.isci_rotation.solver.flight import CHANGE, Flight, Ints

REACH = 16
LUMPINESS = 1e-12
"""The charge for a gap's squared miss. When flight dates make all of a code's gaps short, the paper's cost
is the same whether it airs evenly or in one lump; this settles such ties, after the charge for changes."""


def polished(flight: Flight, order: Ints, tries: int) -> Ints:
    """The order after at most about `tries` trial swaps. It never scores worse."""
    swaps = _Swaps(flight, order)
    unsettled = set(np.flatnonzero(flight.allowed.sum(axis=0) > 1).tolist())
    while unsettled and tries > 0:
        sweep, unsettled = sorted(unsettled), set()
        for slot in sweep:
            for other in range(slot + 1, min(slot + REACH + 1, flight.slots)):
                if swaps.swap_if_better(slot, other):
                    unsettled.update(range(max(slot - REACH, 0), min(other + REACH, flight.slots)))
        tries -= REACH * len(sweep)
    return np.array(swaps.order)


class _Swaps:
    def __init__(self, flight: Flight, order: Ints) -> None:
        self.order: list[int] = order.tolist()
        self.current: list[int] = flight.current.tolist()
        self.allowed: list[list[bool]] = flight.allowed.tolist()
        self.ideal: list[float] = flight.ideal.tolist()
        self.airings: list[list[int]] = [[] if at == flight.never else [at] for at in flight.last.tolist()]
        for slot, code in enumerate(self.order):
            self.airings[code].append(slot)

    def swap_if_better(self, slot: int, other: int) -> bool:
        one, two = self.order[slot], self.order[other]
        if one == two or not (self.allowed[one][other] and self.allowed[two][slot]):
            return False
        if self._moving(one, slot, other) + self._moving(two, other, slot) > -LUMPINESS / 2:
            return False
        for code, source, target in ((one, slot, other), (two, other, slot)):
            self.airings[code].remove(source)
            insort(self.airings[code], target)
            self.order[target] = code
        return True

    def _moving(self, code: int, source: int, target: int) -> float:
        airings, ideal = self.airings[code], self.ideal[code]
        index = bisect_left(airings, source)
        del airings[index]
        change = _adding(airings, target, ideal) - _adding(airings, source, ideal)
        airings.insert(index, source)
        return change + CHANGE * ((self.current[source] == code) - (self.current[target] == code))


def _adding(airings: list[int], slot: int, ideal: float) -> float:
    """What one more airing adds to a code's cost."""
    index = bisect_left(airings, slot)
    before = abs(slot - airings[index - 1] - ideal) if index else 0.0
    after = abs(airings[index] - slot - ideal) if index < len(airings) else 0.0
    split = abs(airings[index] - airings[index - 1] - ideal) if 0 < index < len(airings) else 0.0
    return before + after - split + LUMPINESS * (before * before + after * after - split * split)
