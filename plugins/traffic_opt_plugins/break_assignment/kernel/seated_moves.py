"""Builds moves that name each item's slot, for breaks whose audience varies inside them.

Two runs of neighbouring items trade places, in one break or between two. Runs of the same length leave every
other spot at its time, so they can still gain when the rest of the order is finely tuned.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, one_in, outlined
from traffic_opt_plugins.break_assignment.kernel.blind_moves import pick_member, pick_target
from traffic_opt_plugins.break_assignment.kernel.lengths import room, surplus
from traffic_opt_plugins.break_assignment.kernel.move import add_item_at
from traffic_opt_plugins.break_assignment.kernel.positions import is_stayer, promise_at
from traffic_opt_plugins.break_assignment.records import NOWHERE

LONGEST_RUN = 4
INSIDE_PERCENT = 40  # of the moves of an item on the air


@inlined
def _member(s: Arrays, place: int, slot: int) -> int:
    return int(s.members[s.places[place].members_start + slot])


@inlined
def _start_of(s: Arrays, place: int, slot: int) -> tuple[int, int]:
    """The position and the offset at a slot of a break, or at its end."""
    if slot < s.places[place].count:
        seat = s.seats[_member(s, place, slot)]
        return int(seat.position), int(seat.offset)
    if not slot:
        return 1, 0
    last = _member(s, place, slot - 1)
    return int(s.seats[last].position + s.items[last].paid), int(s.places[place].load)


@inlined
def _seat(s: Arrays, item: int, place: int, slot: int, position: int, offset: int) -> bool:
    """Add the step, with what it changes in the item's own edge. Linked items change breaks in other ways."""
    if s.items[item].companion != item and place != s.place_of[item]:
        return False
    if not add_item_at(s, item, place, slot):
        return False
    s.run[0].hope += promise_at(s, item, place, position, offset)
    return True


@outlined
def _seat_run(
    s: Arrays, source: int, start: int, stop: int, place: int, slot: int, position: int, offset: int
) -> bool:
    """Seat the source's items in these slots one after another, from this point of a place."""
    for index in range(start, stop):
        item = _member(s, source, index)
        if not _seat(s, item, place, slot + index - start, position, offset):
            return False
        position += s.items[item].paid
        offset += s.items[item].length
    return True


@inlined
def _draw_run_size(s: Arrays) -> int:
    return 1 + below(s, LONGEST_RUN - 1) if one_in(s, 2) else 1


@inlined
def _trade_inside(s: Arrays, place: int, slot: int) -> bool:
    """An early and a late run of one break trade places. Either may be empty, so the other just moves."""
    count = s.places[place].count
    other = below(s, count)
    if other == slot:
        return False
    early = min(slot, other)
    late = max(slot, other)
    early_stop = min(early + _draw_run_size(s), late)
    late_stop = min(late + _draw_run_size(s), count)
    luck = below(s, 4)
    if luck == 0:
        early_stop = early
    elif luck == 1:
        late = late_stop
    early_position, early_offset = _start_of(s, place, early)
    after_position, after_offset = _start_of(s, place, early_stop)
    end_position, end_offset = _start_of(s, place, late_stop)
    # The late run starts where the early one did, and the early one ends where the late one did.
    early_slot = late_stop - (early_stop - early)
    position = end_position - (after_position - early_position)
    offset = end_offset - (after_offset - early_offset)
    if not _seat_run(s, place, late, late_stop, place, early, early_position, early_offset):
        return False
    if not _seat_run(s, place, early, early_stop, place, early_slot, position, offset):
        return False
    if is_stayer(s, s.move[0].item, place):
        # It is likely to pass another stayer, which reorders both; but it may also put some back.
        s.run[0].hope += s.run[0].reorder_price * (s.places[place].reordered - 2)
    return True


@inlined
def _trade_between(s: Arrays, source: int, slot: int, target: int) -> bool:
    """A run of each break trades places. The runs grow until both breaks are neither over nor under."""
    here = s.places[source]
    there = s.places[target]
    shortest = max(-room(s, target, source), -surplus(s, source))
    longest = min(room(s, source, target), surplus(s, target))
    other = below(s, there.count + 1)
    stop = slot + 1
    other_stop = other
    taken_in = -s.items[_member(s, source, slot)].length
    must_trade = not one_in(s, 3)  # even where it fits, something may have to come back
    while must_trade or not shortest <= taken_in <= longest:
        if must_trade or taken_in < shortest:
            if other_stop == there.count or other_stop - other == LONGEST_RUN:
                return False
            taken_in += s.items[_member(s, target, other_stop)].length
            other_stop += 1
            must_trade = False
        else:
            if stop == here.count or stop - slot == LONGEST_RUN:
                return False
            taken_in -= s.items[_member(s, source, stop)].length
            stop += 1
    position, offset = _start_of(s, target, other)
    if not _seat_run(s, source, slot, stop, target, other, position, offset):
        return False
    position, offset = _start_of(s, source, slot)
    return _seat_run(s, target, other, other_stop, source, slot, position, offset)


@inlined
def _trade_with_bin(s: Arrays, place: int, slot: int, arrival: int) -> bool:
    """A run of a break goes to the bin. The arrival, if any, takes its place, and others fill the time."""
    bin_ = s.run[0].bin
    count = s.places[place].count
    position, offset = _start_of(s, place, slot)
    needed = 0 if arrival == NOWHERE else s.items[arrival].length
    least_leaving = _draw_run_size(s) if arrival == NOWHERE or not one_in(s, 3) else 0
    stop = slot
    while stop - slot < least_leaving or room(s, place, bin_) < needed:
        if stop == count or not _seat(s, _member(s, place, stop), bin_, NOWHERE, 1, 0):
            return False
        stop += 1
    for index in range(LONGEST_RUN):
        if arrival == NOWHERE:
            free = room(s, place, bin_)
            if free < s.run[0].shortest_length:
                break
            arrival = pick_member(s, bin_, place, 0, free)
            if arrival == NOWHERE or s.items[arrival].length > free:
                break
        if not _seat(s, arrival, place, slot + index, position, offset):
            return False
        position += s.items[arrival].paid
        offset += s.items[arrival].length
        arrival = NOWHERE
    return True


@inlined
def build_seated_move(s: Arrays, item: int) -> bool:
    bin_ = s.run[0].bin
    source = s.place_of[item]
    if source != bin_ and below(s, 100) < INSIDE_PERCENT:
        return _trade_inside(s, source, s.slot_of[item])
    target = pick_target(s, item)
    if target == source:
        return False
    if source != bin_ and target != bin_:
        return _trade_between(s, source, s.slot_of[item], target)
    place = target if source == bin_ else source
    slot = below(s, s.places[target].count + 1) if source == bin_ else s.slot_of[item]
    return _trade_with_bin(s, place, slot, item if source == bin_ else NOWHERE)
