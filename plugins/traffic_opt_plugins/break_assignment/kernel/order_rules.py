"""What the rules on order charge for airing one item next."""

from typing import Any

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined
from traffic_opt_plugins.break_assignment.records import (
    BOOKEND,
    END,
    HARD,
    MAX_POSITION,
    NOWHERE,
    PIGGYBACK,
    SANDWICH,
    STANDS,
)


@inlined
def rules_of(s: Arrays, item: int, place: int) -> int:
    """Where the item's list of rules for this break starts."""
    record = s.items[item]
    return int(s.rules_at[record.row + place - record.first])


@inlined
def allows_position(rule: Any, position: int, spots: int) -> bool:
    if not rule.from_front | rule.from_back:
        return True
    if position <= MAX_POSITION and rule.from_front >> position & 1:
        return True
    from_back = spots + 1 - position
    return bool(from_back <= MAX_POSITION and rule.from_back >> from_back & 1)


@inlined
def _link_holds(s: Arrays, rule: Any, previous: int, position: int, spots: int) -> bool:
    """For the second spot of a pair that shares a break."""
    first_position = s.seats[rule.other].trial_position
    if rule.kind == PIGGYBACK:
        return bool(rule.other == previous)
    if rule.kind == SANDWICH:
        return bool(first_position != NOWHERE and position > first_position + 1)
    return bool(rule.kind == BOOKEND and first_position == 1 and position == spots)


@inlined
def _cost_of_clash(s: Arrays, place: int, item: int, previous: int) -> int:
    circle = s.seats[item].circle
    if not circle or previous == NOWHERE or circle != s.seats[previous].circle:
        return 0
    cost = 0
    for index in range(s.items[item].clashes_start, s.items[item].clashes_stop):
        clash = s.clashes[index]
        if clash.other == previous and (clash.scope == NOWHERE or s.scopes[clash.scope + place]):
            cost = min(cost + clash.cost, HARD)
    return cost


@inlined
def cost_of_airing(s: Arrays, place: int, item: int, previous: int, position: int, offset: int) -> int:
    """In the break's trial order, after the item `previous` and so many ticks. HARD if it is illegal."""
    brk = s.places[place]
    cost = _cost_of_clash(s, place, item, previous)
    index = rules_of(s, item, place)
    while s.order_rules[index].kind != END:
        rule = s.order_rules[index]
        if rule.kind == STANDS:
            time_after = brk.load + brk.pending - offset - s.items[item].length
            kept = allows_position(rule, position, brk.trial_spots)
            kept &= rule.time_before < 0 or rule.time_before == offset
            kept &= rule.time_after < 0 or rule.time_after == time_after
        else:  # a link whose spots are in different breaks is charged as a soft pair
            kept = s.place_of[rule.other] != place or _link_holds(
                s, rule, previous, position, brk.trial_spots
            )
        if not kept:
            cost = min(cost + rule.cost, HARD)
        index += 1
    return cost


@inlined
def cost_of_trial_order(s: Arrays, place: int) -> int:
    brk = s.places[place]
    cost = 0
    previous = NOWHERE
    position = 1
    offset = 0
    for index in range(brk.members_start, brk.members_start + brk.trial_count):
        item = s.trial[index]
        record = s.items[item]
        if record.ordered:
            cost += cost_of_airing(s, place, item, previous, position, offset)
            if cost >= HARD:
                return HARD
            s.seats[item].trial_position = position
        previous = item
        position += record.paid
        offset += record.length
    return cost
