"""What items earn together on their audience curves.

A curve is steep where its deal is short, so its part is counted as each move is built, and never estimated.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined


@outlined
def curve_worth(s: Arrays, curve: int, load: int) -> int:
    low, high = s.curves[curve].points_start, s.curves[curve].points_stop
    while high - low > 1:
        middle = (low + high) >> 1
        if s.points[middle].load <= load:
            low = middle
        else:
            high = middle
    point = s.points[low]
    return int(point.worth + point.slope * (load - point.load))


@inlined
def fed(s: Arrays, feed: int, place: int) -> int:
    """What a feed's item adds to its curve's load from this place."""
    return int(s.feeds[feed].units * s.audiences[s.feeds[feed].audiences + place])


@inlined
def add_to_curves(s: Arrays, item: int, source: int, target: int) -> int:
    """Note a step of the move being built. Returns what it gains, after the steps before it."""
    gain = 0
    for feed in range(s.items[item].feeds_start, s.items[item].feeds_stop):
        number = s.feeds[feed].curve
        curve = s.curves[number]
        gain -= curve_worth(s, number, curve.load + curve.pending)
        curve.pending += fed(s, feed, target) - fed(s, feed, source)
        gain += curve_worth(s, number, curve.load + curve.pending)
    return gain


@inlined
def settle_curves(s: Arrays, item: int, keep: bool) -> None:
    """Keep or drop what the move adds to the item's curves."""
    for feed in range(s.items[item].feeds_start, s.items[item].feeds_stop):
        curve = s.curves[s.feeds[feed].curve]
        curve.load += curve.pending if keep else 0
        curve.pending = 0


@inlined
def load_curves(s: Arrays) -> int:
    """Count every curve's load from nothing. Returns their worth."""
    run, worth = s.run[0], 0
    for number in range(run.curve_count):
        s.curves[number].load = s.curves[number].unplaced
    for item in range(run.item_count):
        for feed in range(s.items[item].feeds_start, s.items[item].feeds_stop):
            s.curves[s.feeds[feed].curve].load += fed(s, feed, s.place_of[item])
    for number in range(run.curve_count):
        worth += curve_worth(s, number, s.curves[number].load)
    return worth
