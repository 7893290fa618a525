"""Takes the better half of each independent difference between two lineups."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.machine_code import adopt, load

Places = NDArray[np.int32]


def independent_changes(s: Arrays, ours: Places, theirs: Places) -> Iterator[Places]:
    """The items that differ, in sets that share no place and no link, so that each can change alone."""
    differing = np.flatnonzero(ours != theirs)
    sources, targets = ours[differing].tolist(), theirs[differing].tolist()
    parent: dict[int, int] = {}

    def root(place: int) -> int:
        while parent.setdefault(place, place) != place:
            parent[place] = parent[parent[place]]
            place = parent[place]
        return place

    for others in (targets, ours[s.items["companion"][differing]].tolist()):
        for source, other in zip(sources, others, strict=True):
            parent[root(source)] = root(other)
    sets: dict[int, list[int]] = {}
    for item, source in zip(differing.tolist(), sources, strict=True):
        sets.setdefault(root(source), []).append(item)
    return (np.array(items, np.int32) for items in sets.values())


def cross(s: Arrays, lineups: Iterable[Places]) -> None:
    """Cross each lineup with the best, both ways. A lineup may be over the move limit, but no other."""
    run = s.run[0]
    price = int(run["move_price"])
    for other in lineups:
        for base, donor in ((other, s.best_place_of.copy()), (s.best_place_of.copy(), other)):
            load(s, base)
            changes = list(independent_changes(s, base, donor))
            # First the changes that pay for their moves, then any that gain while moves are left.
            for run["move_price"] in (price, 0):
                changes = [items for items in changes if not adopt(s, items, donor)]
    run["move_price"] = price
    load(s, s.best_place_of.copy())


def take_from(s: Arrays, donor: Places) -> None:
    """Improve the best with a lineup that may be illegal: whole if that is legal, or else part by part."""
    price, s.run["move_price"] = int(s.run["move_price"][0]), 0
    load(s, s.best_place_of.copy())
    if not adopt(s, np.flatnonzero(s.place_of != donor).astype(np.int32), donor):
        for items in independent_changes(s, s.place_of, donor):
            adopt(s, items, donor)
    s.run["move_price"] = price


def _ways_home(s: Arrays) -> Iterator[list[int]]:
    """Each moved item with its companions: alone, and with each that it changed places with."""
    homes, places, companions = s.items["home"].tolist(), s.place_of.tolist(), s.items["companion"].tolist()
    routes: dict[tuple[int, int], list[int]] = {}
    for item in np.flatnonzero(s.items["home"] != s.place_of).tolist():
        routes.setdefault((homes[item], places[item]), []).append(item)

    def ring(item: int) -> list[int]:
        items = [item]
        while companions[items[-1]] != item:
            items.append(companions[items[-1]])
        return items

    for (home, place), items in routes.items():
        back = routes.get((place, home), [])
        for group in (
            *([item] for item in items),
            *([a, b] for a in items for b in back if a < b),
            items + back,
        ):
            yield sorted({member for item in group for member in ring(item)})


def drop_needless_moves(s: Arrays) -> None:
    """Undo every move, swap or independent group of moves that earns less than its moves cost."""
    homes = np.ascontiguousarray(s.items["home"])
    s.run["move_price"] = 0
    load(s, s.best_place_of.copy())
    undone = True
    while undone:
        undone = False
        for group in (*_ways_home(s), *independent_changes(s, s.place_of, homes)):
            items = np.array(group, np.int32)
            undone |= bool((s.place_of[items] != homes[items]).all()) and adopt(s, items, homes)
