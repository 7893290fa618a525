"""Moving, placing, locking and unlocking a spot by hand."""

from collections.abc import Mapping, Sequence

from traffic_opt.checker import Layout, Violation, judge
from traffic_opt.model import BIN, Break, Lineup, Spot
from traffic_opt.model.trades import Override, Slot, Trade
from traffic_opt.optimizer.gate import Gate, covers
from traffic_opt.optimizer.review.naming import break_named, spot_named, trades_named
from traffic_opt.optimizer.review.revision import NotDone, Revision
from traffic_opt.optimizer.review.ways import Way, Ways, can_override
from traffic_opt.optimizer.trades.draft import displaced
from traffic_opt.optimizer.trades.holding import as_in, moved_by


def why_fixed(gate: Gate, spot: str) -> str | None:
    """What keeps even staff from moving a spot, if anything does."""
    if gate.log.spot_by_id[spot].locked:
        return "Its order locks it. Unlock it first."
    own = gate.holds.decisions.refused.keys() - gate.holds.pinned.keys()
    faults = (
        found.message
        for found in gate.precheck.valuing().data_findings
        if found.kind != "warning" and spot in found.items
    )
    return next(faults, None if spot in own else gate.holds.pinned.get(spot))


def _chosen(ways: Ways, brk: Break, exchange: Sequence[str] | None, along: Sequence[str]) -> Way:
    if exchange is None:
        if along:
            raise NotDone("Items that go along need an exchange. Name it too.")
        best = ways.into(brk)[0]
        if best.dollars is None:
            raise NotDone(f"{'. '.join(best.rules)}.")
        if best.burdens_others:  # a reason that was given for this spot must not cover another in silence
            raise NotDone(
                f"Whatever made way would break a rule. {'. '.join(best.rules)}. Name the exchange."
            )
        return best
    for items, place in ((exchange, brk.id), (along, ways.home)):
        for item in items:
            if item not in ways.layout.lineup[place] or item == ways.spot:
                raise NotDone(f"{item!r:.80} is not another item of that break.")
            if item in ways.held:
                raise NotDone(f"{ways.log.describe(item)} is locked or frozen, so it cannot make way.")
    return Way(brk.id, tuple(dict.fromkeys(exchange)), tuple(dict.fromkeys(along)))


def _at_position(layout: Layout, order: Sequence[str], spot: str, position: int) -> tuple[str, ...]:
    others = [item for item in order if item != spot]
    paid = [index for index, item in enumerate(others) if item in layout.log.spot_by_id]
    if not 1 <= position <= len(paid) + 1:
        raise NotDone(f"The break has positions 1 to {len(paid) + 1}.")
    index = paid[position - 1] if position <= len(paid) else max(paid, default=order.index(spot) - 1) + 1
    return *others[:index], spot, *others[index:]


def _overrides(gate: Gate, broken: Sequence[Violation], reason: str, who: str) -> list[Override]:
    for violation in broken:
        if not can_override(gate, violation.constraint, violation.items):
            raise NotDone(f"{violation.as_finding().message} That rule cannot be overridden.")
    if broken and not reason.strip():
        said = " ".join(violation.as_finding().message for violation in broken)
        raise NotDone(
            f"{said} To override {'that rule' if len(broken) == 1 else 'those rules'}, give a reason."
        )
    return [
        Override(
            rule=one.constraint.rule,
            says=one.constraint.says,
            place=one.place,
            items=one.items if one.group is None else (),
            amount=one.amount,
            reason=reason.strip(),
            who=who,
        )
        for one in broken
    ]


def _as_trade(
    revision: Revision, gate: Gate, moved: Mapping[str, Slot], lineup: Lineup, hand: Trade
) -> Trade:
    """An item moves once, so the hand move takes in any trade that has moved one of its items."""
    start = gate.start.layout
    merged = [trade for trade in revision.trades if not moved.keys().isdisjoint(moved_by(trade, start))]
    revision.set_aside({trade.number for trade in merged}, state="dependent", gone_with=hand.number)
    hand = hand.replace(
        slots={item: slot for trade in merged for item, slot in trade.slots.items()} | dict(moved),
        copies={spot: copy for trade in merged for spot, copy in trade.copies.items()},
        overrides=[override for trade in merged for override in trade.overrides],
    )
    hand, *revision.trades = as_in(lineup, [hand, *revision.trades], start)
    return hand


