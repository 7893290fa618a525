"""The named arrays that the compiled search works on.

Items and places are numbers; the last place is the bin. Money is whole millionths of a dollar, so the
running score never drifts. A list for each item or place is a slice `[start, stop)` of a shared array.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

MICRO = 1_000_000
HARD = 1 << 56  # the cost of breaking a hard constraint
ILLEGAL = HARD // 2  # any cost from here up includes a hard one
NOWHERE = -1
FINE = 10_000  # a curve's load counts impressions in these parts
ANNEAL, LOAD, ADOPT, PUT_IN_ORDER = range(4)  # the kernel's jobs
LOSS_LEVELS = 4096
MOST_TRADED = 6  # items from each of two breaks in one exchange
SHORTLIST = 6  # promising places that are noted for each item


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


ITEM = _record(
    here="i8",  # its worth where it is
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
    rank="i4",  # where it would like to stand in a break
    **{
        f"{name}_{end}": "i4"
        for name in ("choices", "tallies", "crowds", "rivals", "soft_pairs", "order_rules", "feeds")
        for end in ("start", "stop")
    },
)
PLACE = _record(
    load="i8",
    pending="i8",  # what the move being built adds to the load
    capacity="i8",
    floor="i8",
    order_cost="i8",
    rent="f8",  # what a tick of its time is worth to the items that want it
    members_start="i4",
    count="i4",
    stale="i4",  # its order cost is due to be worked out
)
# An item's share in a counter. It is void in the place `unless_in`, and with a partner unless they meet.
TALLY = _record(cells="i4", groups="i4", weight="i4", partner="i4", unless_in="i4")
CELL = _record(load="i8", low="f8", high="f8", rate="f8")  # rate is for each unit beyond; negative if hard
# An item's share in a curve: so many 30-second units of the audiences that start at this index.
FEED = _record(units="f8", audiences="i4", curve="i4")
# `pending` is what the move being built adds to the load. `unplaced` is the load with every item in the bin.
CURVE = _record(load="i8", pending="i8", unplaced="i8", points_start="i4", points_stop="i4")
POINT = _record(load="f8", worth="f8", slope="f8")  # where a segment of a curve starts
CROWD = _record(cells="i8", share="f8")
CROWD_CELL = _record(count="i8", stake="i8")  # the stake is lost if a neighbouring cell is occupied
RIVAL = _record(other="i4", reach="i4")
SOFT_PAIR = _record(cost="i8", other="i4", reach="i4", step="i4")  # without a reach, a link of this step
ORDER_RULE = _record(
    cost="i8",
    from_front="i8",  # bit p allows the p-th spot; no bit in either mask allows any
    from_back="i8",
    time_before="i8",  # -1 for any
    time_after="i8",
    kind="i4",
    other="i4",
)
STANDS, NOT_NEXT_TO, PIGGYBACK, SANDWICH, BOOKEND = range(5)
# One level of the search for an order: `item` is a break's n-th member, `chosen` the member n-th on air.
LEVEL = _record(floor="i8", cost="i8", time="i8", item="i4", chosen="i4", best="i4", spots="i4", slot="i4")
PART = _record(gain="i8", item="i4", length="i4")
SHIFT = _record(source_order_cost="i8", target_order_cost="i8", item="i4", source="i4", target="i4")
RUN = _record(
    random="u8",
    score="i8",
    best_score="i8",
    moved="i8",
    move_limit="i8",
    move_allowance="i8",  # above the limit while the search is hot; such a lineup is never the best
    move_price="i8",  # a Lagrange multiplier that rations the move limit
    size="i8",  # of the move being built
    gain="i8",  # its change in worth
    relief="i8",
    extra_moves="i8",
    bin="i8",
    exchange_percent="i8",  # of chains that are closed by an exchange of any items
    item_count="i8",
    movable_count="i8",
    cell_count="i8",
    crowd_cell_count="i8",
    curve_count="i8",
)


class Arrays(NamedTuple):
    # The problem, shared between threads.
    worth: NDArray[np.int64]  # by placement; -HARD where it is forbidden
    value: NDArray[np.int64]  # the part of worth that crowding takes a share of
    choices: NDArray[np.int32]
    movable: NDArray[np.int32]
    tallies: NDArray[Any]
    groups: NDArray[np.int32]  # for each grouping and place, a cell or NOWHERE
    crowds: NDArray[Any]
    rivals: NDArray[Any]
    soft_pairs: NDArray[Any]
    reach: NDArray[np.int32]  # for each distance and break, the last break that is too close
    order_rules: NDArray[Any]
    feeds: NDArray[Any]
    audiences: NDArray[np.float64]  # for each demo and place
    points: NDArray[Any]
    losses: NDArray[np.float64]  # logarithms of evenly spaced chances, for the Metropolis rule
    # The state of one search.
    items: NDArray[Any]
    places: NDArray[Any]
    cells: NDArray[Any]
    crowd_cells: NDArray[Any]
    curves: NDArray[Any]
    place_of: NDArray[np.int32]
    best_place_of: NDArray[np.int32]
    members: NDArray[np.int32]
    estimates: NDArray[np.int64]  # by placement
    shortlist: NDArray[np.int32]
    parts: NDArray[Any]
    subsets: NDArray[Any]
    levels: NDArray[Any]
    move: NDArray[Any]
    run: NDArray[Any]
    addresses: NDArray[np.int64]  # of all these arrays, which is all that the kernel is told of them

    def fork(self) -> "Arrays":
        """A copy with a state of its own, ready for the kernel."""
        forked = self._replace(**{name: getattr(self, name).copy() for name in (*STATE, "addresses")})
        for slot, (name, array) in enumerate(forked._asdict().items()):
            if array.dtype != DTYPES[name] or not array.flags.c_contiguous:
                raise TypeError(f"the kernel would misread {name}")
            forked.addresses[slot] = array.ctypes.data
        return forked


STATE = Arrays._fields[Arrays._fields.index("items") : -1]
DTYPES: dict[str, Any] = {
    **dict.fromkeys(Arrays._fields, np.int32),
    **dict.fromkeys(("worth", "value", "estimates", "addresses"), np.int64),
    "losses": np.float64,
    "audiences": np.float64,
    "feeds": FEED,
    "points": POINT,
    "curves": CURVE,
    "tallies": TALLY,
    "crowds": CROWD,
    "rivals": RIVAL,
    "soft_pairs": SOFT_PAIR,
    "order_rules": ORDER_RULE,
    "items": ITEM,
    "places": PLACE,
    "cells": CELL,
    "crowd_cells": CROWD_CELL,
    "parts": PART,
    "subsets": PART,
    "levels": LEVEL,
    "move": SHIFT,
    "run": RUN,
}


def owners(items: NDArray[Any], name: str) -> NDArray[Any]:
    """For each entry of a shared array such as `choices`, the item whose slice holds it."""
    return np.repeat(np.arange(len(items)), items[f"{name}_stop"] - items[f"{name}_start"])
