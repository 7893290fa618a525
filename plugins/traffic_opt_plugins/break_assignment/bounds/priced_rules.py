"""The rules that the quick bound puts a price on. Leaving one out can only loosen the bound."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from traffic_opt_plugins.break_assignment.arrays import Arrays, owners
from traffic_opt_plugins.break_assignment.bounds.conflicts import SAME_BREAK, Clique, Conflicts
from traffic_opt_plugins.break_assignment.bounds.crowding import always_crowded, crowds_of
from traffic_opt_plugins.break_assignment.bounds.limits import Limits
from traffic_opt_plugins.break_assignment.bounds.options import Floats, Indices, Options, options_of, unroll
from traffic_opt_plugins.break_assignment.records import ILLEGAL, MICRO, NOWHERE

COMMON_SHARE = 0.2  # of the items, that have one length
OVERLAPPING = 0.25  # the pace of limits that often bind together, which would otherwise all overshoot


def _add_lengths_and_moves(limits: Limits, s: Arrays, options: Options) -> None:
    unit = max(float(s.items["length"].mean()), 1)
    columns = np.arange(len(options.items))
    lengths = s.items["length"][options.items] / unit
    places = limits.add_loads(len(s.places), columns, options.places, lengths)
    capacities = np.where(s.places["capacity"] < ILLEGAL, s.places["capacity"] / unit, np.inf)
    # A first guess at a break's price: what its time earns on average, above the cheapest break's.
    asked = np.bincount(options.places, lengths, len(places))
    rents = np.bincount(options.places, options.gains, len(places)) / asked.clip(1e-9)
    rents -= np.min(rents[:-1], where=asked[:-1] > 0, initial=rents.max())
    limits.add_limits(places, capacities, price=rents.clip(0))
    limits.add_limits(places, s.places["floor"] / unit, sign=-1)
    counted = s.items["counted"][options.items] != 0
    away = np.flatnonzero(counted & (options.places != s.items["home"][options.items]))
    limits.add_limits(limits.add_loads(1, away, np.zeros_like(away)), s.run["move_limit"])


def _add_whole_spots(limits: Limits, s: Arrays, options: Options) -> None:
    """A 75-second break holds two 30s, not two and a half. This says so for the commonest lengths."""
    movable = np.zeros(len(s.items), bool)
    movable[s.movable] = True
    settled = np.bincount(s.items["home"], s.items["length"] * ~movable, len(s.places)).astype(np.int64)
    room = s.places["capacity"] - settled
    sizes, counts = np.unique(s.items["length"][movable & (s.items["length"] > 0)], return_counts=True)
    for size in sizes[counts > COMMON_SHARE * counts.sum()].tolist():
        spare = room % size
        uneven = (spare > 0) & (s.places["capacity"] < ILLEGAL)
        columns = np.flatnonzero(movable[options.items] & uneven[options.places])
        places = options.places[columns]
        whole, rest = np.divmod(s.items["length"][options.items[columns]], size)
        weights = whole + np.maximum(rest - spare[places], 0) / (size - spare[places])
        limits.add_limits(
            limits.add_loads(len(room), columns, places, weights), room // size, pace=OVERLAPPING
        )


def _add_counters(limits: Limits, s: Arrays, options: Options) -> None:
    # A pair's discount is granted once, whether or not they meet, which never overstates a load.
    items = owners(s.items, "tallies")
    once = s.tallies["partner"] < items
    tallies = s.tallies[once]
    tally, columns = options_of(s, items[once])
    places = options.places[columns]
    groups = s.groups[tallies["groups"][tally] + places]
    counts = (groups != NOWHERE) & (places != tallies["unless_in"][tally])
    tally = tally[counts]
    cells = tallies["cells"][tally] + groups[counts]
    weights = tallies["weight"][tally]
    size = len(s.cells)
    units = np.maximum(np.bincount(cells, np.abs(weights), size) / np.bincount(cells, None, size).clip(1), 1)
    loads = limits.add_loads(size, columns[counts], cells, weights / units[cells])

    understated = np.bincount(cells, tallies["partner"][tally] != NOWHERE, size) > 0
    hard = s.cells["rate"] < 0
    fines = s.cells["rate"] / MICRO * units
    for sign, edges in ((1, s.cells["high"]), (-1, np.where(understated, 0, s.cells["low"].clip(0)))):
        # Loads are whole numbers, so an edge between two is a part of the fine at each of them.
        inner = sign * np.floor(sign * edges)
        outer_share = np.abs(edges - inner)
        inner_fines = np.where(hard, np.inf, fines * (1 - outer_share))
        limits.add_limits(loads, inner / units, inner_fines, sign=sign, pace=OVERLAPPING)
        limits.add_limits(loads, (inner + sign) / units, fines * outer_share, sign=sign, pace=OVERLAPPING)


def _on_air(s: Arrays, options: Options, cliques: Sequence[Clique]) -> tuple[Indices, Indices]:
    """Each option in a break of each clique's items, after the number of its clique."""
    clique_of = np.repeat(np.arange(len(cliques)), [len(clique) for clique in cliques])
    member, columns = options_of(s, np.array([item for clique in cliques for item in clique], np.intp))
    airs = options.places[columns] < len(s.places) - 1
    return clique_of[member[airs]], columns[airs]


