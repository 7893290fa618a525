"""Takes the better half of each independent difference between two lineups."""

from collections.abc import Iterable, Iterator

import numpy as np

from traffic_opt_plugins.break_assignment.arrays import Arrays, Numbers, Seating
from traffic_opt_plugins.break_assignment.engine import adopt, load
from traffic_opt_plugins.break_assignment.records import NOWHERE


def independent_changes(s: Arrays, ours: Seating, theirs: Seating) -> Iterator[Numbers]:
    """The items that differ, in sets that share no break and no link, so that each can change alone."""
    bin_ = len(s.places) - 1
    reordered = (ours.slots != theirs.slots) & (s.places["varies"][ours.places] != 0)
    differing = np.flatnonzero((ours.places != theirs.places) | reordered)
    # The bin has room for all, so it joins nothing: an item there stands for the break that it would take.
    sources = np.where(ours.places == bin_, theirs.places, ours.places)
    targets = np.where(theirs.places == bin_, ours.places, theirs.places)
    parent: dict[int, int] = {}

    def root(place: int) -> int:
        while parent.setdefault(place, place) != place:
            parent[place] = parent[parent[place]]
            place = parent[place]
        return place

    starts = sources[differing].tolist()
    for others in (targets[differing], sources[s.items["companion"][differing]]):
        for start, other in zip(starts, others.tolist(), strict=True):
            parent[root(start)] = root(other)
    sets: dict[int, list[int]] = {}
    for item, start in zip(differing.tolist(), starts, strict=True):
        sets.setdefault(root(start), []).append(item)
    return (np.array(items, np.int32) for items in sets.values())


def cross(s: Arrays, lineups: Iterable[Seating]) -> None:
    """Cross each lineup with the best, both ways. A lineup may be over the move limit, but no other."""
    run = s.run[0]
    price = int(run["move_price"])
    for other in lineups:
        for base, donor in ((other, s.best_seating()), (s.best_seating(), other)):
            load(s, base)
            changes = list(independent_changes(s, base, donor))
            # First the changes that pay for their moves, then any that gain while moves are left.
            for run["move_price"] in (price, 0):
                changes = [items for items in changes if not adopt(s, items, donor)]
    run["move_price"] = price
    load(s, s.best_seating())


def take_from(s: Arrays, places: Numbers) -> None:
    """Improve the best with places that may be illegal: whole if that is legal, or else part by part."""
    price = int(s.run["move_price"][0])
    s.run["move_price"] = 0
    best = s.best_seating()
    load(s, best)
    donor = Seating(places, np.where(places == best.places, best.slots, NOWHERE).astype(np.int32))
    if not adopt(s, np.flatnonzero(best.places != places).astype(np.int32), donor):
        for items in independent_changes(s, best, donor):
            adopt(s, items, donor)
    s.run["move_price"] = price


def _ways_home(s: Arrays) -> Iterator[list[int]]:
    """Each moved item with its companions: alone, and with each that it changed places with."""
    homes = s.items["home"].tolist()
    places = s.place_of.tolist()
    companions = s.items["companion"].tolist()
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
    homes = s.home_seating()
    s.run["move_price"] = 0
    load(s, s.best_seating())
    undone = True
    while undone:
        undone = False
        for group in _ways_home(s):
            items = np.array(group, np.int32)
            undone |= bool((s.place_of[items] != homes.places[items]).all()) and adopt(s, items, homes)
        for items in independent_changes(s, s.seating(), homes):
            undone |= adopt(s, items, homes)
