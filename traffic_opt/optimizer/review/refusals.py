"""Refusing trades, undoing that, and asking for fewer or for more."""

from collections.abc import Sequence

from traffic_opt.base.text import count
from traffic_opt.model import name_key
from traffic_opt.model.trades import Trade, falling_with, top_of
from traffic_opt.optimizer.move_price import most_trades
from traffic_opt.optimizer.review.large_trades import salvage, send_home
from traffic_opt.optimizer.review.naming import trades_named
from traffic_opt.optimizer.review.repairs import offer_repairs
from traffic_opt.optimizer.review.revision import NotDone, Revision
from traffic_opt.optimizer.trades.holding import moved_by


def _remove(revision: Revision, trade: Trade, **how: object) -> str:
    """Set it aside with those that need it. Says which those are, if there are any."""
    others = revision.numbers - {trade.number}
    falling = falling_with([trade.number], revision.trades)
    revision.set_aside([trade.number], **how)
    revision.set_aside(falling, state="dependent", gone_with=trade.number)
    revision.hold(trade.number)
    gone = others - revision.numbers
    return f" That removes {trades_named(gone)} too." if gone else ""


def _refuse(revision: Revision, trades: Sequence[Trade], items: Sequence[str], who: str) -> str:
    said = [
        _remove(revision, one, state="refused", who=who) for one in trades if one.number in revision.numbers
    ]
    revision.decide(refused={**revision.holds.decisions.refused, **dict.fromkeys(items, who)})
    return "".join(said)


def refuse_trade(revision: Revision, number: int, who: str) -> str:
    """Its items keep their breaks and their copy from now on."""
    trade = revision.trade(number)
    if trade.state != "proposed":
        raise NotDone(f"Trade {number} is not in the proposal.")
    if trade.by_staff:
        return undo(revision, number)
    return f"Trade {number}: {trade.reason}{_refuse(revision, [trade], trade.items, who)}"


def refuse_items(revision: Revision, items: Sequence[str], advertiser: str | None, who: str) -> str:
    """Refuse each trade that has one of these items, or a spot of the advertiser."""
    log, named = revision.log, list(dict.fromkeys(items))
    changed = {item for trade in revision.trades if trade.kind != "lost" for item in trade.items}
    if unknown := [item for item in named if item not in changed]:
        raise NotDone(f"The proposal does not move {unknown[0]!r:.80}.")
    theirs = [spot.id for spot in log.spots_by("advertiser").get(name_key(advertiser or ""), ())]
    if advertiser and changed.isdisjoint(theirs):
        raise NotDone(f"The proposal moves no spot of {advertiser!r:.80}.")
    if not (refused := [*named, *theirs]):
        raise NotDone("Choose a move or an advertiser to refuse.")
    send_home(revision, refused)
    # One spot's copy does not depend on another's, so the rest of such a trade stays.
    revision.trades = [
        trade.replace(copies={spot: copy for spot, copy in trade.copies.items() if spot not in refused})
        if trade.slots.keys().isdisjoint(refused)
        else trade
        for trade in revision.trades
    ]
    _refuse(revision, [trade for trade in revision.trades if trade.slots.keys() & refused], refused, who)
    words = [*map(log.describe, named), *([f"every move of {advertiser}"] if theirs else [])]
    return f"Refused: {', '.join(words)}."


def _take_back(revision: Revision, trade: Trade) -> str:
    """A repair goes back on offer. What a hand move took the place of returns."""
    if trade.kind == "lost":
        raise NotDone(f"Trade {trade.number} stands for a lost break. Restore the break instead.")
    replaced = {one.number for one in revision.aside if one.gone_with == trade.number}
    said = _remove(revision, trade, state="offered")
    if trade.kind == "hand":
        revision.aside = [one for one in revision.aside if one.number != trade.number]
        locked = revision.holds.decisions.locked
        revision.decide(locked={spot: who for spot, who in locked.items() if spot not in trade.about})
    back = revision.bring_back(lambda one: one.number in replaced)
    again = {spot: one.who for one in back if one.kind == "hand" for spot in one.about}
    revision.decide(locked={**revision.holds.decisions.locked, **again})
    return f"Trade {trade.number} is undone: {trade.reason}{said}"


def undo(revision: Revision, number: int) -> str:
    """Bring back a trade that was refused, with those that went with it; or take back one of staff's own."""
    trade = revision.trade(number)
    if trade.state == "proposed" and trade.by_staff:
        return _take_back(revision, trade)
    if trade.state != "refused":
        raise NotDone(
            f"Trade {number} was not refused, and was not made by staff, so there is nothing to undo."
        )
    refused = revision.holds.decisions.refused
    revision.decide(refused={item: who for item, who in refused.items() if item not in trade.items})
    back = [one.number for one in revision.bring_back(lambda one: number in (one.number, one.gone_with))]
    if number in back:
        return f"Back in the proposal: {trades_named(back)}."
    revision.aside = [one for one in revision.aside if one.number != number]
    return f"Trade {number} no longer fits the log. Its spots are free again, for “Find more”."


def _with_those_cut(revision: Revision) -> None:
    revision.holds = revision.holds.replace(max_moves=None).deciding(most_trades=None)
    revision.bring_back(lambda trade: trade.state == "cut")


def _cut_to(revision: Revision, kept: Sequence[Trade]) -> list[Trade]:
    """Returns the others, with any of the kept that turn out not to hold without them."""
    before, revision.trades = revision.trades, list(kept)
    revision.hold()
    cut = [trade.replace(state="cut") for trade in before if trade.number not in revision.numbers]
    revision.aside += cut
    return cut


def fewer_trades(revision: Revision, most: int | None) -> str:
    """Keep the top of the list. A larger number, or None, brings back what was cut."""
    _with_those_cut(revision)
    if most is None:
        return "No limit on trades."
    _cut_to(revision, top_of(revision.trades, most))
    revision.decide(most_trades=most)
    return f"Limit on trades: {most}."


def fewer_moves(revision: Revision, most: int | None) -> str:
    """As `fewer_trades`, counting the spots that change break."""
    _with_those_cut(revision)
    if most is None:
        return "No limit on moves."
    original = revision.precheck.verdict.layout

    def moves(trade: Trade) -> int:
        return sum(item in revision.log.spot_by_id for item in moved_by(trade, original))

    cut = _cut_to(revision, top_of(revision.trades, most, moves))
    if (required := sum(map(moves, revision.trades))) > most:
        raise NotDone(f"Staff's own changes make {count(required, 'move')}. Undo some, or allow that many.")
    revision.holds = revision.holds.replace(max_moves=most)
    salvage(revision, cut)
    return f"Limit on moves: {most}."


def find_more(revision: Revision) -> str:
    """Bring back the trades that were cut, and search for others. No trade that is there changes."""
    had = len(revision.trades)
    _with_those_cut(revision)
    revision.search(revision.further(), most_trades(revision.log, revision.plugins.site))
    found = len(revision.trades) - had
    revision.rotating = found > 0
    offer_repairs(revision)
    return f"Found {count(found, 'more trade')}." if found > 0 else "No other move earns its place."


def as_it_holds(revision: Revision) -> str:
    """No step but the clock's: trades that change a break inside the lock-out are taken out."""
    before = list(revision.trades)
    revision.hold()
    gone = [trade for trade in before if trade.number not in revision.numbers]
    salvage(revision, gone)
    return f"Too close to air: {trades_named(trade.number for trade in gone)}." if gone else ""
