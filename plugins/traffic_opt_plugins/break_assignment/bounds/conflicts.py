"""Which items can never be close, grouped into cliques: a row for a clique is far tighter than its pairs'."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from traffic_opt_plugins.break_assignment.arrays import Arrays, owners
from traffic_opt_plugins.break_assignment.records import NOWHERE

SAME_BREAK = 0  # the shortest of the distances
Clique = tuple[int, ...]


class Conflicts:
    """For each distance (a table of reach), the items that each item must stay at least so far from."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, size = arrays, len(arrays.places)
        tables = np.vstack([np.append(np.arange(size - 1), NOWHERE), arrays.reach.reshape(-1, size)])
        # Overlapping breaks could make a reach shrink; its running minimum keeps every window a clique.
        tables[:, :-1] = np.minimum.accumulate(tables[:, -2::-1], axis=1)[:, ::-1] if size > 1 else 0
        self.reach: list[list[int]] = tables.tolist()
        self.within = [[n for n, near in enumerate(tables) if (near <= far).all()] for far in tables]
        self.rivals: list[list[set[int]]] = [[set() for _ in arrays.items] for _ in tables]
        self.pairs: dict[int, list[tuple[int, int]]] = {}
        for item, (other, reach) in zip(
            owners(arrays.items, "rivals").tolist(), arrays.rivals.tolist(), strict=True
        ):
            self.pairs.setdefault(reach // size + 1, []).append((item, other))
            for distance in self.within[reach // size + 1]:
                self.rivals[distance][item].add(other)
        self._add_one_per_break()
        self.cover = cache(self._cover)
        self.separations = self._separations()

    def _add_one_per_break(self) -> None:
        s, breaks = self.arrays, len(self.arrays.places) - 1
        counters: dict[tuple[int, int], set[int]] = {}
        partners: set[tuple[int, int]] = set()
        for item, (cells, groups, weight, partner, unless_in) in zip(
            owners(s.items, "tallies").tolist(), s.tallies.tolist(), strict=True
        ):
            if partner != NOWHERE:
                partners.add((item, partner))
            elif weight == 1 and unless_in == NOWHERE:
                counters.setdefault((cells, groups), set()).add(item)
        paired = {item for item, _ in partners}
        chained = len(partners) > len(paired)  # three spots that count once; rare, so they get no cliques
        for (cells, groups), items in counters.items():
            numbers = s.groups[groups : groups + breaks]
            held = s.cells[cells + numbers]
            if (numbers != NOWHERE).all() and (held["rate"] < 0).all() and (held["high"] <= 1).all():
                members = items - paired if chained else items
                for item in members:
                    self.rivals[SAME_BREAK][item] |= {
                        i for i in members if i != item and (item, i) not in partners
                    }

    def grow(self, clique: list[int], among: Iterable[int], distance: int) -> Clique:
        rivals = self.rivals[distance]
        open_ = set.intersection(*(rivals[item] for item in clique))
        for item in among:
            if item in open_:
                clique.append(item)
                open_ &= rivals[item]
        return tuple(sorted(clique))

    def _cover(self, items: Clique, distance: int) -> list[Clique]:
        """Cliques among these items that hold each of them at least once."""
        cliques: list[Clique] = []
        covered: set[int] = set()
        for item in items:
            if item not in covered:
                cliques.append(self.grow([item], sorted(items, key=covered.__contains__), distance))
                covered.update(cliques[-1])
        return cliques

    def _separations(self) -> list[tuple[int, Clique, Clique]]:
        """(distance, these, those): each of these avoids each of those, or without those, each other."""
        found: list[tuple[int, Clique, Clique]] = []
        for distance, pairs in self.pairs.items():
            rivals, left = self.rivals[distance], {pair for pair in pairs if pair[0] < pair[1]}
            for one, two in sorted(left):
                if (one, two) not in left:
                    continue
                clique = self.grow([one, two], sorted(rivals[one]), distance)
                these = tuple(i for i in sorted(rivals[two]) if i == one or i not in rivals[one])
                those = tuple(sorted(set.intersection(*(rivals[i] for i in these))))
                inside = {(a, b) for a in clique for b in clique} & left
                across = {(min(a, b), max(a, b)) for a in these for b in those} & left
                if len(across) > 2 * len(inside):
                    found.append((distance, these, those))
                    left -= across
                else:
                    found.append((distance, clique, ()))
                    left -= inside
        return found
