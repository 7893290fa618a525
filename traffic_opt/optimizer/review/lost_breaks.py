"""Repairs a day that has lost breaks to an overrun, and restores them."""

from collections.abc import Collection, Mapping, Sequence

from traffic_opt.base.text import count
from traffic_opt.model.trades import A_LOST_BREAK
from traffic_opt.optimizer.review.hand_edits import put_back
from traffic_opt.optimizer.review.naming import break_named, removal_named
from traffic_opt.optimizer.review.revision import NotDone, Revision


def _shift(revision: Revision, spots: Collection[str], source: str, target: str) -> None:
    """Move what staff decided about these spots from one field of the decisions to another."""
    decided: Mapping[str, str] = getattr(revision.holds.decisions, source)
    shifted = {spot: who for spot, who in decided.items() if spot in spots}
    rest = {spot: who for spot, who in decided.items() if spot not in spots}
    revision.decide(**{source: rest, target: {**getattr(revision.holds.decisions, target), **shifted}})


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
    aired = revision.hold().verdict.layout.on_air(log.spot_by_id)
    had = {trade.number for trade in revision.trades if trade.kind != "lost"}
    revision.holds = revision.holds.replace(max_moves=None)
    revision.decide(lost_breaks={**decisions.lost_breaks, **{brk.id: who for brk in breaks}})
    _shift(revision, [item for brk in breaks for item in brk.items], "refused", "refused_until_lost")
    revision.hold(A_LOST_BREAK)
    put_back(revision, revision.strayed())
    spots = revision.in_bin(set(aired))  # also those whose place came from a trade that has now fallen
    _shift(revision, spots, "locked", "locked_until_lost")
    revision.find_room(spots, A_LOST_BREAK)
    gone = removal_named(had - revision.numbers)
    placed = len(spots) - len(revision.in_bin(spots))
    return f"Lost: {times}. Room was found for {placed} of {count(len(spots), 'spot')}.{gone}"


def restore_break(revision: Revision, name: str) -> str:
    """It airs after all, so its spots go back to it, and the trades that fell with it return if they hold."""
    log, lost = revision.log, revision.holds.decisions.lost_breaks
    brk = break_named(log, name)
    if brk.id not in lost:
        raise NotDone(f"The break at {log.day.label(brk.start)} is not marked as lost.")
    aired = revision.hold().verdict.layout.on_air(log.spot_by_id)
    revision.decide(lost_breaks={place: who for place, who in lost.items() if place != brk.id})
    revision.trades = [trade for trade in revision.trades if trade.slots.keys().isdisjoint(brk.items)]
    revision.aside = [trade for trade in revision.aside if brk.id not in trade.about]
    _shift(revision, brk.items, "refused_until_lost", "refused")
    locked = revision.holds.decisions.locked  # a lock must not bar the trade that takes its spot back there
    strayed = revision.strayed()
    revision.decide(locked={spot: who for spot, who in locked.items() if spot not in strayed})
    revision.bring_back(lambda trade: trade.gone_with == A_LOST_BREAK)
    revision.decide(locked=locked)
    put_back(revision, revision.strayed())
    _shift(revision, brk.items, "locked_until_lost", "locked")
    if waiting := revision.in_bin(set(aired)):
        revision.find_room(waiting)
    return f"The break at {log.day.label(brk.start)} airs after all."
