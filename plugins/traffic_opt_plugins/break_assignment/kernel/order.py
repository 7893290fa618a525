"""Finds a legal order for a break, so that the search never fills one that cannot be aired.

The paper's (13b) is not enough for that, which is why its Stage 3 may bin a spot. This is a depth-first
search that tries the original order first; position ordering improves on its answer later.
"""

from typing import Any

from traffic_opt_plugins.break_assignment.arrays import (
    BOOKEND,
    HARD,
    NOT_NEXT_TO,
    NOWHERE,
    PIGGYBACK,
    SANDWICH,
    STANDS,
    Arrays,
)
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined

MAX_NODES = 3000  # a break that takes more counts as one that cannot be ordered
MAX_POSITION = 62


@inlined
def _line_up_members(s: Arrays, place: int) -> int:
    """Sort the members into `levels` by rank. Returns how many are paid spots."""
    spots, start = 0, s.places[place].members_start
    for member in range(s.places[place].count):
        item, at = s.members[start + member], member
        while at and s.items[s.levels[at - 1].item].rank > s.items[item].rank:
            s.levels[at].item = s.levels[at - 1].item
            at -= 1
        s.levels[at].item = item
        s.levels[member].slot, s.levels[member].best = NOWHERE, member
        spots += s.items[item].paid
    return spots


@inlined
def _allows(rule: Any, position: int, spots: int) -> bool:
    if not rule.from_front | rule.from_back:
        return True
    from_back = spots + 1 - position
    front = position <= MAX_POSITION and rule.from_front >> position & 1
    return bool(front or (from_back <= MAX_POSITION and rule.from_back >> from_back & 1))


@inlined
def _position_on_air(s: Arrays, item: int, depth: int) -> int:
    """The position of a spot that is already in the order, or NOWHERE."""
    for level in range(depth):
        if s.levels[s.levels[level].chosen].item == item:
            return int(s.levels[level].spots + 1)
    return NOWHERE


@inlined
def _cost_of_next(s: Arrays, place: int, item: int, depth: int, spots: int) -> int:
    record, level, cost = s.items[item], s.levels[depth], 0
    previous = s.levels[s.levels[depth - 1].chosen].item if depth else NOWHERE
    position, after = level.spots + 1, s.places[place].load - level.time - record.length
    for index in range(record.order_rules_start, record.order_rules_stop):
        rule, kept = s.order_rules[index], True
        if rule.kind == STANDS:
            kept = rule.time_before < 0 or rule.time_before == level.time
            kept &= rule.time_after < 0 or rule.time_after == after
            kept &= _allows(rule, position, spots)
        elif rule.kind == NOT_NEXT_TO:
            kept = rule.other != previous
        elif s.place_of[rule.other] == place:  # a link, held by its second spot
            first = _position_on_air(s, rule.other, depth)
            kept = rule.kind == PIGGYBACK and rule.other == previous
            kept |= rule.kind == SANDWICH and first != NOWHERE and position > first + 1
            kept |= rule.kind == BOOKEND and first == 1 and position == spots
        if not kept:
            cost = min(cost + rule.cost, HARD)
    return cost


@inlined
def _cost_of_missed_turn(s: Arrays, item: int, depth: int) -> int:
    record, level, cost = s.items[item], s.levels[depth], 0
    for index in range(record.order_rules_start, record.order_rules_stop):
        rule, missed = s.order_rules[index], False
        if rule.kind == NOT_NEXT_TO:  # these come last
            break
        if rule.kind == STANDS:
            only_early = rule.from_front != 0 and rule.from_back == 0
            missed = only_early and rule.from_front >> min(level.spots + 1, MAX_POSITION + 1) == 0
            missed |= 0 <= rule.time_before < level.time
        elif rule.kind == PIGGYBACK:
            missed = _position_on_air(s, rule.other, depth - 1) != NOWHERE
        if missed:
            cost = min(cost + rule.cost, HARD)
    return cost


@inlined
def _cost_to_come(s: Arrays, count: int, depth: int) -> int:
    """What the waiting items must cost, whichever order they take."""
    cost = 0
    for member in range(count):
        waiting = s.levels[member]
        if waiting.slot == NOWHERE:
            cost = min(cost + _cost_of_missed_turn(s, waiting.item, depth), HARD)
    return cost


@inlined
def _repeats_a_tried_order(s: Arrays, member: int, depth: int) -> bool:
    """Two neighbours of one kind with no rules of their own can trade places to no effect."""
    if not depth or member > s.levels[depth - 1].chosen:
        return False
    one, two = s.items[s.levels[member].item], s.items[s.levels[s.levels[depth - 1].chosen].item]
    return bool(not one.ordered and not two.ordered and one.paid == two.paid)


@outlined
def best_order(s: Arrays, place: int) -> int:
    """The least cost of a legal order, or HARD. The n-th on air is `levels[levels[n].best].item`."""
    count, levels = s.places[place].count, s.levels
    spots = _line_up_members(s, place)
    best, depth, nodes = HARD if count else 0, 0, 0
    levels[0].chosen, levels[0].cost, levels[0].time, levels[0].spots = NOWHERE, 0, 0, 0
    levels[0].floor = 0
    while depth >= 0 and best > 0 and nodes < MAX_NODES:
        level = levels[depth]
        level.chosen += 1
        if level.chosen == count or level.floor >= best:
            depth -= 1
            if depth >= 0:
                levels[levels[depth].chosen].slot = NOWHERE
            continue
        member = levels[level.chosen]
        if member.slot != NOWHERE or _repeats_a_tried_order(s, level.chosen, depth):
            continue
        nodes += 1
        cost = level.cost + _cost_of_next(s, place, member.item, depth, spots)
        if cost >= best:
            continue
        if depth + 1 == count:
            best = cost
            for slot in range(count):
                levels[slot].best = levels[slot].chosen
            continue
        deeper, record = levels[depth + 1], s.items[member.item]
        deeper.chosen, deeper.cost = NOWHERE, cost
        deeper.time, deeper.spots = level.time + record.length, level.spots + record.paid
        member.slot = depth
        deeper.floor = cost + _cost_to_come(s, count, depth + 1)
        if deeper.floor >= best:
            member.slot = NOWHERE
        else:
            depth += 1
    return best


@inlined
def order_cost(s: Arrays, place: int) -> int:
    if place != s.run[0].bin:
        start = s.places[place].members_start
        for index in range(start, start + s.places[place].count):
            if s.items[s.members[index]].ordered:
                return best_order(s, place)
    return 0
