"""Repairs of the violations that a log came with, and of a day that has lost breaks."""

from collections.abc import Sequence

from traffic_opt.base.text import count
from traffic_opt.model import BIN
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.explain.move_reasons import list_moves
from traffic_opt.optimizer.review.naming import break_named, trades_named
from traffic_opt.optimizer.review.revision import NotDone, Revision
from traffic_opt.optimizer.trades.finding import find_trades
from traffic_opt.optimizer.trades.holding import Held, as_in, holding
from traffic_opt.optimizer.trades.pricing import Account, Effect
from traffic_opt.optimizer.trades.sentences import Sentences


def _offer(revision: Revision, held: Held, repair: Trade) -> Trade | None:
    """The repair as it would be listed, if it clears something without the other repairs."""
    both = holding(held.gate, [*held.trades, repair])
    before, after = held.verdict.layout, both.verdict.layout
    left = {violation.identity for violation in both.verdict.violations}
    cleared = [one for one in held.gate.came_with(held.verdict) if one.identity not in left]
    if both.dropped or not cleared:
        return None
    effect = Effect.on(revision.log.spot_by_id, before, after)
    repair = repair.replace(
        state="offered",
        items=[move.item for move in list_moves(held.verdict, both.verdict)],
        about=[violation.as_finding().message for violation in cleared],
        dollars=round(Account(before).dollars(effect), 2) + 0.0,
    )
    return repair.replace(reason=Sentences(held.verdict, both.verdict).of(repair, effect))


def offer_repairs(revision: Revision) -> None:
    """Set aside, for staff to take or leave, the fewest moves that clear each violation."""
    held = revision.hold()
    known = {trade.about: trade.number for trade in revision.aside if trade.state == "offered"}
    revision.aside = [trade for trade in revision.aside if trade.state != "offered"]
    if not held.gate.came_with(held.verdict):
        return
    found, lineup = find_trades(revision.further(repair=True), None)
    for repair in as_in(lineup, [*held.trades, *found], held.gate.start.layout)[len(held.trades) :]:
        if offer := _offer(revision, held, repair.replace(kind="repair")):
            revision.aside.append(offer.replace(number=known.get(offer.about) or revision.new_number()))


def take_repair(revision: Revision, number: int, who: str) -> str:
    offer = revision.trade(number)
    if offer.state != "offered":
        raise NotDone(f"Trade {number} is not a repair on offer.")
    revision.holds = revision.holds.replace(max_moves=None)
    if not revision.bring_back(lambda trade: trade.number == number):
        raise NotDone(f"Repair {number} no longer fits the log. “Find more” looks for another.")
    revision.trades = [one.replace(who=who) if one.number == number else one for one in revision.trades]
    return f"{offer.reason} {' '.join(offer.about)}"


def lose_breaks(revision: Revision, names: Sequence[str], who: str) -> str:
    """Take the spots out of breaks that will not air, and find them room in the rest of the day."""
    log, decisions = revision.log, revision.holds.decisions
    breaks = list({brk.id: brk for brk in (break_named(log, name) for name in names)}.values())
    if not breaks:
        raise NotDone("Choose the breaks that are lost.")
    times = ", ".join(log.day.label(brk.start) for brk in breaks)
    for brk in breaks:
        if brk.id in decisions.lost_breaks or brk.id in revision.holds.closed_breaks:
            why = "is marked as lost already" if brk.id in decisions.lost_breaks else "is too close to air"
            raise NotDone(f"The break at {log.day.label(brk.start)} {why}.")
    spots = [item for brk in breaks for item in brk.items if item in log.spot_by_id]
    revision.holds = revision.holds.replace(max_moves=None)
    revision.decide(
        lost_breaks={**decisions.lost_breaks, **{brk.id: who for brk in breaks}},
        refused={item: by for item, by in decisions.refused.items() if item not in spots},
        locked={item: by for item, by in decisions.locked.items() if item not in spots},
    )
    had = {trade.number for trade in revision.trades if trade.kind != "lost"}
    revision.find_room(spots)
    gone = f" That removes {trades_named(had - revision.numbers)}." if had - revision.numbers else ""
    placed = sum(revision.hold().verdict.layout.place[spot] != BIN for spot in spots)
    return f"Lost: {times}. Room was found for {placed} of {count(len(spots), 'spot')}.{gone}"


def restore_break(revision: Revision, name: str) -> str:
    """It airs after all, so its spots go back to it."""
    brk, lost = break_named(revision.log, name), revision.holds.decisions.lost_breaks
    if brk.id not in lost:
        raise NotDone(f"The break at {revision.log.day.label(brk.start)} is not marked as lost.")
    revision.decide(lost_breaks={place: who for place, who in lost.items() if place != brk.id})
    revision.trades = [trade for trade in revision.trades if trade.slots.keys().isdisjoint(brk.items)]
    revision.aside = [trade for trade in revision.aside if brk.id not in trade.about]
    return f"The break at {revision.log.day.label(brk.start)} airs after all."
