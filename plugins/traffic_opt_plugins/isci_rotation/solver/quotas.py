"""Hall's condition: a set of codes must keep enough airings for the slots that take no other code."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.isci_rotation.solver.flight import Flags, Flight

SETS = 64
"""One for each bit of a word. A flight that has more can lead the beam into a dead end."""

Stock = NDArray[np.int16]


@dataclass(frozen=True)
class Quotas:
    members: Stock
    """By code and set: 1 if the code is in the set."""
    needed: Stock
    """By slot and set: the later slots that take only codes of the set."""

    def blocked(self, stock: Stock, slot: int) -> Flags:
        """By code and state: whether airing it here leaves a set short. `stock` is by state and set."""
        tight = np.packbits(stock <= self.needed[slot]).view(np.uint64)
        sets_of = np.packbits(self.members).view(np.uint64)
        blocked: Flags = (sets_of[:, None] & tight) != 0
        return blocked


def quotas(flight: Flight) -> Quotas | None:
    """None if no slot is restricted, other than to a single code, which the lower bound sees to."""
    choices = [frozenset(np.flatnonzero(column).tolist()) for column in flight.allowed.T]
    sets = _unions([codes for codes in choices if len(codes) > 1], frozenset().union(*choices))
    if not sets:
        return None
    members = np.zeros((flight.codes, SETS), np.int16)
    inside = np.zeros((flight.slots, SETS), np.int16)
    for index, codes in enumerate(sets):
        members[sorted(codes), index] = 1
        inside[:, index] = ~flight.allowed[members[:, index] == 0].any(axis=0)
    return Quotas(members, (inside.sum(axis=0) - inside.cumsum(axis=0)).astype(np.int16))


def _unions(choices: list[frozenset[int]], everything: frozenset[int]) -> list[frozenset[int]]:
    """The sets worth watching: first those that end dates make, then any union of choices that overlap."""
    kinds = list(dict.fromkeys(reversed(choices)))
    from_here = [frozenset().union(*kinds[: index + 1]) for index in range(len(kinds))]
    found = [codes for codes in dict.fromkeys(from_here + kinds) if codes != everything]
    seen = {everything, *found}
    for codes in found:
        if len(found) >= SETS:
            break
        for other in kinds:
            if codes & other and codes | other not in seen:
                seen.add(codes | other)
                found.append(codes | other)
    return found[:SETS]