def _add_separation(limits: Limits, s: Arrays, options: Options, conflicts: Conflicts) -> None:
    """Items that all avoid each other: one at most in the breaks from any break to its reach."""
    breaks = len(s.places) - 1
    by_distance = defaultdict(list)
    for distance, these, those in conflicts.separations:
        if not those:
            by_distance[distance].append(these)
    for distance, cliques in by_distance.items():
        reach = np.array(conflicts.reach[distance][:breaks])
        starts = np.flatnonzero(np.diff(reach, prepend=-1) > 0)  # of the windows that no other holds
        clique, columns = _on_air(s, options, cliques)
        places = options.places[columns]
        entry, window = unroll(
            np.searchsorted(reach[starts], places), np.searchsorted(starts, places, "right")
        )
        # In a long log a clique reaches few of the windows, so only those get a load.
        cells = clique[entry] * len(starts) + window
        reached = np.zeros(len(cliques) * len(starts), bool)
        reached[cells] = True
        numbers = np.cumsum(reached, dtype=np.int32) - 1
        loads = limits.add_loads(int(np.count_nonzero(reached)), columns[entry], numbers[cells])
        limits.add_limits(loads, 1.0, pace=OVERLAPPING)


def _add_crowding(limits: Limits, s: Arrays, options: Options, conflicts: Conflicts) -> None:
    """For items that cannot share a break: two in neighbouring breaks are fined.

    A crowded spot loses its stake once, but has two sides, so the fine is half of the two smallest stakes.
    """
    cliques, shares = [], []
    for share, items in crowds_of(s):
        counted = always_crowded(s, items)  # `certain_losses` has them
        for covering in conflicts.cover(items, SAME_BREAK):
            if len(fresh := set(covering) - counted) > 1:
                cliques.append(tuple(sorted(fresh)))
                shares.append(share)
                counted |= fresh
    clique, columns = _on_air(s, options, cliques)
    width = len(s.places)  # the bin's column parts one clique's breaks from the next one's
    cells = clique * width + options.places[columns]
    stakes = np.full(len(cliques) * width + 1, np.inf)
    np.minimum.at(stakes, cells + 1, np.array(shares)[clique] * s.value[options.placements[columns]] / MICRO)
    # Load n is the pair of cells n - 1 and n.
    loads = limits.add_loads(len(stakes) - 1, np.tile(columns, 2), np.concatenate([cells, cells + 1]))
    fines = (stakes[:-1] + stakes[1:]) / 2
    limits.add_limits(loads, 1.0, np.where(np.isfinite(fines), fines, 0), pace=OVERLAPPING)


def certain_losses(s: Arrays, options: Options) -> Floats:
    """What each option loses to crowding whatever the others do."""
    losses = np.zeros(len(options.items))
    for share, items in crowds_of(s):
        if always := always_crowded(s, items):
            _, columns = _on_air(s, options, [tuple(always)])
            losses[columns] += share * s.value[options.placements[columns]] / MICRO
    return losses


def priced_rules(s: Arrays, options: Options, conflicts: Conflicts | None) -> Limits:
    """A caller in a hurry gives no conflicts, and then only lengths and the move limit are priced."""
    limits = Limits(len(options.items))
    _add_lengths_and_moves(limits, s, options)
    if conflicts:
        _add_whole_spots(limits, s, options)
        _add_counters(limits, s, options)
        _add_separation(limits, s, options, conflicts)
        _add_crowding(limits, s, options, conflicts)
    limits.close()
    return limits
