"""Builds moves from the estimates: a chain of items, each pushing the next on, that closes where it began.

A chain is followed only while its gain so far, net of rents, is above the loss allowed. Every cycle that
gains has a starting point from which that holds, as in Lin and Kernighan's search for tours.
"""

from traffic_opt_plugins.break_assignment.arrays import HARD, ILLEGAL, NOWHERE, SHORTLIST, Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined
from traffic_opt_plugins.break_assignment.kernel.exchanges import exchange
from traffic_opt_plugins.break_assignment.kernel.gain_estimates import estimated_gain, rent
from traffic_opt_plugins.break_assignment.kernel.move import add_item, fits, touched

MAX_LINKS = 8
WITH_A_MATE = 6  # one chain in so many starts with two items, as ragged lengths need
IDLE_SWAPS = 20  # one in so many of the moves that change no score is made


@inlined
def _close(s: Arrays, source: int, target: int, gain: int, loss: int) -> bool:
    """Send back none, one or two of the target's members, for legal loads and enough gain."""
    here, there = s.places[source], s.places[target]
    shortest = max(there.load + there.pending - there.capacity, here.floor - here.load - here.pending)
    longest = min(here.capacity - here.load - here.pending, there.load + there.pending - there.floor)
    need, idle = loss - gain, -gain if below(s, IDLE_SWAPS) else HARD
    if below(s, 100) < s.run[0].exchange_percent:
        net = gain - rent(s, source, here.pending) - rent(s, target, there.pending)
        return exchange(s, source, target, shortest, longest, need, loss - net)
    if shortest <= 0 and need < 0:
        return True
    parts, count, at = s.parts, 0, below(s, there.count)
    for _ in range(there.count):
        at = at + 1 if at + 1 < there.count else 0
        item = s.members[there.members_start + at]
        back, length = estimated_gain(s, item, source), s.items[item].length
        if (back > need) & (shortest <= length) & (length <= longest) & (back != idle):
            return add_item(s, item, source)
        parts[count].item, parts[count].gain, parts[count].length = item, back, length
        count += (length < longest) & (back > -ILLEGAL)
    for one in range(1, count):
        for two in range(one):
            back, length = parts[one].gain + parts[two].gain, parts[one].length + parts[two].length
            if (back > need) & (shortest <= length) & (length <= longest):
                return add_item(s, parts[one].item, source) and add_item(s, parts[two].item, source)
    return False


@inlined
def _is_touched(s: Arrays, place: int) -> bool:
    found = False
    for index in range(2 * s.run[0].size):
        found |= touched(s, index) == place
    return found


@inlined
def _pick_next(s: Arrays, place: int, need: int) -> tuple[int, int]:
    """A member to push on, and a new place where it gains more than `need` once the rent is paid."""
    there = s.places[place]
    at = below(s, there.count)
    for _ in range(there.count):
        at = at + 1 if at + 1 < there.count else 0
        item = s.members[there.members_start + at]
        length = s.items[item].length
        if fits(s, place, there.pending - length):
            target = s.shortlist[item * SHORTLIST + below(s, SHORTLIST)]
            if estimated_gain(s, item, target) - rent(s, target, length) > need and not _is_touched(
                s, target
            ):
                return item, target
    return NOWHERE, NOWHERE


@inlined
def build_guided_move(s: Arrays, item: int, loss: int) -> bool:
    source, target = s.place_of[item], s.shortlist[item * SHORTLIST + below(s, SHORTLIST)]
    here, length, gain = s.places[source], s.items[item].length, estimated_gain(s, item, target)
    if gain + rent(s, source, length) - rent(s, target, length) <= loss or target == source:
        return False
    add_item(s, item, target)
    if not below(s, WITH_A_MATE):
        mate = s.members[here.members_start + below(s, here.count)]
        if mate != item and estimated_gain(s, mate, target) > -ILLEGAL:
            gain += estimated_gain(s, mate, target)
            add_item(s, mate, target)
    for _ in range(MAX_LINKS):
        if _close(s, source, target, gain, loss):
            return True
        item, target = _pick_next(s, target, loss - gain + rent(s, source, here.pending))
        if item == NOWHERE:
            return False
        gain += estimated_gain(s, item, target)
        add_item(s, item, target)
    return False
