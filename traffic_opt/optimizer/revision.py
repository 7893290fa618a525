"""A proposal worked out again after staff refuse some moves or ask for fewer, or after the orders change."""

from collections.abc import Iterator

from traffic_opt.checker import Verdict
from traffic_opt.model import BIN, Copy, Lineup, Log
from traffic_opt.model.constraints import Worth
from traffic_opt.model.copy_validity import CopyValidity
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Move, Proposal
from traffic_opt.optimizer.run import Run
from traffic_opt.plugins.manager import Plugins

# What staying as proposed is worth, in a spot's mean value. Staff have read the proposal, so after a refusal
# the other moves hold against nearly any gain. Asked for fewer moves, they want the ones that pay best.
LOYALTY_AFTER_REFUSAL = 2.0
LOYALTY_FOR_FEWER = 0.02


def _seen_moves(proposal: Proposal, log: Log) -> dict[str, str]:
    """Where the proposal sends each item that it moves, as far as the log still has both."""
    home, places = proposal.original.place_of, log.lineup
    return {
        item: place
        for item, place in proposal.result.place_of.items()
        if place != home[item] and item in log.item_by_id and place in places
    }


def _loyalty(proposal: Proposal, log: Log, share: float) -> Iterator[Worth]:
    dollars = share * max(proposal.before.value / max(len(proposal.original.spots), 1), 1.0)
    seen = _seen_moves(proposal, log)
    for place, items in proposal.result.lineup.items():
        if moved := [item for item in items if item in seen]:
            yield Worth(says="A move that staff have seen", spots=moved, dollars={place: dollars})
    for place, items in log.lineup.items():
        # Going home needs no reading either, so it comes before a new move.
        known = [item for item in items if item in proposal.original.item_by_id]
        yield Worth(says="No new move", spots=known, dollars={place: dollars / 4})


def _verified(run: Run, lineup: Lineup) -> Verdict | None:
    verdict, fault = run.fault(lineup)
    acceptable = not fault and run.is_no_worse(verdict) and not run.raises_make_goods(verdict)
    return verdict if acceptable and not run.vetoes(run.log.with_lineup(lineup)) else None


def _with_seen_orders(run: Run, verdict: Verdict, proposal: Proposal) -> Verdict:
    """A break that holds what it did on screen keeps the order that it had there, unless that was refused."""
    refused = run.holds.pinned.keys() - proposal.holds.pinned.keys()
    lineup = dict(verdict.layout.lineup)
    for brk in (brk for brk in proposal.result.breaks if brk.id in lineup):
        home = run.log.break_by_id[brk.id].items
        if refused.isdisjoint(brk.items) and brk.id not in run.holds.closed_breaks:
            lineup[brk.id] = brk.items if set(brk.items) == set(lineup[brk.id]) else lineup[brk.id]
        elif set(home) == set(lineup[brk.id]) and not run.repair:
            lineup[brk.id] = home
    return _verified(run, lineup) or verdict


def _as_seen(run: Run, proposal: Proposal) -> Verdict | None:
    """The proposal's own placement under new orders, if all of it holds and no new spot needs a break."""
    same_items = run.log.item_by_id.keys() <= proposal.original.item_by_id.keys()
    if not same_items or run.log.break_by_id.keys() != proposal.original.break_by_id.keys():
        return None
    lineup = proposal.result.lineup
    return _verified(run, lineup | {BIN: tuple(item for item in lineup[BIN] if item in run.log.item_by_id)})


def _still_ordered(seen_copy: dict[str, Copy], log: Log) -> dict[str, Copy]:
    validity = CopyValidity(log)
    return {
        spot: copy
        for spot, copy in seen_copy.items()
        if (covered := validity.slot_of(spot))
        and any(copy.is_same(other) for one in covered[0].instructions for other in one.copies)
    }


def _what(move: Move) -> tuple[object, ...]:
    return move.item, move.to_break


def revise(
    proposal: Proposal, plugins: Plugins, budget: Budget, holds: Holds, log: Log | None = None
) -> Proposal:
    """The proposal under new holds, which replace its own, with as many of its moves as they leave.

    `log` is its original with the orders read again.
    """
    run = Run(log or proposal.original, plugins, budget, holds, proposal.repair)
    fewer = holds.max_moves != proposal.holds.max_moves
    run.steering = list(_loyalty(proposal, run.log, LOYALTY_FOR_FEWER if fewer else LOYALTY_AFTER_REFUSAL))
    seen_copy = proposal.new_copy
    verdict = (log and _as_seen(run, proposal)) or _with_seen_orders(run, run.best(), proposal)
    revised = run.proposal(verdict, seen_copy=_still_ordered(seen_copy, log) if log else seen_copy)
    seen = set(map(_what, proposal.moves))
    return revised.replace(
        moves=[move.replace(new=_what(move) not in seen) for move in revised.moves],
        copy_changes=[one.replace(new=seen_copy.get(one.item) != one.after) for one in revised.copy_changes],
    )
