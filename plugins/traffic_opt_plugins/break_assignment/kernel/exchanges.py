"""Closes a chain with the best exchange of any items between two breaks.

With ragged lengths and no slack, two spots seldom match, but some of one break's spots nearly always add
up to some of another's.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, next_around, outlined
from traffic_opt_plugins.break_assignment.kernel.gain_estimates import estimated_gain
from traffic_opt_plugins.break_assignment.kernel.lengths import rent
from traffic_opt_plugins.break_assignment.kernel.move import add_item
from traffic_opt_plugins.break_assignment.records import MOST_TRADED, NOWHERE

SUBSETS = 1 << MOST_TRADED
GOING, COMING = 0, SUBSETS  # where each side's subsets start


@inlined
def _list_subsets(s: Arrays, start: int, source: int, target: int, least: int) -> int:
    """Every subset of the members that could go without losing more than `-least`, net of rent.

    Subset n holds the members whose bits are set in n; member k itself is noted at index 2 ** k.
    """
    here = s.places[source]
    subsets = s.subsets
    subsets[start].gain = 0
    subsets[start].length = 0
    count = 1
    at = below(s, here.count)
    for _ in range(here.count):
        at = next_around(at, here.count)
        item = s.members[here.members_start + at]
        gain = estimated_gain(s, item, target)
        length = s.items[item].length
        net = gain + rent(s, source, length) - rent(s, target, length)
        if net > least and not s.items[item].moving:
            # Each subset so far, with this member added.
            for index in range(start, start + count):
                subsets[index + count].gain = subsets[index].gain + gain
                subsets[index + count].length = subsets[index].length + length
            subsets[start + count].item = item
            count *= 2
            if count == SUBSETS:
                break
    return count


@inlined
def _add_subset(s: Arrays, start: int, subset: int, target: int) -> bool:
    allowed = True
    for bit in range(MOST_TRADED):
        if subset >> bit & 1:
            allowed &= add_item(s, s.subsets[start + (1 << bit)].item, target)
    return allowed


@outlined
def exchange(s: Arrays, source: int, target: int, shortest: int, longest: int, need: int, least: int) -> bool:
    """Trade subsets so that the source takes in, net, a length in the range, for a gain above `need`."""
    going_count = _list_subsets(s, GOING, source, target, least)
    coming_count = _list_subsets(s, COMING, target, source, least)
    best_gain = need
    best_going = NOWHERE
    best_coming = NOWHERE
    for going in range(going_count):
        going_gain = s.subsets[GOING + going].gain
        going_length = s.subsets[GOING + going].length
        for coming in range(coming_count):
            taken_in = s.subsets[COMING + coming].length - going_length
            gain = going_gain + s.subsets[COMING + coming].gain
            if (shortest <= taken_in) & (taken_in <= longest) & (gain > best_gain):
                best_gain = gain
                best_going = going
                best_coming = coming
    if best_going == NOWHERE:
        return False
    return _add_subset(s, GOING, best_going, target) and _add_subset(s, COMING, best_coming, source)
