"""Builds moves by chance. They reach what estimates miss: linked spots, and spots that block each other."""

from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, NOWHERE, SHORTLIST, Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined
from traffic_opt_plugins.break_assignment.kernel.costs import placement
from traffic_opt_plugins.break_assignment.kernel.move import add_item, touched

MAX_PUSHES = 6


@inlined
def _add_with_companions(s: Arrays, leader: int, target: int) -> bool:
    item, bin_ = leader, s.run[0].bin
    while True:
        place = target if target == bin_ else target + s.items[item].step - s.items[leader].step
        if (place >= bin_ and target != bin_) or not add_item(s, item, place):
            return False
        item = s.items[item].companion
        if item == leader:
            return True


@inlined
def _pick_target(s: Arrays, item: int) -> int:
    """A place on its shortlist, its home, or any."""
    record, luck = s.items[item], below(s, 2 * SHORTLIST + 2)
    if luck < SHORTLIST:
        return int(s.shortlist[item * SHORTLIST + luck])
    if luck < SHORTLIST + 2 and s.place_of[item] != record.home:
        return int(record.home)
    return int(s.choices[record.choices_start + below(s, record.choices_stop - record.choices_start)])


@inlined
def _room(s: Arrays, place: int) -> int:
    return int(s.places[place].capacity - s.places[place].load - s.places[place].pending)


@inlined
def _pick_member(s: Arrays, place: int, target: int, shortest: int, longest: int) -> int:
    """A member that may go to `target` (anywhere, if NOWHERE), of a length in the range if there is one."""
    start, count = s.places[place].members_start, s.places[place].count
    found, at = NOWHERE, below(s, count)
    for _ in range(count):
        at = at + 1 if at + 1 < count else 0
        item = s.members[start + at]
        record = s.items[item]
        if record.moving or record.choices_stop - record.choices_start < 2:
            continue
        if target == NOWHERE or s.worth[placement(s, item, target)] > -ILLEGAL:
            if shortest <= record.length <= longest:
                return int(item)
            found = item if found == NOWHERE else found
    return found


@inlined
def _find_imbalance(s: Arrays) -> tuple[int, int]:
    """A place that must give an item, and the one best able to take it; NOWHERE if every load is legal."""
    fullest = emptiest = s.move[0].source
    short = NOWHERE
    for index in range(2 * s.run[0].size):
        place = touched(s, index)
        fullest = place if _room(s, place) < _room(s, fullest) else fullest
        emptiest = place if _room(s, place) > _room(s, emptiest) else emptiest
        short = place if s.places[place].load + s.places[place].pending < s.places[place].floor else short
    if _room(s, fullest) < 0:
        return fullest, emptiest if short == NOWHERE else short
    return (NOWHERE if short == NOWHERE else s.move[s.run[0].size - 1].target), short


@inlined
def build_blind_move(s: Arrays, item: int) -> bool:
    """Start from this item, and push others on until every break's load is legal."""
    target = _pick_target(s, item)
    # Even where it fits, it may have to displace a rival; and the chain may close after a detour.
    least_pushes, detours = below(s, 2), (0, 0, 1, 1, 2)[below(s, 5)]
    for push in range(MAX_PUSHES):
        if target == s.place_of[item] or not _add_with_companions(s, item, target):
            return False
        giver, taker = _find_imbalance(s)
        if giver == NOWHERE:
            if push >= least_pushes:
                return True
            giver, taker = target, s.move[0].source
        shortest, longest = (-_room(s, giver), _room(s, taker)) if below(s, 4) else (0, ILLEGAL)
        item = _pick_member(s, giver, NOWHERE if push < detours else taker, shortest, longest)
        if item == NOWHERE:
            return False
        target = _pick_target(s, item) if push < detours else taker
    return False
