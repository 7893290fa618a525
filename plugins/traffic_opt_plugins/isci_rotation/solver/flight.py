"""The slots still to fill, as arrays. Codes are numbered, and slot 0 is the first that is open."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Rotation

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

NO_CODE = -1
CHANGE = 1e-7
"""The charge for changing a slot's current code: enough to settle ties and no more."""


@dataclass(frozen=True)
class Flight:
    ideal: Floats
    """By code: the paper's q, which is N/n unless a gap was given."""
    left: Ints
    """By code: airings to place."""
    last: Ints
    """By code: the slot of its latest airing, which is negative, or `never`."""
    never: int
    """A slot before every real one."""
    allowed: Flags
    """By code and slot."""
    current: Ints
    """By slot: the code that it has now, or NO_CODE."""

    @property
    def slots(self) -> int:
        return len(self.current)

    @property
    def codes(self) -> int:
        return len(self.left)

    def changes(self, order: Ints) -> int:
        return int(np.count_nonzero((self.current != NO_CODE) & (self.current != order)))

    def score(self, order: Ints) -> float:
        """The cost of the gaps that end in these slots, with the charge for changes."""
        last, ideal, total = self.last.tolist(), self.ideal.tolist(), 0.0
        for slot, code in enumerate(order.tolist()):
            if last[code] != self.never:
                total += abs(slot - last[code] - ideal[code])
            last[code] = slot
        return total + CHANGE * self.changes(order)

    def part(self, order: Ints, start: int, stop: int) -> "Flight":
        """The task of rearranging a stretch of `order`, given what comes before it."""
        last = self.last.copy()
        np.maximum.at(last, order[:start], np.arange(start))
        return replace(
            self,
            left=np.bincount(order[start:stop], minlength=self.codes),
            last=last - start,
            never=self.never - start,
            allowed=self.allowed[:, start:stop],
            current=self.current[start:stop],
        )


def open_slots(
    rotation: Rotation,
    codes: Sequence[str],
    settled: Sequence[str],
    current: Sequence[str | None],
    gaps: Mapping[str, float],
) -> Flight:
    """What follows the settled slots. All that matters of those is each code's count and latest slot."""
    start, total = len(settled), len(rotation.allowed)
    aired, latest = Counter(settled), {code: slot for slot, code in enumerate(settled)}
    number: dict[str | None, int] = {code: index for index, code in enumerate(codes)}
    now = [number.get(code, NO_CODE) for code in current[start:total]]
    slots = rotation.allowed[start:]
    return Flight(
        ideal=np.array([gaps.get(code, total / rotation.counts[code]) for code in codes]),
        left=np.array([rotation.counts[code] - aired[code] for code in codes]),
        last=np.array([latest.get(code, -1) - start for code in codes]),
        never=-1 - start,
        allowed=np.array([[code in allowed for allowed in slots] for code in codes]),
        current=np.array(now + [NO_CODE] * (len(slots) - len(now))),
    )
