"""Builds moves by chance. They reach what estimates miss: linked spots, and spots that block each other."""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, next_around, one_in, outlined
from traffic_opt_plugins.break_assignment.kernel.costs import placement
from traffic_opt_plugins.break_assignment.kernel.lengths import room, surplus
from traffic_opt_plugins.break_assignment.kernel.move import add_item, end_of_step
from traffic_opt_plugins.break_assignment.records import ILLEGAL, NOWHERE, SHORTLIST

MAX_PUSHES = 6
DETOURS = (0, 0, 1, 1, 2)  # pushes to any place at all, before the chain turns back; one is drawn
ANY_LENGTH = 4  # one push in so many takes an item of any length


@inlined
def _add_with_companions(s: Arrays, leader: int, target: int) -> bool:
    bin_ = s.run[0].bin
    item = leader
    while True:
        place = target
        if target != bin_:
            place += s.items[item].step - s.items[leader].step
            if place >= bin_:
                return False
        if not add_item(s, item, place):
            return False
        item = s.items[item].companion
        if item == leader:
            return True


@inlined
def pick_target(s: Arrays, item: int) -> int:
    """A place on its shortlist, its home, or any."""
    record = s.items[item]
    luck = below(s, 2 * SHORTLIST + 2)
    if luck < SHORTLIST:
        return int(s.shortlist[item * SHORTLIST + luck])
    if luck < SHORTLIST + 2 and s.place_of[item] != record.home:
        return int(record.home)
    return int(s.choices[record.choices_start + below(s, record.choices_stop - record.choices_start)])


@inlined
def pick_member(s: Arrays, place: int, target: int, shortest: int, longest: int) -> int:
    """A member that may go to `target` (anywhere, if NOWHERE), of a length in the range if there is one."""
    start = s.places[place].members_start
    count = s.places[place].count
    fallback = NOWHERE
    at = below(s, count)
    for _ in range(count):
        at = next_around(at, count)
        item = s.members[start + at]
        record = s.items[item]
        if record.moving or record.choices_stop - record.choices_start < 2:
            continue
        if target == NOWHERE or s.worth[placement(s, item, target)] > -ILLEGAL:
            if shortest <= record.length <= longest:
                return int(item)
            if fallback == NOWHERE:
                fallback = item
    return fallback


@inlined
def _find_imbalance(s: Arrays) -> tuple[int, int]:
    """A place that must give an item, and the one best able to take it; NOWHERE if every load is legal."""
    origin = s.move[0].source
    fullest = origin
    emptiest = origin
    least_room = room(s, origin, s.move[0].target)
    most_room = least_room
    short = NOWHERE
    for index in range(2 * s.run[0].size):
        place = end_of_step(s, index)
        free = room(s, place, s.move[0].target if place == origin else origin)
        if free < least_room:
            fullest = place
            least_room = free
        if free > most_room:
            emptiest = place
            most_room = free
        if surplus(s, place) < 0:
            short = place
    if least_room < 0:
        return fullest, emptiest if short == NOWHERE else short
    if short != NOWHERE:
        return s.move[s.run[0].size - 1].target, short
    return NOWHERE, NOWHERE


@outlined
def build_blind_move(s: Arrays, item: int) -> bool:
    """Start from this item, and push others on until every break's load is legal."""
    target = pick_target(s, item)
    least_pushes = below(s, 2)  # even where it fits, it may have to displace a rival
    detours = DETOURS[below(s, len(DETOURS))]
    for push in range(MAX_PUSHES):
        if target == s.place_of[item] or not _add_with_companions(s, item, target):
            return False
        giver, taker = _find_imbalance(s)
        if giver == NOWHERE:
            if push >= least_pushes:
                return True
            giver = target
            taker = s.move[0].source
        shortest = 0
        longest = ILLEGAL
        if not one_in(s, ANY_LENGTH):
            shortest = -room(s, giver, taker)
            longest = room(s, taker, giver)
        item = pick_member(s, giver, NOWHERE if push < detours else taker, shortest, longest)
        if item == NOWHERE:
            return False
        target = pick_target(s, item) if push < detours else taker
    return False
