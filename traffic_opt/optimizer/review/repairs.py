"""Repairs of the violations that a log came with."""

from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.explain.move_reasons import list_moves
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
