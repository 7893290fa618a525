"""The named arrays that the compiled search works on. `records.py` says what they are made of."""

from typing import Annotated, Any, NamedTuple, get_type_hints

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment import records

Numbers = Annotated[NDArray[np.int32], np.int32]
Money = Annotated[NDArray[np.int64], np.int64]
Floats = Annotated[NDArray[np.float64], np.float64]
Records = NDArray[Any]


class Seating(NamedTuple):
    """A lineup in numbers: each item's place, and its slot there."""

    places: Numbers
    slots: Numbers
    trades: Numbers | None = None
    """As `trade_of`. A lineup that is only adopted from needs none."""


class Arrays(NamedTuple):
    # The problem, shared between threads.
    worth: Money  # by placement, at the break's mean audience; -HARD where it is forbidden
    value: Money  # the part of worth that crowding takes a share of
    choices: Numbers
    movable: Numbers
    home_members: Numbers  # as `members`, in the original
    tallies: Annotated[Records, records.TALLY]
    groups: Numbers  # for each grouping and place, a cell or NOWHERE
    crowds: Annotated[Records, records.CROWD]
    rivals: Annotated[Records, records.RIVAL]
    soft_pairs: Annotated[Records, records.SOFT_PAIR]
    reach: Numbers  # for each distance and break, the last break that is too close
    rules_at: Numbers  # by placement, where its list of order rules starts; 0 is the empty list
    order_rules: Annotated[Records, records.ORDER_RULE]
    clashes: Annotated[Records, records.CLASH]
    scopes: Numbers  # for each scope and place, whether a clash counts there
    stakes: Annotated[Records, records.STAKE]
    staked: Floats  # the stakes' dollars
    audiences: Floats  # for each demo and place
    profiles: Annotated[Records, records.PROFILE]  # likewise
    figures: Annotated[Records, records.FIGURE]
    points: Annotated[Records, records.POINT]
    losses: Floats  # logarithms of evenly spaced chances, for the Metropolis rule
    # The state of one search.
    items: Annotated[Records, records.ITEM]
    seats: Annotated[Records, records.SEAT]
    places: Annotated[Records, records.PLACE]
    cells: Annotated[Records, records.CELL]
    crowd_cells: Annotated[Records, records.CROWD_CELL]
    feeds: Annotated[Records, records.FEED]
    curves: Annotated[Records, records.CURVE]
    place_of: Numbers
    slot_of: Numbers
    best_place_of: Numbers
    best_slot_of: Numbers
    trade_of: Numbers  # 0 for an item in its own break; else one more than the first item of its trade
    best_trade_of: Numbers
    members: Numbers  # of each place, in airing order
    estimates: Money  # by placement
    shortlist: Numbers
    run: Annotated[Records, records.RUN]
    # Its scratch space.
    move: Annotated[Records, records.SHIFT]
    touched: Numbers  # the places that the move changes
    touched_curves: Numbers
    joined: Numbers  # by trade, whether the move has one of its items
    trial: Numbers  # as `members`, after the move
    parts: Annotated[Records, records.PART]
    subsets: Annotated[Records, records.PART]
    candidates: Annotated[Records, records.CANDIDATE]
    levels: Annotated[Records, records.LEVEL]
    bookings: Annotated[Records, records.BOOKING]
    visits: Annotated[Records, records.VISIT]
    addresses: Money  # of all these arrays, which is all that the machine code is told of them

    def fork(self) -> "Arrays":
        """A copy with a state of its own, ready for the kernel."""
        own = Arrays._fields[Arrays._fields.index("items") :]
        forked = self._replace(**{name: getattr(self, name).copy() for name in own})
        for slot, (name, array) in enumerate(forked._asdict().items()):
            if array.dtype != DTYPES[name] or not array.flags.c_contiguous:
                raise TypeError(f"the kernel would misread {name}")
            forked.addresses[slot] = array.ctypes.data
        return forked

    def seating(self) -> Seating:
        return Seating(self.place_of.copy(), self.slot_of.copy(), self.trade_of.copy())

    def best_seating(self) -> Seating:
        return Seating(self.best_place_of.copy(), self.best_slot_of.copy(), self.best_trade_of.copy())

    def home_seating(self) -> Seating:
        return Seating(self.items["home"].copy(), self.seats["home_slot"].copy())


STATE = Arrays._fields[Arrays._fields.index("items") : Arrays._fields.index("move")]
DTYPES = {
    name: np.dtype(hint.__metadata__[0]) for name, hint in get_type_hints(Arrays, include_extras=True).items()
}


def owners(items: NDArray[Any], name: str) -> NDArray[Any]:
    """For each entry of a shared array such as `choices`, the item whose slice holds it."""
    return np.repeat(np.arange(len(items)), items[f"{name}_stop"] - items[f"{name}_start"])
