"""What putting one item in a place, or taking it out, does to the score."""

from typing import Any

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined
from traffic_opt_plugins.break_assignment.records import HARD, NOWHERE


@inlined
def placement(s: Arrays, item: int, place: int) -> int:
    """The index into `worth` and `value`; index 0 is forbidden."""
    record = s.items[item]
    if record.first <= place <= record.last:
        return int(record.row + place - record.first)
    if place == s.run[0].bin:
        return int(record.row + record.last - record.first + 1)
    return 0


@inlined
def cell_cost(cell: Any, load: int) -> int:
    beyond = max(load - cell.high, cell.low - load)
    if beyond <= 0:
        return 0
    return HARD if cell.rate < 0 else int(cell.rate * beyond)


@inlined
def _too_close(s: Arrays, reach: int, one: int, two: int) -> bool:
    return bool(max(one, two) <= s.reach[reach + min(one, two)])


@inlined
def meets_rival(s: Arrays, item: int) -> bool:
    record = s.items[item]
    place = s.place_of[item]
    for index in range(record.rivals_start, record.rivals_stop):
        rival = s.rivals[index]
        if _too_close(s, rival.reach, place, s.place_of[rival.other]):
            return True
    return False


@inlined
def soft_pair_cost(s: Arrays, item: int, place: int) -> int:
    """The penalties of the soft separations and links that the item breaks from this place."""
    cost = 0
    for index in range(s.items[item].soft_pairs_start, s.items[item].soft_pairs_stop):
        pair = s.soft_pairs[index]
        other = s.place_of[pair.other]
        if other == NOWHERE:
            continue
        if pair.reach != NOWHERE:
            broken = _too_close(s, pair.reach, place, other)
        elif max(place, other) == s.run[0].bin:
            broken = other != place
        else:
            broken = other != place + pair.step
        if broken:
            cost += pair.cost
    return cost


@inlined
def _count_tallies(s: Arrays, item: int, place: int, sign: int) -> int:
    change = 0
    for index in range(s.items[item].tallies_start, s.items[item].tallies_stop):
        tally = s.tallies[index]
        group = s.groups[tally.groups + place]
        if group == NOWHERE or place == tally.unless_in:
            continue
        if tally.partner == NOWHERE or s.place_of[tally.partner] == place:
            cell = s.cells[tally.cells + group]
            change -= cell_cost(cell, cell.load)
            cell.load += sign * tally.weight
            change += cell_cost(cell, cell.load)
    return change


@inlined
def crowds_neighbours(s: Arrays, at: int, own: int) -> int:
    """What the neighbours lose to one item in a cell, which counts `own` (0 or 1) of it."""
    cells = s.crowd_cells
    # A neighbour that is crowded from its other side has lost its stake already.
    before = cells[at - 1].stake * (cells[at - 2].count == 0)
    after = cells[at + 1].stake * (cells[at + 2].count == 0)
    alone = cells[at].count == own
    return int((before + after) * alone)


@inlined
def _count_crowds(s: Arrays, item: int, place: int, sign: int) -> int:
    if place == s.run[0].bin:
        return 0
    cells = s.crowd_cells
    value = s.value[placement(s, item, place)]
    cost = 0
    for index in range(s.items[item].crowds_start, s.items[item].crowds_stop):
        at = s.crowds[index].cells + place
        stake = int(s.crowds[index].share * value)
        if cells[at - 1].count + cells[at + 1].count:
            cost += stake + crowds_neighbours(s, at, int(sign < 0))
        cells[at].count += sign
        cells[at].stake += sign * stake
    return sign * cost


@inlined
def _count_in(s: Arrays, item: int, place: int, sign: int) -> int:
    """Add an item to a place's counters (sign 1) or take it from them (-1). Returns the change in cost."""
    change = _count_tallies(s, item, place, sign)
    change += _count_crowds(s, item, place, sign)
    return change + sign * soft_pair_cost(s, item, place)


@outlined
def shift(s: Arrays, item: int, target: int) -> int:
    """Move an item in every counter; either end may be NOWHERE. Returns the change in cost."""
    if target == s.place_of[item]:
        return 0
    change = 0
    for sign in range(-1, 2, 2):  # out, then in
        place = target if sign > 0 else s.place_of[item]
        if place != NOWHERE:
            change += _count_in(s, item, place, sign)
    s.place_of[item] = target
    return change
