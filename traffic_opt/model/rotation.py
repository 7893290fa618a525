"""The sequence problem behind copy rotation: which code airs in which slot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Rotation:
    """Slots are in airing order over the whole flight."""

    counts: Mapping[str, int]
    """By code. They add up to `len(allowed)`."""
    allowed: Sequence[frozenset[str]]
    """The codes that each slot may take. One code means that the slot is preassigned, or has aired."""


@dataclass(frozen=True)
class Rotated:
    """A code for each slot."""

    sequence: tuple[str, ...]
    cost: float
    """The sum of |gap - N/n| over neighbouring airings of each code, which has n of the N slots."""
    exact: bool
    """No sequence costs less."""
