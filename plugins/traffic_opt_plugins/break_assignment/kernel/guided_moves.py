"""Builds moves from the estimates: a chain of items, each pushing the next on, that closes where it began.

A chain is followed only while its gain so far, net of rents, is above the loss allowed. Every cycle that
gains has a starting point from which that holds, as in Lin and Kernighan's search for tours.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, next_around, one_in, outlined
from traffic_opt_plugins.break_assignment.kernel.exchanges import exchange
from traffic_opt_plugins.break_assignment.kernel.gain_estimates import estimated_gain, shortlisted
from traffic_opt_plugins.break_assignment.kernel.lengths import rent, room, surplus
from traffic_opt_plugins.break_assignment.kernel.move import add_item, end_of_step
from traffic_opt_plugins.break_assignment.records import HARD, ILLEGAL, NOWHERE

MAX_LINKS = 8
WITH_A_MATE = 6  # one chain in so many starts with two items, as ragged lengths need
IDLE_SWAPS = 20  # one in so many of the moves that change no score is made
MOST_LOOKED_AT = 24  # members of one place; the bin may hold hundreds


@inlined
def _send_back(
    s: Arrays, source: int, target: int, shortest: int, longest: int, gain: int, loss: int
) -> bool:
    """Return one of the target's members to the source, or else two, with a length in the range."""
    there = s.places[target]
    need = loss - gain
    # Like spots could trade places for ever, to no purpose.
    idle_gain = HARD if one_in(s, IDLE_SWAPS) else -gain
    parts = s.parts
    short_count = 0
    at = below(s, there.count)
    for _ in range(min(there.count, MOST_LOOKED_AT)):
        at = next_around(at, there.count)
        item = s.members[there.members_start + at]
        back = estimated_gain(s, item, source)
        length = s.items[item].length
        # `&` in place of `and` spares the processor branches that it cannot predict.
        if (back > need) & (shortest <= length) & (length <= longest) & (back != idle_gain):
            return add_item(s, item, source)
        parts[short_count].item = item
        parts[short_count].gain = back
        parts[short_count].length = length
        short_count += (length < longest) & (back > -ILLEGAL)
    for one in range(1, short_count):
        for two in range(one):
            back = parts[one].gain + parts[two].gain
            length = parts[one].length + parts[two].length
            if (back > need) & (shortest <= length) & (length <= longest):
                return add_item(s, parts[one].item, source) and add_item(s, parts[two].item, source)
    return False


@inlined
def _close(s: Arrays, source: int, target: int, gain: int, loss: int) -> bool:
    """End the chain between its last place and its first, with legal loads and enough gain."""
    # The length that must go back, for both places to be neither over nor under.
    shortest = max(-room(s, target, source), -surplus(s, source))
    longest = min(room(s, source, target), surplus(s, target))
    if below(s, 100) < s.run[0].exchange_percent:
        rents = rent(s, source, s.places[source].pending) + rent(s, target, s.places[target].pending)
        return exchange(s, source, target, shortest, longest, loss - gain, loss - gain + rents)
    if shortest <= 0 and gain > loss:
        return True
    return _send_back(s, source, target, shortest, longest, gain, loss)


@inlined
def _is_in_the_move(s: Arrays, place: int) -> bool:
    found = False
    for index in range(2 * s.run[0].size):
        found |= end_of_step(s, index) == place
    return found


@inlined
def _pick_next(s: Arrays, source: int, place: int, need: int) -> tuple[int, int]:
    """A member to push on, and a new place where it gains more than `need` once the rent is paid."""
    there = s.places[place]
    shortest = -room(s, place, source)
    longest = surplus(s, place)
    at = below(s, there.count)
    for _ in range(min(there.count, MOST_LOOKED_AT)):
        at = next_around(at, there.count)
        item = s.members[there.members_start + at]
        length = s.items[item].length
        if shortest <= length <= longest:
            target = shortlisted(s, item)
            gain = estimated_gain(s, item, target)
            if gain - rent(s, target, length) > need and not _is_in_the_move(s, target):
                return item, target
    return NOWHERE, NOWHERE


@inlined
def _add_mate(s: Arrays, item: int, source: int, target: int) -> int:
    """Send another member of the source along, if it may go. Returns its estimated gain."""
    here = s.places[source]
    mate = s.members[here.members_start + below(s, here.count)]
    gain = estimated_gain(s, mate, target)
    if mate == item or gain <= -ILLEGAL:
        return 0
    add_item(s, mate, target)
    return gain


@outlined
def build_guided_move(s: Arrays, item: int, loss: int) -> bool:
    source = s.place_of[item]
    target = shortlisted(s, item)
    length = s.items[item].length
    gain = estimated_gain(s, item, target)
    if gain + rent(s, source, length) - rent(s, target, length) <= loss or target == source:
        return False
    add_item(s, item, target)
    if one_in(s, WITH_A_MATE):
        gain += _add_mate(s, item, source, target)
    for _ in range(MAX_LINKS):
        if _close(s, source, target, gain, loss):
            return True
        need = loss - gain + rent(s, source, s.places[source].pending)
        item, target = _pick_next(s, source, target, need)
        if item == NOWHERE:
            return False
        add_item(s, item, target)
        gain += estimated_gain(s, item, target)
    return False
