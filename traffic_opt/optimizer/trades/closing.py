"""Finds small sets of changes that are legal by themselves, among all those that lead to a better log."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from traffic_opt.model import BIN, Lineup
from traffic_opt.model.trades import Slot
from traffic_opt.optimizer.trades.draft import Draft, displaced
from traffic_opt.optimizer.trades.tally import Clash

SIZES = (2, 3, 4, 6, 8)
"""Tried in turn before the largest allowed, so that a swap is not used up by a longer cycle."""
STEPS_PER_CHANGE = 25  # of a trade's size, in the hunt for one trade


@dataclass(frozen=True, eq=False)
class Change:
    """One item's move, or the new order of the items that stay in one break."""

    slots: Mapping[str, Slot]
    gain: float
    from_bin: bool = False
    """It puts a paid spot on the air."""


def slots_of(changes: Iterable[Change]) -> dict[str, Slot]:
    return {item: slot for change in changes for item, slot in change.slots.items()}


def changes_toward(
    draft: Draft, target: Lineup, gain_of: Callable[[str], float], price: float
) -> list[Change]:
    """The most gainful first. A break's new order has the price of one move."""
    start, changes = draft.start, []
    reordered: dict[str, dict[str, Slot]] = defaultdict(dict)
    for item, slot in displaced(start.lineup, target).items():
        if slot[0] == start.place[item]:
            reordered[slot[0]][item] = slot
        else:
            from_bin = start.place[item] == BIN and item in start.log.spot_by_id
            changes.append(Change({item: slot}, gain_of(item) - price, from_bin))
    changes += [Change(slots, sum(map(gain_of, slots)) - price) for slots in reordered.values()]
    return sorted(changes, key=lambda change: -change.gain)


def pays(changes: Sequence[Change]) -> bool:
    """A spot from the bin is placed however little it earns."""
    return sum(change.gain for change in changes) > 0 or any(change.from_bin for change in changes)


class Closing:
    """Starts a trade with a change that gains, and adds whichever changes clear the rules that it breaks."""

    def __init__(self, draft: Draft, changes: Sequence[Change], steps: int) -> None:
        self.draft, self.steps = draft, steps
        self.left = dict.fromkeys(changes)
        """The changes that are in no trade yet."""
        self._of_item = {item: change for change in changes for item in change.slots}
        self._at: dict[str, list[Change]] = defaultdict(list)
        for change in changes:
            for place in draft.places_of(change.slots):
                self._at[place].append(change)
        self._out_of_reach: set[Change] = set()
        self._stop_at = 0

    def small_trades(self, most_changes: int, among: Iterable[Change] | None = None) -> list[list[Change]]:
        """Each pays, and is legal after those before it. They are left on the draft."""
        allowed = dict.fromkeys(self.left if among is None else among)
        trades: list[list[Change]] = []
        sizes = [*(size for size in SIZES if size < most_changes), most_changes]
        # Spots that would not air come first, before other trades use the room that they need.
        for from_bin, size in [(from_bin, size) for from_bin in (True, False) for size in sizes]:
            for first in [one for one in allowed if one.from_bin or (one.gain > 0 and not from_bin)]:
                if first in self.left:
                    self._out_of_reach = self.left.keys() - allowed.keys() if among is not None else set()
                    trades += filter(None, [self._starting_with(first, size)])
        return trades

    def take(self, changes: Sequence[Change]) -> bool:
        """Make a trade of these, if they are legal together."""
        if legal := self.is_legal(changes):
            self.draft.put(slots_of(changes))
            self._use(changes)
        return legal

    def is_legal(self, changes: Iterable[Change]) -> bool:
        self.draft.put(slots := slots_of(changes))
        clashes = self.draft.clashes(slots)
        self.draft.take_back(slots)
        return not clashes

    def _use(self, changes: Iterable[Change]) -> None:
        for change in changes:
            del self.left[change]

    def _starting_with(self, first: Change, size: int) -> list[Change]:
        trade: list[Change] = []
        self._stop_at = max(self.steps - STEPS_PER_CHANGE * size, 0)
        if self._extend(trade, [first], size):
            self._use(trade)
        return trade

    def _extend(self, trade: list[Change], options: Sequence[Change], room: int) -> bool:
        """Try each option in turn. What has failed is not tried again further down."""
        for change in options:
            if self.steps <= self._stop_at:
                break
            self._out_of_reach.add(change)
            if len(change.slots) <= room:
                self.steps -= 1
                self.draft.put(change.slots)
                trade.append(change)
                if self._close(trade, room - len(change.slots)):
                    return True
                self.draft.take_back(trade.pop().slots)
        self._out_of_reach.difference_update(options)
        return False

    def _close(self, trade: list[Change], room: int) -> bool:
        clashes = self.draft.clashes(slots_of(trade))
        if not clashes:
            return pays(trade)
        beyond = {(*one.places, self.draft.tally.beyond(one) > 0) for one in clashes if one.group is not None}
        # A change takes something out of one break, and puts it into one.
        if max(1, *Counter(over for *places, over in beyond if len(places) == 1).values(), 0) > room:
            return False
        options = min(map(self._ways_to_clear, clashes), key=len)
        # A change that eases two clashes, such as the other half of a swap, closes the trade soonest.
        options.sort(key=lambda change: -sum(self._eases(change, clash) for clash in clashes))
        return self._extend(trade, options, room)

    def _ways_to_clear(self, clash: Clash) -> list[Change]:
        near = [self._of_item[item] for item in clash.items if item in self._of_item]
        near += [change for place in sorted(clash.places) for change in self._at.get(place, ())]
        return [
            change
            for change in dict.fromkeys(near)
            if change in self.left and change not in self._out_of_reach and self._eases(change, clash)
        ]

    def _eases(self, change: Change, clash: Clash) -> bool:
        if clash.is_of_order:  # any change to a break may give it a legal order
            return any(place in clash.places for place in self.draft.places_of(change.slots))
        return any(self.draft.tally.relief(clash, item, slot[0]) > 0 for item, slot in change.slots.items())

    def parts_left(self) -> Iterator[list[Change]]:
        """The changes that are left, in parts that share no break."""
        waiting = dict(self.left)
        while waiting:
            part = [next(iter(waiting))]
            del waiting[part[0]]
            for change in part:
                near = (one for at in self.draft.places_of(change.slots) if at != BIN for one in self._at[at])
                for other in (one for one in near if one in waiting):
                    del waiting[other]
                    part.append(other)
            yield part
