"""Which trades hold together, and which need which."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from traffic_opt.checker import Layout, Verdict, Violation, judge
from traffic_opt.model import BIN, Lineup
from traffic_opt.model.constraints import AtMost
from traffic_opt.model.trades import Slot, Trade
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.trades.draft import Draft, displaced
from traffic_opt.optimizer.trades.tally import Clash


def moved_by(trade: Trade, start: Layout) -> list[str]:
    """The items that it takes to another place."""
    return [item for item, (place, _) in trade.slots.items() if place != start.place[item]]


def places_spots(trade: Trade, start: Layout) -> bool:
    return any(start.place[item] == BIN and item in start.log.spot_by_id for item in moved_by(trade, start))


def as_in(
    lineup: Lineup, trades: Sequence[Trade], start: Layout, among: Collection[str] | None = None
) -> list[Trade]:
    """The trades with their slots in this lineup, which they then make exactly.

    An item that was shifted to make a legal order joins the first trade that changes its break.
    """
    slots = {
        item: at for item, at in displaced(start.lineup, lineup).items() if among is None or item in among
    }
    own: list[dict[str, Slot]] = [{} for _ in trades]
    for index, trade in enumerate(trades):  # moves first: a later trade may move what an earlier one shifted
        own[index] |= {item: slots.pop(item) for item in moved_by(trade, start) if item in slots}
    for index, trade in enumerate(trades):
        own[index] |= {item: slots.pop(item) for item in trade.slots if item in slots}
    changing = {at: one for one in reversed(own) for item in one for at in (start.place[item], one[item][0])}
    for item, slot in slots.items():
        if slot[0] not in changing:
            own.append(changing.setdefault(slot[0], {}))
        changing[slot[0]][item] = slot
    more = [Trade()] * (len(own) - len(trades))
    return [trade.replace(slots=one) for trade, one in zip([*trades, *more], own, strict=True)]


class _Stack:
    """Trades on a draft, by their rank. Where rules clash, those of the lowest rank give way."""

    def __init__(self, draft: Draft, trades: Sequence[Trade]) -> None:
        self.draft, self.trades, self.on = draft, trades, set(range(len(trades)))
        self._owner = {item: rank for rank, trade in enumerate(trades) for item in trade.slots}
        self._at: dict[str, list[int]] = defaultdict(list)
        for rank, trade in enumerate(trades):
            draft.put(trade.slots)
            for place in draft.places_of(trade.slots):
                self._at[place].append(rank)

    def add(self, rank: int) -> list[Clash]:
        self.on.add(rank)
        self.draft.put(self.trades[rank].slots)
        return self.draft.clashes(self.trades[rank].slots)

    def remove(self, rank: int) -> list[Clash]:
        self.on.remove(rank)
        self.draft.take_back(self.trades[rank].slots)
        return self.draft.clashes(self.trades[rank].slots)

    def culprits(self, clash: Clash) -> list[int]:
        """The lowest trades whose removal would clear it."""
        near = {self._owner.get(item) for item in clash.items} | {
            r for at in clash.places for r in self._at[at]
        }
        tally, start, culprits = self.draft.tally, self.draft.start.place, []
        excess = max(abs(tally.beyond(clash)), 1)
        for rank in sorted(self.on & near, reverse=True):
            relief = sum(tally.relief(clash, item, start[item]) for item in self.trades[rank].slots)
            if excess > 0 and (relief > 0 or clash.is_of_order):
                culprits.append(rank)
                excess -= max(relief, 1)
        return culprits or sorted(self.on & near)[-1:]

    def shed(self, changed: Mapping[str, Slot]) -> None:
        """Take trades off until the rest are legal, and then put back any that are legal again."""
        changed, off = dict(changed), []
        while (clashes := self.draft.clashes(changed)) and (culprits := self.culprits(clashes[0])):
            off.append(culprits[0])
            self.remove(culprits[0])
            changed |= self.trades[culprits[0]].slots
        for rank in sorted(off):
            if self.add(rank):
                self.remove(rank)


@dataclass(frozen=True)
class Held:
    gate: Gate
    verdict: Verdict
    trades: list[Trade]
    dropped: list[Trade]


def _movable(gate: Gate, trades: Iterable[Trade]) -> list[Trade]:
    """Those that move no frozen item, and none that an earlier one moves."""
    start, kept, taken = gate.start.layout, [], set[str]()
    frozen, for_staff = gate.allowing(()).frozen(), gate.precheck.frozen_to_staff()
    for trade in trades:
        moved = moved_by(trade, start)
        if taken.isdisjoint(moved) and (for_staff if trade.by_staff else frozen).keys().isdisjoint(moved):
            kept.append(trade)
            taken.update(moved)
    for index, trade in enumerate(kept):  # an item that one trade only shifts in its break, another may move
        shifted = trade.slots.keys() - set(moved_by(trade, start))
        if not taken.isdisjoint(shifted):
            slots = {item: slot for item, slot in trade.slots.items() if item not in shifted & taken}
            kept[index] = trade.replace(slots=slots)
        taken |= shifted
    return kept


def _stack(gate: Gate, trades: Sequence[Trade]) -> _Stack:
    verdict = gate.start
    if gate.holds.decisions.overrides:
        lineup = _Stack(Draft(gate.start.layout, ()), trades).draft.lineup()
        verdict = judge(gate.log, gate.constraints, lineup)
    return _Stack(Draft(gate.start.layout, gate.loosened(verdict)), trades)


def gain_of(trade: Trade, gate: Gate, verdict: Verdict) -> float:
    """Its items' part of the rise in the score."""
    return sum(verdict.net(item) - gate.start.net(item) for item in trade.slots)