def move_spot(
    revision: Revision,
    name: str,
    to: str,
    who: str,
    *,
    exchange: Sequence[str] | None = None,
    along: Sequence[str] = (),
    position: int | None = None,
    reason: str = "",
) -> str:
    """Put a spot in a break, and lock it there. Unless an `exchange` is given, the best is taken."""
    log, decisions = revision.log, revision.holds.decisions
    spot, brk = spot_named(log, name).id, break_named(log, to)
    if why := why_fixed(revision.hold().gate, spot):
        raise NotDone(f"{log.describe(spot)} cannot be moved. {why}")
    revision.holds = revision.holds.replace(max_moves=None)
    revision.decide(refused={item: by for item, by in decisions.refused.items() if item != spot})
    held = revision.hold()
    ways, layout = Ways(held.gate, held.verdict, spot), held.verdict.layout
    if brk.id != ways.home:
        ways.draft.put(ways.slots(_chosen(ways, brk, exchange, along)))
    lineup = ways.draft.lineup()
    if position is not None:
        lineup[brk.id] = _at_position(layout, lineup[brk.id], spot, position)
    if not (moved := displaced(layout.lineup, lineup)):
        raise NotDone(f"{layout.who(spot)} is there already.")
    hand = Trade(number=revision.new_number(), kind="hand", about=[spot], who=who)
    hand = _as_trade(revision, held.gate, moved, lineup, hand)
    gate, verdict = held.gate.allowing([hand, *revision.trades]), judge(log, held.gate.constraints, lineup)
    new = _overrides(gate, gate.breaches(verdict), reason, who)
    still = [one for one in hand.overrides if any(covers(one, violation) for violation in verdict.violations)]
    said = _in_words(layout, spot, brk, moved)
    taken_in = [trade.number for trade in revision.aside if trade.gone_with == hand.number]
    why = f"{who} moved {said}" + (f" This takes in {trades_named(taken_in)}." if taken_in else "")
    revision.trades.insert(0, hand.replace(overrides=[*still, *new], reason=why))
    revision.decide(locked={**decisions.locked, spot: who})
    if revision.hold(hand.number).verdict.layout.place[spot] != brk.id:
        vetoes = gate.vetoes(log.with_lineup(lineup))
        raise NotDone(
            f"{vetoes[0].rule} vetoes that: {vetoes[0].message}" if vetoes else "That move does not hold."
        )
    rules = "; ".join(dict.fromkeys(override.says.rstrip(".") for override in new))
    return f"{said} Overrides: {rules}. Reason: {reason.strip().rstrip('.')}." if new else said


def put_back(revision: Revision, spots: Mapping[str, str | None]) -> None:
    """Return locked spots to their breaks by another exchange, where there is one that breaks no rule."""
    for spot, place in spots.items():
        if place is None or place not in revision.log.break_by_id or spot not in revision.strayed():
            continue
        before = list(revision.trades), list(revision.aside), revision.holds
        try:
            move_spot(revision, spot, place, revision.holds.decisions.locked[spot])
        except NotDone:
            revision.trades, revision.aside, revision.holds = before
        else:
            number = revision.last_trade
            revision.trades = [
                one.replace(new=True) if one.number == number else one for one in revision.trades
            ]


def _in_words(layout: Layout, spot: str, brk: Break, moved: Mapping[str, Slot]) -> str:
    who, time = layout.who(spot), layout.log.day.label(brk.start)
    if layout.place[spot] == brk.id:
        return f"{who} to another position at {time}."
    origin = "from the bin" if layout.place[spot] == BIN else layout.when(spot).replace("at ", "from ")
    others = [
        layout.who(i) for i, (place, _) in moved.items() if i != spot and layout.place[i] == brk.id != place
    ]
    return f"{who} {origin} to {time}" + (f", in place of {' and '.join(others)}." if others else ".")


def _with_lock(revision: Revision, spot: Spot, locked: bool) -> None:
    spots = [one.replace(locked=locked) if one is spot else one for one in revision.log.spots]
    revision.amend(revision.log.replace(spots=spots))


def lock_spot(revision: Revision, name: str, who: str) -> str:
    """Keep a spot in the break that the proposal gives it. No later search moves it."""
    spot, decisions = spot_named(revision.log, name), revision.holds.decisions
    layout = revision.hold().verdict.layout
    if spot.locked or spot.id in decisions.locked:
        raise NotDone(f"{revision.log.describe(spot.id)} is locked already.")
    if spot.id in decisions.unlocked and layout.place[spot.id] == revision.log.place_of[spot.id]:
        revision.decide(unlocked={item: by for item, by in decisions.unlocked.items() if item != spot.id})
        _with_lock(revision, spot, True)
    else:
        revision.decide(locked={**decisions.locked, spot.id: who})
    return f"{layout.who(spot.id)} {layout.when(spot.id)}."


def unlock_spot(revision: Revision, name: str, who: str, reason: str = "") -> str:
    """Lift staff's lock or refusal. The lock in a spot's order takes a reason."""
    spot, decisions = spot_named(revision.log, name), revision.holds.decisions
    said = f"{revision.log.describe(spot.id)}."
    if not (spot.locked or spot.id in decisions.locked or spot.id in decisions.refused):
        raise NotDone(f"{revision.log.describe(spot.id)} is not locked.")
    revision.decide(
        locked={item: by for item, by in decisions.locked.items() if item != spot.id},
        refused={item: by for item, by in decisions.refused.items() if item != spot.id},
    )
    if not spot.locked:
        return said
    if not reason.strip():
        raise NotDone("That spot is locked in its order. To override the lock, give a reason.")
    revision.decide(unlocked={**decisions.unlocked, spot.id: who})
    _with_lock(revision, spot, False)
    return f"{said} Overrides the lock in its order. Reason: {reason.strip().rstrip('.')}."
