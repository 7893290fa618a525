"""The records that the compiled search's arrays are made of.

Items and places are numbers; the last place is the bin. A slot is an item's index in its break, from 0, and a
position counts paid spots only, from 1. Money is whole millionths of a dollar, so the running score never
drifts. A list for each item or place is a slice `[start, stop)` of a shared array.
"""

from typing import Any

import numpy as np

MICRO = 1_000_000
HARD = 1 << 56  # the cost of breaking a hard constraint
ILLEGAL = HARD // 2  # any cost from here up includes a hard one
NOWHERE = -1
FINE = 10_000  # a curve's load counts impressions in these parts
ANNEAL, LOAD, ADOPT, TIDY_ORDERS = range(4)  # the kernel's jobs
LOSS_LEVELS = 4096
MOST_TRADED = 6  # items from each of two breaks in one exchange
SHORTLIST = 6  # promising places that are noted for each item
MAX_POSITION = 62  # that a rule can name: the bits of its masks
VISITS = 4096  # partial orders that the search for a legal order remembers; a power of two


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


ITEM_LISTS = (
    "choices",
    "tallies",
    "crowds",
    "rivals",
    "soft_pairs",
    "clashes",
    "feeds",
    "stakes",
)
ITEM = _record(
    here="i8",  # its worth where it is, at the break's mean audience
    relief="i8",  # the penalties that taking it out would save, when last looked at
    estimate_here="i8",  # its estimate where it is
    length="i4",  # ticks
    home="i4",
    first="i4",  # the span of breaks that it may take
    last="i4",
    row="i4",  # its placements: the span, then the bin
    counted="i1",  # toward the move limit
    paid="i1",
    moving="i1",
    ordered="i1",  # has order rules
    companion="i4",  # the next in a ring of linked items; itself if it has none
    step="i4",  # its break less that of the ring's first item
    **{f"{name}_{end}": "i4" for name in ITEM_LISTS for end in ("start", "stop")},
)
# How an item stands inside its break, now and in the trial order.
SEAT = _record(
    edge="i8",  # what its position earns above the break's mean audience
    trial_edge="i8",
    key="i8",  # random bits, from which sets of items are hashed
    offset="i4",  # the ticks before it
    position="i4",
    trial_position="i4",  # NOWHERE until it has its turn
    home_slot="i4",
    rank="i4",  # where it would like to stand in any break
    circle="i4",  # only items of one circle can clash as neighbours; 0 clashes with nothing
    kin="i4",  # items of one kin have the same clashes, and no link names them
)
PLACE = _record(
    load="i8",
    pending="i8",  # what the move being built adds to the load
    capacity="i8",
    floor="i8",
    rent="f8",  # what a tick of its time is worth to the items that want it
    rule_cost="i8",  # the penalties of its order
    order_worth="i8",  # its members' edges, less the price of reordering them
    trial_rule_cost="i8",
    trial_order_worth="i8",
    members_start="i4",
    count="i4",
    trial_count="i4",
    trial_spots="i4",
    reordered="i4",  # spots that it came with, and that have changed places with each other
    trial_reordered="i4",
    lead="i4",  # how far into a clock minute it starts
    shared_cap="i4",  # the cell of a cap on the time of several breaks, such as an hour's; or NOWHERE
    varies="i1",  # some audience differs inside it
    on_trial="i1",  # the move being tried has given it a trial order
)
# An item's share in a counter. It is void in the place `unless_in`, and with a partner unless they meet.
TALLY = _record(cells="i4", groups="i4", weight="i4", partner="i4", unless_in="i4")
CELL = _record(load="i8", low="f8", high="f8", rate="f8")  # rate is for each unit beyond; negative if hard
# An item's share in a curve: so many 30-second units of the audiences that start at this index. The edge is
# what its position adds to the curve's load.
FEED = _record(units="f8", edge="i8", trial_edge="i8", audiences="i4", curve="i4")
CURVE = _record(
    load="i8",
    pending="i8",  # what the move being tried adds to the load
    worth="i8",
    trial_worth="i8",
    points_start="i4",
    points_stop="i4",
    segment="i4",  # the point at which the last look-up ended
    listed="i4",  # it is among the curves that the move touches
)
POINT = _record(load="f8", worth="f8", slope="f8")  # where a segment of a curve starts
# The part of an item's worth that follows one demo's audience inside a break. Add a break's number to
# either field for the index of its dollars and of its profile.
STAKE = _record(dollars="i4", profiles="i4")
# One demo's audience inside one break, as a slice of the figures.
PROFILE = _record(start="i4", count="i4", kind="i4")
FLAT, BY_POSITION, BY_MINUTES_AIRED, BY_STARTING_MINUTE = range(4)
# A minute's or a position's audience over the mean, less 1; and the sum of that over the ticks before it.
FIGURE = _record(lift="f8", before="f8")
CROWD = _record(cells="i8", share="f8")
CROWD_CELL = _record(count="i8", stake="i8")  # the stake is lost if a neighbouring cell is occupied
RIVAL = _record(other="i4", reach="i4")
SOFT_PAIR = _record(cost="i8", other="i4", reach="i4", step="i4")  # without a reach, a link of this step
CLASH = _record(cost="i8", other="i4", scope="i4")  # for touching another item; NOWHERE is every break
ORDER_RULE = _record(
    cost="i8",
    from_front="i8",  # bit p allows the p-th spot; no bit in either mask allows any
    from_back="i8",
    time_before="i8",  # -1 for any
    time_after="i8",
    kind="i4",
    other="i4",
)
END, STANDS, PIGGYBACK, SANDWICH, BOOKEND = range(5)  # END closes a list of rules
# The search for a legal order has a record for each member, each slot and each position of a break.
CANDIDATE = _record(
    item="i4",
    rules="i4",
    twin="i4",  # an earlier member that no rule tells from this one, or NOWHERE
    booked="i4",  # the position that is kept for it, or 0 if any will do
    aired="i1",
    urgent="i1",  # it has a rule that waiting too long will break
)
LEVEL = _record(floor="i8", cost="i8", time="i8", aired_key="i8", chosen="i4", spots="i4", last_spot="i4")
BOOKING = _record(holder="i4", wanted_by="i4", queued="i4")
VISIT = _record(key="i8", cost="i8", search="i8")
PART = _record(gain="i8", item="i4", length="i4")
SHIFT = _record(item="i4", source="i4", target="i4", slot="i4")  # a slot of NOWHERE takes a vacated one
RUN = _record(
    random="i8",
    score="i8",
    best_score="i8",
    moved="i8",
    move_limit="i8",
    move_allowance="i8",  # above the limit while the search is hot; such a lineup is never the best
    move_price="i8",  # a Lagrange multiplier that rations the move limit
    reorder_price="i8",  # for each spot that changes places with another in its own break
    most_changes="i8",  # in one trade; 0 if the moves need not be kept in trades
    size="i8",  # of the move being built
    gain="i8",  # its change in worth
    hope="i8",  # what it may gain beyond that, from positions
    relief="i8",
    extra_moves="i8",
    touched_count="i8",
    touched_curve_count="i8",
    order_searches="i8",
    bin="i8",
    exchange_percent="i8",  # of chains that are closed by an exchange of any items
    guided_tries="i8",  # of the chains in each turn; the rest are blind
    seated_tries="i8",  # in each turn, beside the chains
    shortest_length="i8",
    varies="i8",  # some break's audience differs inside it
    item_count="i8",
    movable_count="i8",
    cell_count="i8",
    crowd_cell_count="i8",
    curve_count="i8",
)
