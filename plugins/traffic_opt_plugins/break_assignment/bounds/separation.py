"""Rows that keep rivals apart. Clique rows replace the paper's big-M rows (12), whose bound is very weak."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from traffic_opt_plugins.break_assignment.bounds.conflicts import Clique, Conflicts
from traffic_opt_plugins.break_assignment.bounds.model import PlacementModel
from traffic_opt_plugins.break_assignment.records import MICRO, NOWHERE


def _windows(places: Sequence[int], reach: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The longest slices of a sorted list of places that are all too close to each other."""
    done = 0
    for start, place in enumerate(places):
        if (stop := bisect_right(places, reach[place])) > max(done, start):
            done = stop
            yield start, stop


def _placements(model: PlacementModel, items: Clique) -> tuple[list[int], list[int]]:
    """Their places in order, and the column of each."""
    found = sorted(pair for item in items for pair in model.columns_of[item].items())
    return [place for place, _ in found], [column for _, column in found]


def _add_clique(model: PlacementModel, items: Clique, reach: Sequence[int]) -> None:
    places, columns = _placements(model, items)
    for start, stop in _windows(places, reach):
        if stop - start > 1 and len(set(model.items[columns[start:stop]].tolist())) > 1:
            model.row(columns[start:stop], None, high=1)


def _add_rival_sets(
    model: PlacementModel, conflicts: Conflicts, distance: int, sides: tuple[Clique, Clique]
) -> None:
    """Each window goes to one side or the other, which takes a row for each spot and not for each pair."""
    parts = []
    for side in sides:
        furthest: dict[Clique, int] = {}
        for nearer in sorted(conflicts.within[distance], key=lambda n: sum(conflicts.reach[n])):
            furthest |= dict.fromkeys(conflicts.cover(side, nearer), nearer)
        parts.append([(*_placements(model, clique), conflicts.reach[n]) for clique, n in furthest.items()])
    everywhere = sorted({place for part in parts for places, _, _ in part for place in places})
    for start, stop in _windows(everywhere, conflicts.reach[distance]):
        sums: tuple[list[list[int]], list[list[int]]] = ([], [])
        for part, side_sums in zip(parts, sums, strict=True):
            for places, columns, reach in part:
                low, high = bisect_left(places, everywhere[start]), bisect_right(places, everywhere[stop - 1])
                side_sums += [columns[low + a : low + b] for a, b in _windows(places[low:high], reach)]
        if min(map(len, sums)) == 1:
            for these in sums[0]:
                for those in sums[1]:
                    model.row(these + those, None, high=1)
        elif all(sums):
            first_side = model.column()
            for these in sums[0]:
                model.at_least_sum(first_side, these)
            for those in sums[1]:
                model.row([*those, first_side], None, high=1)


def add_separation(model: PlacementModel, conflicts: Conflicts) -> None:
    for distance, these, those in conflicts.separations:
        if those:
            _add_rival_sets(model, conflicts, distance, (these, those))
        else:
            _add_clique(model, these, conflicts.reach[distance])


def add_soft_pairs(model: PlacementModel) -> None:
    s, bin_ = model.arrays, len(model.arrays.places) - 1
    for item, (start, stop) in enumerate(s.items[["soft_pairs_start", "soft_pairs_stop"]].tolist()):
        for cost, other, reach, step in s.soft_pairs[start:stop].tolist():
            if other < item:
                continue
            broken, theirs = model.column(-cost / MICRO), model.columns_of[other]
            for place, column in model.columns_of[item].items():
                if reach == NOWHERE:
                    right = [p for p in theirs if (p == place if bin_ in (p, place) else p == place + step)]
                    model.row(
                        [column, broken, *(theirs[p] for p in right)], [1, -1] + [-1] * len(right), high=0
                    )
                elif close := [
                    c for p, c in theirs.items() if max(p, place) <= s.reach[reach + min(p, place)]
                ]:
                    model.row([broken, column, *close], [-1] + [1] * (len(close) + 1), high=1)
