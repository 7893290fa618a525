"""Brings staff's decisions, and the trades that still hold, to a new reading of their day."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from traffic_opt.model import BIN, Copy, Log
from traffic_opt.model.copy_counts import new_overruns
from traffic_opt.model.copy_validity import CopyValidity
from traffic_opt.model.notes import Note
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.trades import Decisions, Override, Trade
from traffic_opt.optimizer.move_price import most_trades
from traffic_opt.optimizer.review.hand_edits import put_back
from traffic_opt.optimizer.review.large_trades import salvage
from traffic_opt.optimizer.review.matching import Match
from traffic_opt.optimizer.review.revision import Revision
from traffic_opt.optimizer.trades.holding import gain_of, places_spots

ROOM_WORK = 200_000
_TERMS = (
    "breaks",
    "spots",
    "deals",
    "links",
    "separations",
    "copy_orders",
    "blackouts",
    "programs",
    "policy",
)


def decisions_for(earlier: Proposal, match: Match, log: Log) -> Decisions:
    """Under the new log's ids. A decision about what is no longer there has nothing left to hold."""
    old = earlier.holds.decisions

    def renamed(by_id: Mapping[str, str], ids: Mapping[str, str]) -> dict[str, str]:
        return {ids[name]: who for name, who in by_id.items() if name in ids}

    return Decisions(
        refused=renamed(old.refused, match.items),
        locked=renamed(old.locked, match.items),
        unlocked={
            s: who for s, who in renamed(old.unlocked, match.items).items() if log.spot_by_id[s].locked
        },
        lost_breaks=renamed(old.lost_breaks, match.places),
        refused_until_lost=renamed(old.refused_until_lost, match.items),
        locked_until_lost=renamed(old.locked_until_lost, match.items),
        most_trades=old.most_trades,
    )


class _Carrying:
    def __init__(self, earlier: Proposal, match: Match, log: Log) -> None:
        self.old, self.match, self.log, self.validity = earlier.original, match, log, CopyValidity(log)

    def is_imported(self, trade: Trade) -> bool:
        """The traffic system has made its moves."""
        items, places, now = self.match.items, self.match.places, self.log.place_of
        moves = {
            item: to
            for item, (to, _) in trade.slots.items()
            if to != self.old.place_of[item] and item in items
        }
        return bool(moves) and all(now[items[item]] == places.get(to) for item, to in moves.items())

    def trade(self, trade: Trade) -> Trade | None:
        """None if one of its items is gone, or the scheduler has moved one since."""
        items, places, slots = self.match.items, self.match.places, {}
        for item, (place, index) in trade.slots.items():
            if (
                place in places
                and item in items
                and self.log.place_of[items[item]] == places.get(self.old.place_of[item])
            ):
                slots[items[item]] = places[place], index
            elif place != self.old.place_of[item]:
                return None
        ids = {"hand": items, "trade": places, "lost": places}.get(trade.kind)
        return trade.replace(
            slots=slots,
            items=[items[item] for item in trade.items if item in items],
            copies=dict(self._copies(trade)),
            about=trade.about if ids is None else [ids[name] for name in trade.about if name in ids],
            overrides=[self._override(one) for one in trade.overrides],
        )

    def _override(self, override: Override) -> Override:
        items = [self.match.items.get(item, item) for item in override.items]
        return override.replace(place=self.match.places.get(override.place, override.place), items=items)

    def _copies(self, trade: Trade) -> Iterator[tuple[str, Copy]]:
        """Those that are still ordered, for spots whose copy the scheduler has left as it was."""
        for was, copy in trade.copies.items():
            spot = self.log.spot_by_id.get(self.match.items.get(was, ""))
            if spot and spot.own_copy.mark == self.old.spot_by_id[was].own_copy.mark:
                order, _ = self.validity.slot_of(spot.id) or (None, ())
                if order and any(copy.is_same(other) for one in order.instructions for other in one.copies):
                    yield spot.id, copy


def _drop_those_that_cost(revision: Revision) -> None:
    """New ratings or deliveries may have turned a gain into a loss."""
    held = revision.hold()
    needed, start = {number for trade in held.trades for number in trade.needs}, held.gate.start.layout

    def stays(trade: Trade) -> bool:
        is_needed = trade.required or trade.number in needed or places_spots(trade, start)
        return is_needed or not trade.slots or gain_of(trade, held.gate, held.verdict) > 0

    revision.trades = list(filter(stays, held.trades))
    held = revision.hold()
    if held.gate.raises_make_goods(held.verdict):
        revision.trades = [trade for trade in held.trades if trade.required or not trade.slots]


