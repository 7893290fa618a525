"""What items earn together on their audience curves.

A curve is steep where its deal is short, so its part of a move is counted exactly, and never estimated.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined


@inlined
def curve_worth(s: Arrays, curve: int, load: int) -> int:
    """A load is seldom far from the last one, so the walk to its segment starts there."""
    record = s.curves[curve]
    at = record.segment
    while at > record.points_start and load < s.points[at].load:
        at -= 1
    while at + 1 < record.points_stop and load >= s.points[at + 1].load:
        at += 1
    record.segment = at
    point = s.points[at]
    return int(point.worth + point.slope * (load - point.load))


@inlined
def fed(s: Arrays, feed: int, place: int) -> int:
    """What a feed's item adds to its curve's load from this place, at the mean audience."""
    return int(s.feeds[feed].units * s.audiences[s.feeds[feed].audiences + place])


@inlined
def add_to_curve(s: Arrays, curve: int, change: int) -> None:
    run = s.run[0]
    record = s.curves[curve]
    record.pending += change
    if not record.listed:
        record.listed = 1
        s.touched_curves[run.touched_curve_count] = curve
        run.touched_curve_count += 1


@outlined
def price_curves(s: Arrays) -> int:
    """What the curves that the move touches have gained since they were last priced."""
    gain = 0
    for index in range(s.run[0].touched_curve_count):
        curve = s.touched_curves[index]
        record = s.curves[curve]
        gain -= record.trial_worth
        record.trial_worth = curve_worth(s, curve, record.load + record.pending)
        gain += record.trial_worth
    return gain


@inlined
def settle_curves(s: Arrays, keep: bool) -> None:
    """Keep or drop what the move adds to the curves."""
    for index in range(s.run[0].touched_curve_count):
        record = s.curves[s.touched_curves[index]]
        if keep:
            record.load += record.pending
            record.worth = record.trial_worth
        record.trial_worth = record.worth
        record.pending = 0
        record.listed = 0
    s.run[0].touched_curve_count = 0


@inlined
def load_curves(s: Arrays) -> int:
    """Count every curve's load from nothing, at the mean audiences. Returns their worth."""
    run = s.run[0]
    for curve in range(run.curve_count):
        s.curves[curve].load = 0
        s.curves[curve].trial_worth = 0
        add_to_curve(s, curve, 0)
    for item in range(run.item_count):
        for feed in range(s.items[item].feeds_start, s.items[item].feeds_stop):
            s.feeds[feed].edge = 0
            s.feeds[feed].trial_edge = 0
            add_to_curve(s, s.feeds[feed].curve, fed(s, feed, s.place_of[item]))
    return price_curves(s)
