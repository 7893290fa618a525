"""The trades as staff read them: with every change in one of them, their dollars, reasons and numbers."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

from traffic_opt.checker import Layout, Verdict
from traffic_opt.model import BIN, Copy, Log
from traffic_opt.model.copy_validity import CopyValidity
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.trades.holding import with_needs
from traffic_opt.optimizer.trades.pricing import Effect, priced
from traffic_opt.optimizer.trades.sentences import Sentences


def _lost(gate: Gate, layout: Layout, known: Sequence[Trade]) -> Iterator[Trade]:
    """For each lost break, the spots that have found no other."""
    numbers = {trade.about: trade.number for trade in known if trade.kind == "lost"}
    for place, who in gate.holds.decisions.lost_breaks.items():
        items = [item for item in gate.log.break_by_id[place].items if layout.place[item] == BIN]
        yield Trade(
            number=numbers.get((place,), 0), kind="lost", about=[place], items=items, who=who, required=True
        )


def _slots_with_new_copy(log: Log, copies: Collection[str]) -> list[list[str]]:
    """Paired copy changes together. One order's slots follow each other."""
    slots = [[spot for spot in slot if spot in copies] for order in log.copy_orders for slot in order.slots]
    covered = {spot for slot in slots for spot in slot}
    return [*filter(None, slots), *([spot] for spot in copies if spot not in covered)]


def _with_copy(
    gate: Gate, trades: Sequence[Trade], copies: Mapping[str, Copy], is_later: bool
) -> list[Trade]:
    """A spot's new copy goes with its move. The rest stays in the trade that had it, or makes new ones."""
    owner = {
        item: index for index, trade in enumerate(trades) for item in trade.copies if trade.kind == "copy"
    }
    movers = {item: index for index, trade in enumerate(trades) for item in trade.slots}
    own: list[dict[str, Copy]] = [{} for _ in trades]
    for slot in _slots_with_new_copy(gate.log, copies):
        index = next((known[spot] for known in (movers, owner) for spot in slot if spot in known), None)
        if index is None:
            if len(own) == len(trades) or len(own[-1]) + len(slot) > gate.plugins.site.trades.most_changes:
                own.append({})
            index = len(own) - 1
        for spot in slot:
            own[movers.get(spot, index)][spot] = copies[spot]
    more = [Trade(kind="copy", new=is_later)] * (len(own) - len(trades))
    return [trade.replace(copies=one) for trade, one in zip([*trades, *more], own, strict=True)]


def _is_required(trade: Trade, gate: Gate, validity: CopyValidity) -> bool:
    if trade.kind == "copy":
        return not all(
            gate.log.spot_by_id[spot].own_copy.mark and validity.is_valid(spot) for spot in trade.copies
        )
    decisions = gate.holds.decisions
    settled = {*decisions.locked, *(order.spot.id for order in decisions.late_orders)}
    return trade.by_staff or bool(trade.about) or not settled.isdisjoint(trade.slots)


def _effects(original: Layout, layout: Layout, trades: Sequence[Trade]) -> list[Effect]:
    """A spot that only shifts a little in its break counts toward the first trade that changes the break."""
    counted = [list(dict.fromkeys([*trade.items, *trade.slots])) for trade in trades]
    owned = {item for trade in trades if trade.kind != "copy" for item in (*trade.items, *trade.slots)}
    shifted: dict[str, list[str]] = defaultdict(list)
    for item in (item for item in original.position if item not in owned):
        shifted[original.place[item]].append(item)
    for trade, items in zip(trades, counted, strict=True):
        if trade.kind == "copy":
            items.clear()
        for place in [at for item in items for at in (original.place[item], layout.place[item])]:
            items += shifted.pop(place, ())
    return [Effect.on(items, original, layout) for items in counted]


def listed(
    gate: Gate,
    verdict: Verdict,
    trades: Sequence[Trade],
    moved: Collection[str],
    copies: Mapping[str, Copy],
    saved: float,
    last_number: int,
) -> list[Trade]:
    """`trades` make the verdict's lineup, in which the `moved` items change break or position."""
    original, layout = gate.precheck.verdict.layout, verdict.layout
    lost_breaks, validity, drafts = gate.holds.decisions.lost_breaks, CopyValidity(gate.log), []
    for trade in _with_copy(
        gate, [trade for trade in trades if trade.kind != "lost"], copies, last_number > 0
    ):
        items = dict.fromkeys([*(item for item in trade.slots if item in moved), *trade.copies])
        if trade.kind == "trade":
            trade = trade.replace(about=sorted({original.place[item] for item in items} & lost_breaks.keys()))
        drafts.append(trade.replace(items=list(items), required=_is_required(trade, gate, validity)))
    drafts = [trade for trade in [*drafts, *_lost(gate, layout, trades)] if trade.items]
    effects, sentences = _effects(original, layout, drafts), Sentences(gate.precheck.verdict, verdict)
    drafts = [
        trade.replace(dollars=dollars, reason=sentences.of(trade, effect), state="proposed", gone_with=0)
        for trade, effect, dollars in zip(drafts, effects, priced(original, effects, saved), strict=True)
    ]
    numbers = count(last_number + 1)
    ranked = sorted(drafts, key=lambda trade: -trade.dollars)
    ranked = [trade if trade.number else trade.replace(number=next(numbers)) for trade in ranked]
    # Where two trades cannot both stay, staff's own has the right of way.
    by_number = {
        one.number: one for one in with_needs(gate, sorted(ranked, key=lambda one: not one.by_staff))
    }
    return [by_number[trade.number] for trade in ranked]
