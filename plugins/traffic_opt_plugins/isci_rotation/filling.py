"""A matching of airings to slots. Slots that allow the same instructions are one kind, so it stays small."""

from collections import Counter
from collections.abc import Iterable, Mapping

Kind = frozenset[int]
"""The indexes of the instructions that a slot may take."""


class Filling:
    def __init__(self, slots: Iterable[Kind]) -> None:
        self.sizes = Counter(slots)
        self.free = self.sizes.copy()
        self.given: dict[Kind, Counter[int]] = {kind: Counter() for kind in self.sizes}

    @property
    def totals(self) -> Counter[int]:
        return sum(self.given.values(), Counter[int]())

    def _search(self, start: int) -> tuple[dict[int, tuple[Kind, int] | None], tuple[Kind, int] | None]:
        """Each instruction that could give way, where and to which; and a free slot that ends the chain."""
        yields: dict[int, tuple[Kind, int] | None] = {start: None}
        queue = [start]
        for one in queue:
            for kind in (kind for kind in self.given if one in kind):
                if self.free[kind]:
                    return yields, (kind, one)
                for other in (other for other, held in self.given[kind].items() if held):
                    if other not in yields:
                        yields[other] = kind, one
                        queue.append(other)
        return yields, None

    def add(self, index: int, wanted: int = 1) -> int:
        """Place airings, moving others where that makes room. Returns how many found a slot."""
        added = 0
        while added < wanted:
            yields, end = self._search(index)
            if end is None:
                break
            (kind, last), chain = end, []
            leaving = last
            while step := yields[leaving]:
                chain.append((step[0], leaving, step[1]))
                leaving = step[1]
            number = min(wanted - added, self.free[kind], *(self.given[at][out] for at, out, _ in chain))
            self.free[kind] -= number
            self.given[kind][last] += number
            for at, out, into in chain:
                self.given[at][out] -= number
                self.given[at][into] += number
            added += number
        return added

    def add_all(self, wanted: Mapping[int, int]) -> bool:
        """Place all these airings, or none."""
        free, given = self.free.copy(), {kind: held.copy() for kind, held in self.given.items()}
        if all(self.add(index, number) == number for index, number in wanted.items()):
            return True
        self.free, self.given = free, given
        return False

    def rivals(self, index: int) -> tuple[set[int], int]:
        """For an airing that found no slot, the Hall set: instructions, and the too few slots they share."""
        rivals = set(self._search(index)[0])
        return rivals, sum(size for kind, size in self.sizes.items() if not rivals.isdisjoint(kind))

    def starved(self) -> tuple[set[int], int]:
        """For a slot left empty, the Hall set: instructions, and the too many slots that have only them."""
        indexes = set(next(kind for kind, free in self.free.items() if free))
        while more := {
            other
            for kind, held in self.given.items()
            if any(held[index] for index in indexes)
            for other in kind - indexes
        }:
            indexes |= more
        return indexes, sum(size for kind, size in self.sizes.items() if kind <= indexes)