def _not_found(earlier: Proposal, match: Match) -> Iterator[Note]:
    old, decisions = earlier.original, earlier.holds.decisions
    for brk in (old.break_by_id[at] for at in decisions.lost_breaks if at not in match.places):
        yield Note.warning(
            f"the lost break at {old.day.label(brk.start)} was not found in the new export. "
            "If it is there at another time, mark it again."
        )
    for spot in (one for one in decisions.locked if one not in match.items):
        yield Note.warning(f"{old.describe(spot)} was locked, and was not found in the new export.")


def _keep_locks(revision: Revision, earlier: Proposal, match: Match) -> None:
    """Where the scheduler has moved a locked spot, the export wins."""
    locked = {match.items[spot]: spot for spot in earlier.holds.decisions.locked if spot in match.items}
    homes, revision.locked_in = (
        {now: match.places.get(log.place_of[was]) for now, was in locked.items()}
        for log in (earlier.original, earlier.result)
    )
    put_back(
        revision, {s: at for s, at in revision.locked_in.items() if revision.log.place_of[s] == homes[s]}
    )


def _find_room_again(revision: Revision) -> None:
    """For the late orders and the spots of lost breaks, which must air whether or not that pays."""
    log, decisions, budget = revision.log, revision.holds.decisions, revision.budget
    spots = {order.spot.id for order in decisions.late_orders}
    spots |= {item for at in decisions.lost_breaks for item in log.break_by_id[at].items}
    if waiting := revision.in_bin((spots & log.spot_by_id.keys()) - revision.holds.kept.keys()):
        # The time is for the search that follows.
        revision.budget = replace(budget, work=min(budget.work or ROOM_WORK, ROOM_WORK))
        revision.find_room(waiting)
        revision.budget = budget


def _left_in_the_bin(revision: Revision, earlier: Proposal, match: Match) -> Iterator[Note]:
    for was in (order.spot.id for order in earlier.holds.decisions.late_orders):
        if earlier.result.place_of[was] != BIN and revision.in_bin([now := match.items[was]]):
            who = revision.log.spot_by_id[now].advertiser
            yield Note.warning(f"the late order {now} of {who} has lost its place, and is in the bin.")


def carry_over(revision: Revision, earlier: Proposal, match: Match, *, afresh: bool) -> None:
    """`earlier` is the proposal that was seen, with its missing parts.

    `afresh` searches even if nothing has changed, and marks no trade as new.
    """
    carrying, log = _Carrying(earlier, match, revision.log), revision.log
    wanted = earlier.trades
    carried = {trade.number: carrying.trade(trade) for trade in (*wanted, *earlier.set_aside)}
    revision.trades = [one for trade in wanted if (one := carried[trade.number])]
    if afresh:  # copy is paced again, on the other days as they are now
        revision.trades = [trade.replace(copies={}) for trade in revision.trades]
    revision.aside = [one for trade in earlier.set_aside if (one := carried[trade.number])]
    revision.budget.notes += _not_found(earlier, match)
    before = list(revision.trades)
    _drop_those_that_cost(revision)
    _keep_locks(revision, earlier, match)
    made_again = {spot for trade in revision.trades if trade.kind == "hand" for spot in trade.about}
    for trade in (one for one in wanted if one.by_staff and not carried[one.number]):
        if not carrying.is_imported(trade) and made_again.isdisjoint(map(match.items.get, trade.about)):
            why = f"trade {trade.number} is undone, as the new export has changed its spots: {trade.reason}"
            revision.budget.notes.append(Note.warning(why))
    kept = {trade.number for trade in revision.hold().trades}
    seen = revision.seen
    is_same = all(getattr(seen.original, name) == getattr(log, name) for name in _TERMS)
    if is_same and not afresh and kept == {trade.number for trade in seen.trades}:
        others = {"aired_copy": log.aired_copy, "copy_elsewhere": log.copy_elsewhere}
        revision.rotating = bool(new_overruns(seen.result, seen.result.replace(**others)))
        return
    _find_room_again(revision)
    limits = most_trades(log, revision.plugins.site), revision.holds.decisions.most_trades
    most = min((limit for limit in limits if limit is not None), default=None)
    room = None if most is None else max(most - sum(bool(trade.slots) for trade in revision.trades), 0)
    salvage(revision, [trade for trade in before if trade.number not in kept])
    revision.search(revision.further(), room, new=not afresh)
    revision.budget.notes += _left_in_the_bin(revision, earlier, match)
    revision.rotating = True
