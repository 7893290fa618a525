"""The order that each break would have after the move. The members change only if the move is kept."""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, next_around, outlined
from traffic_opt_plugins.break_assignment.kernel.curves import price_curves
from traffic_opt_plugins.break_assignment.kernel.legal_order import improve_trial_order
from traffic_opt_plugins.break_assignment.kernel.order_rules import cost_of_trial_order
from traffic_opt_plugins.break_assignment.kernel.positions import (
    feed_from,
    is_stayer,
    keep_edges,
    worth_of_trial_order,
)
from traffic_opt_plugins.break_assignment.records import HARD, ILLEGAL, NOWHERE


@inlined
def _vacated_slot(s: Arrays, arrival: int) -> int:
    """For a step with no slot of its own: that of an item which leaves the break, of its length if any is."""
    place = s.move[arrival].target
    length = s.items[s.move[arrival].item].length
    slot = NOWHERE
    for index in range(s.run[0].size):
        step = s.move[index]
        if step.source == place and (slot == NOWHERE or s.items[step.item].length == length):
            slot = s.slot_of[step.item]
    return below(s, s.places[place].count + 1) if slot == NOWHERE else slot


@inlined
def _is_homecoming(s: Arrays, place: int) -> bool:
    """Whether an item comes back to this break, and has been given no slot."""
    found = False
    for index in range(s.run[0].size):
        step = s.move[index]
        found |= step.target == place and step.slot == NOWHERE and s.items[step.item].home == place
    return found


@outlined
def _restore_own_order(s: Arrays, place: int) -> None:
    """In another's slot, an item that comes back would pay for a reorder, and so moves would stick."""
    start = s.places[place].members_start
    original = start
    for index in range(start, start + s.places[place].trial_count):
        if is_stayer(s, s.trial[index], place):
            while not is_stayer(s, s.home_members[original], place):
                original += 1
            s.trial[index] = s.home_members[original]
            original += 1


@inlined
def _write_trial(s: Arrays, place: int) -> bool:
    """Arrivals take their slots, and the rest fill the gaps in their order. Returns whether any has rules."""
    brk = s.places[place]
    start = brk.members_start
    count = brk.count
    for index in range(s.run[0].size):
        count += int(s.move[index].target == place) - int(s.move[index].source == place)
    for slot in range(count):
        s.trial[start + slot] = NOWHERE
    for index in range(s.run[0].size):
        step = s.move[index]
        if step.target == place:
            slot = min(_vacated_slot(s, index) if step.slot == NOWHERE else step.slot, count - 1)
            while s.trial[start + slot] != NOWHERE:
                slot = next_around(slot, count)
            s.trial[start + slot] = step.item
    stayer = start
    spots = 0
    ordered = 0
    for index in range(start, start + count):
        if s.trial[index] == NOWHERE:
            while s.items[s.members[stayer]].moving:
                stayer += 1
            s.trial[index] = s.members[stayer]
            stayer += 1
        item = s.trial[index]
        spots += s.items[item].paid
        if s.items[item].ordered:
            ordered = 1
            s.seats[item].trial_position = NOWHERE
    brk.trial_count = count
    brk.trial_spots = spots
    if s.run[0].reorder_price and not brk.reordered and _is_homecoming(s, place):
        _restore_own_order(s, place)
    return bool(ordered)


@outlined
def try_order(s: Arrays, place: int, patience: int) -> int:
    """Give a break its trial order. Returns what that gains, or -HARD if it has no legal one."""
    brk = s.places[place]
    cost = cost_of_trial_order(s, place) if _write_trial(s, place) else 0
    if cost and patience:
        cost = improve_trial_order(s, place, cost, patience)
    brk.trial_rule_cost = cost
    if cost >= ILLEGAL:
        return -HARD
    if s.run[0].varies:
        brk.trial_order_worth = worth_of_trial_order(s, place)
    return int(brk.rule_cost - cost + brk.trial_order_worth - brk.order_worth)


@inlined
def try_orders(s: Arrays, patience: int) -> int:
    """What the order of every break that the move touches gains, or -HARD."""
    run = s.run[0]
    gain = 0
    for index in range(run.touched_count):
        if s.touched[index] != run.bin:
            gain += try_order(s, s.touched[index], patience)
            if gain <= -ILLEGAL:
                return -HARD
    if run.varies and run.curve_count:
        for index in range(run.size):
            if s.move[index].target == run.bin:
                feed_from(s, s.move[index].item, run.bin, 1, 0)
        gain += price_curves(s)
    return gain


@outlined
def keep_order(s: Arrays, place: int) -> None:
    """Make a break's trial order its own."""
    run = s.run[0]
    brk = s.places[place]
    position = 1
    offset = 0
    for slot in range(brk.trial_count):
        item = s.trial[brk.members_start + slot]
        s.members[brk.members_start + slot] = item
        s.slot_of[item] = slot
        if run.varies:
            s.seats[item].position = position
            s.seats[item].offset = offset
            keep_edges(s, item)
        position += s.items[item].paid
        offset += s.items[item].length
    brk.load = offset
    brk.count = brk.trial_count
    brk.reordered = brk.trial_reordered
    brk.rule_cost = brk.trial_rule_cost
    brk.order_worth = brk.trial_order_worth


@inlined
def keep_bin(s: Arrays) -> None:
    """The bin may be long and has no order, so its last item fills each gap."""
    run = s.run[0]
    bin_ = s.places[run.bin]
    for index in range(run.size):
        step = s.move[index]
        if step.source == run.bin:
            bin_.count -= 1
            last = s.members[bin_.members_start + bin_.count]
            s.members[bin_.members_start + s.slot_of[step.item]] = last
            s.slot_of[last] = s.slot_of[step.item]
    for index in range(run.size):
        step = s.move[index]
        if step.target == run.bin:
            s.members[bin_.members_start + bin_.count] = step.item
            s.slot_of[step.item] = bin_.count
            bin_.count += 1
            s.seats[step.item].trial_edge = 0
            keep_edges(s, step.item)
    bin_.load += bin_.pending