def _to_blame(gate: Gate, verdict: Verdict, violation: Violation) -> Sequence[str]:
    """A limit that names no spot is broken by those that have entered its breaks, or left them."""
    limit = violation.constraint
    if not isinstance(limit, AtMost) or limit.freezes:
        return violation.items
    breaks, was, now = limit.groups[violation.group or 0], gate.start.layout.place, verdict.layout.place
    return [spot for spot in limit.spots if (was[spot] in breaks) != (now[spot] in breaks)]


def _objected_to(gate: Gate, verdict: Verdict, fault: str | None, trades: Sequence[Trade]) -> Trade | None:
    """The trade to drop next, if the checker or a veto will not have them all."""
    moving, named = [trade for trade in trades if trade.slots], set[str]()
    if fault:
        named = {item for violation in gate.breaches(verdict) for item in _to_blame(gate, verdict, violation)}
    elif not gate.is_no_worse(verdict):
        return min(moving, key=lambda trade: gain_of(trade, gate, verdict))
    elif vetoes := moving and gate.vetoes(gate.log.with_lineup(verdict.layout.lineup)):
        named = {item for veto in vetoes for item in veto.items}
    else:
        return None
    return ([trade for trade in moving if not named.isdisjoint(trade.slots)] or moving)[-1]


def _disturbing(gate: Gate, lineup: Lineup, trades: Sequence[Trade]) -> Trade | None:
    """A trade whose new order for a break would now shift a spot that no trade has named."""
    start, named = gate.start.layout, {item for trade in trades for item in trade.slots}
    shifted = displaced(start.lineup, lineup)
    upset = {at for item, (at, _) in shifted.items() if item not in named and item in gate.log.spot_by_id}
    for trade in reversed(trades):
        if not trade.required and any(
            at in upset and at == start.place[item] for item, (at, _) in trade.slots.items()
        ):
            return trade
    return None


def _identity(trade: Trade, gate: Gate) -> tuple[int, frozenset[str]]:
    """A trade that was just found has no number yet."""
    return trade.number, frozenset(moved_by(trade, gate.start.layout))


def holding(gate: Gate, trades: Sequence[Trade]) -> Held:
    """As many of the trades as pass the checker together. Earlier ones have the right of way."""
    kept = _movable(gate, trades)
    while True:
        stack = _stack(gate.allowing(kept), kept)
        stack.shed({item: slot for trade in kept for item, slot in trade.slots.items()})
        kept, lineup = [kept[rank] for rank in sorted(stack.on)], stack.draft.lineup()
        allowed = gate.allowing(kept)
        verdict, fault = allowed.fault(lineup)
        if (
            unwanted := _disturbing(gate, lineup, kept) or _objected_to(allowed, verdict, fault, kept)
        ) is None:
            on = {_identity(trade, gate) for trade in kept}
            dropped = [trade for trade in trades if _identity(trade, gate) not in on]
            # These slots made the lineup, so an unpaid item that only shifted with them needs none.
            named = {*gate.log.spot_by_id, *(item for trade in kept for item in trade.slots)}
            return Held(allowed, verdict, as_in(lineup, kept, gate.start.layout, named), dropped)
        kept = [trade for trade in kept if trade is not unwanted]


def with_needs(gate: Gate, trades: Sequence[Trade]) -> list[Trade]:
    """Numbered trades that hold together, each with those whose removal would have it break a rule."""
    stack, needs = _stack(gate, trades), defaultdict[int, list[int]](list)
    for rank, trade in enumerate(trades):
        for culprit in {one for clash in stack.remove(rank) for one in stack.culprits(clash)}:
            needs[culprit].append(trade.number)
        stack.on.add(rank)
        stack.draft.put(trade.slots)
    return [trade.replace(needs=sorted(needs[rank])) for rank, trade in enumerate(trades)]
