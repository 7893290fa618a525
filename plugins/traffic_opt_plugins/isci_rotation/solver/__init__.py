"""Spreads codes evenly over slots, by the objective of Bollapragada and others (2002), appendix."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from traffic_opt.api import Rotated, Rotation

__all__ = ["cost", "solve"]


def cost(sequence: Sequence[str]) -> float:
    """The sum of |gap - N/n| over neighbouring airings of each code, where n of the N slots are its own."""
    counts = Counter(sequence)
    last: dict[str, int] = {}
    misses = []
    for slot, code in enumerate(sequence):
        if code in last:
            misses.append(abs(slot - last[code] - len(sequence) / counts[code]))
        last[code] = slot
    return math.fsum(misses)


def solve(
    rotation: Rotation,
    current: Sequence[str | None] = (),
    effort: float = 1.0,
    gaps: Mapping[str, float] | None = None,
) -> Rotated:
    """The most even sequence found; among equals, the one that keeps most of `current`.

    `gaps` are the codes' ideal gaps, in place of N/n.
    The work is in proportion to `effort`, and the same arguments always give the same answer.
    Raises ValueError if no sequence meets the rotation.
    """
    if not 0 <= effort < math.inf:
        raise ValueError(f"effort must be a number from 0 up, not {effort}")
    settled = _settled(rotation)
    left = Counter(rotation.counts)
    left.subtract(settled)
    if left.total() != len(rotation.allowed) - len(settled) or min(left.values(), default=0) < 0:
        raise ValueError("the counts do not fit the slots")
    if not left.total():
        return Rotated(settled, cost(settled), exact=True)

    # numpy loads only when there is something to choose.
    from traffic_opt_plugins.isci_rotation.solver.flight import open_slots
    from traffic_opt_plugins.isci_rotation.solver.search import search

    codes = sorted(+left)
    order, exact = search(open_slots(rotation, codes, settled, current, gaps or {}), effort)
    sequence = settled + tuple(codes[code] for code in order)
    return Rotated(sequence, cost(sequence), exact)


def _settled(rotation: Rotation) -> tuple[str, ...]:
    """The codes of the leading slots that leave no choice, such as those that have aired."""
    codes: list[str] = []
    for allowed in rotation.allowed:
        if len(allowed) != 1:
            break
        codes.extend(allowed)
    return tuple(codes)
