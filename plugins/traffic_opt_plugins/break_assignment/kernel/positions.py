"""What spots gain or lose by where they stand, in a break whose audience varies inside it."""

from traffic_opt.api import MINUTE
from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.curves import add_to_curve, fed
from traffic_opt_plugins.break_assignment.records import BY_POSITION, BY_STARTING_MINUTE, FLAT


@inlined
def _lift_up_to(s: Arrays, profile: int, time: int) -> float:
    """The sum of the lift over the ticks before this time. The last minute's figure holds on."""
    minute = min(time // MINUTE, s.profiles[profile].count - 1)
    figure = s.figures[s.profiles[profile].start + minute]
    return float(figure.before + figure.lift * (time - minute * MINUTE))


@inlined
def _lift(s: Arrays, profile: int, position: int, time: int, length: int) -> float:
    """`Break.audience_factor`, less 1. `time` runs from the clock minute in which the break starts."""
    record = s.profiles[profile]
    if record.kind == FLAT:
        return 0.0
    if record.kind == BY_POSITION:
        return float(s.figures[record.start + min(position, record.count) - 1].lift)
    if record.kind == BY_STARTING_MINUTE:
        return float(s.figures[record.start + min(time // MINUTE, record.count - 1)].lift)
    return (_lift_up_to(s, profile, time + length) - _lift_up_to(s, profile, time)) / max(length, 1)


@inlined
def edge_at(s: Arrays, item: int, place: int, position: int, offset: int) -> int:
    """What a spot earns at this point of a break, above what it would at the mean audience."""
    record = s.items[item]
    time = s.places[place].lead + offset
    edge = 0.0
    for index in range(record.stakes_start, record.stakes_stop):
        stake = s.stakes[index]
        lift = _lift(s, stake.profiles + place, position, time, record.length)
        edge += lift * s.staked[stake.dollars + place]
    return int(edge)


@inlined
def feed_from(s: Arrays, item: int, place: int, position: int, offset: int) -> None:
    """Tell the item's curves of the impressions that this point of a break, or the bin, adds to the mean."""
    record = s.items[item]
    time = s.places[place].lead + offset
    for index in range(record.feeds_start, record.feeds_stop):
        feed = s.feeds[index]
        lift = _lift(s, feed.audiences + place, position, time, record.length) if record.paid else 0.0
        feed.trial_edge = int(lift * fed(s, index, place))
        add_to_curve(s, feed.curve, feed.trial_edge - feed.edge)


@inlined
def _leave_edges(s: Arrays, item: int) -> None:
    s.seats[item].trial_edge = s.seats[item].edge
    for index in range(s.items[item].feeds_start, s.items[item].feeds_stop):
        s.feeds[index].trial_edge = s.feeds[index].edge


@inlined
def promise_at(s: Arrays, item: int, place: int, position: int, offset: int) -> int:
    """About what the item's edge would gain at this point. Its curves are taken to be straight."""
    record = s.items[item]
    time = s.places[place].lead + offset
    gain = -s.seats[item].edge
    if place != s.run[0].bin:
        gain += edge_at(s, item, place, position, offset)
    for index in range(record.feeds_start, record.feeds_stop):
        feed = s.feeds[index]
        edge = _lift(s, feed.audiences + place, position, time, record.length) * fed(s, index, place)
        gain += int(s.points[s.curves[feed.curve].segment].slope * (edge - feed.edge))
    return int(gain)


@inlined
def is_stayer(s: Arrays, item: int, place: int) -> bool:
    """A paid spot that came in this break and is still there."""
    return bool(s.items[item].home == place and s.place_of[item] == place and s.items[item].paid)


@inlined
def _count_reordered(s: Arrays, place: int) -> int:
    """The stayers that have another rank among the stayers than they came with. Staff must read each."""
    start = s.places[place].members_start
    original = start
    reordered = 0
    for index in range(start, start + s.places[place].trial_count):
        if is_stayer(s, s.trial[index], place):
            while not is_stayer(s, s.home_members[original], place):
                original += 1
            reordered += s.trial[index] != s.home_members[original]
            original += 1
    return reordered


@outlined
def worth_of_trial_order(s: Arrays, place: int) -> int:
    """The members' edges, less the price of reordering them. Their curves are told, but not yet priced."""
    brk = s.places[place]
    worth = 0
    position = 1
    offset = 0
    for index in range(brk.members_start, brk.members_start + brk.trial_count):
        item = s.trial[index]
        seat = s.seats[item]
        if s.items[item].moving or seat.offset != offset or seat.position != position:
            seat.trial_edge = edge_at(s, item, place, position, offset)
            feed_from(s, item, place, position, offset)
        else:
            _leave_edges(s, item)
        worth += seat.trial_edge
        position += s.items[item].paid
        offset += s.items[item].length
    if brk.varies and s.run[0].reorder_price:
        brk.trial_reordered = _count_reordered(s, place)
    return int(worth - s.run[0].reorder_price * brk.trial_reordered)


@inlined
def keep_edges(s: Arrays, item: int) -> None:
    s.seats[item].edge = s.seats[item].trial_edge
    for index in range(s.items[item].feeds_start, s.items[item].feeds_stop):
        s.feeds[index].edge = s.feeds[index].trial_edge
