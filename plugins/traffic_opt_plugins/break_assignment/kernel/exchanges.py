"""Closes a chain with the best exchange of any items between two breaks.

With ragged lengths and no slack, two spots seldom match, but some of one break's spots nearly always add
up to some of another's.
"""

from traffic_opt_plugins.break_assignment.arrays import MOST_TRADED, Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.gain_estimates import estimated_gain, rent
from traffic_opt_plugins.break_assignment.kernel.move import add_item

SUBSETS = 1 << MOST_TRADED


@inlined
def _list_subsets(s: Arrays, side: int, source: int, target: int, least: int) -> int:
    """Every subset of the members that could go without losing more than `-least`, net of rent.

    Subset n holds the members whose bits are set in n; member k itself is noted at index 2 ** k.
    """
    here, subsets, start = s.places[source], s.subsets, side * SUBSETS
    subsets[start].gain = subsets[start].length = 0
    count, at = 1, below(s, here.count)
    for _ in range(here.count):
        at = at + 1 if at + 1 < here.count else 0
        item = s.members[here.members_start + at]
        gain, length = estimated_gain(s, item, target), s.items[item].length
        net = gain + rent(s, source, length) - rent(s, target, length)
        if net > least and count < SUBSETS and not s.items[item].moving:
            for index in range(start, start + count):
                subsets[index + count].gain = subsets[index].gain + gain
                subsets[index + count].length = subsets[index].length + length
            subsets[start + count].item = item
            count *= 2
    return count


@inlined
def _add_subset(s: Arrays, side: int, subset: int, target: int) -> bool:
    allowed = True
    for bit in range(MOST_TRADED):
        if subset >> bit & 1:
            allowed &= add_item(s, s.subsets[side * SUBSETS + (1 << bit)].item, target)
    return allowed


@outlined
def exchange(s: Arrays, source: int, target: int, shortest: int, longest: int, need: int, least: int) -> bool:
    """Trade subsets so that the source takes in, net, a length in the range, for a gain above `need`."""
    going, coming = _list_subsets(s, 0, source, target, least), _list_subsets(s, 1, target, source, least)
    best, best_going, best_coming = need, -1, -1
    for out in range(going):
        gain, low = s.subsets[out].gain, shortest + s.subsets[out].length
        for back in range(coming):
            subset = s.subsets[SUBSETS + back]
            if (
                (low <= subset.length)
                & (subset.length <= low + longest - shortest)
                & (gain + subset.gain > best)
            ):
                best, best_going, best_coming = gain + subset.gain, out, back
    return (
        best_going >= 0 and _add_subset(s, 0, best_going, target) and _add_subset(s, 1, best_coming, source)
    )
