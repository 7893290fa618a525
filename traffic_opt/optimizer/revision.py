"""A proposal worked out again after staff refuse some moves or ask for fewer."""

from collections.abc import Iterator

from traffic_opt.checker import Verdict
from traffic_opt.model.constraints import Worth
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Move, Proposal
from traffic_opt.optimizer.run import Run
from traffic_opt.plugins.manager import Plugins

# What staying as proposed is worth, in a spot's mean value. Staff have read the proposal, so after a refusal
# the other moves hold against nearly any gain. Asked for fewer moves, they want the ones that pay best.
LOYALTY_AFTER_REFUSAL = 2.0
LOYALTY_FOR_FEWER = 0.02


def _loyalty(proposal: Proposal, share: float) -> Iterator[Worth]:
    dollars = share * max(proposal.before.value / max(len(proposal.original.spots), 1), 1.0)
    for place, items in proposal.result.lineup.items():
        moved = [item for item in items if proposal.original.place_of[item] != place]
        yield Worth(says="A move that staff have seen", spots=moved, dollars={place: dollars})
    for place, items in proposal.original.lineup.items():
        # Going home needs no reading either, so it comes before a new move.
        yield Worth(says="No new move", spots=items, dollars={place: dollars / 4})


def _with_seen_orders(run: Run, verdict: Verdict, proposal: Proposal) -> Verdict:
    """A break that holds what it did on screen keeps the order that it had there, unless that was refused."""
    refused = run.holds.pinned.keys() - proposal.holds.pinned.keys()
    lineup = dict(verdict.layout.lineup)
    for brk in proposal.result.breaks:
        home = run.log.break_by_id[brk.id].items
        if refused.isdisjoint(brk.items) and brk.id not in run.holds.closed_breaks:
            lineup[brk.id] = brk.items if set(brk.items) == set(lineup[brk.id]) else lineup[brk.id]
        elif set(home) == set(lineup[brk.id]) and not run.repair:
            lineup[brk.id] = home
    restored, fault = run.fault(lineup)
    acceptable = not fault and run.is_no_worse(restored) and not run.vetoes(run.log.with_lineup(lineup))
    return restored if acceptable else verdict


def _what(move: Move) -> tuple[object, ...]:
    return move.item, move.to_break


def revise(proposal: Proposal, plugins: Plugins, budget: Budget, holds: Holds) -> Proposal:
    """The proposal under new holds, which replace its own, with as many of its moves as they leave."""
    run = Run(proposal.original, plugins, budget, holds, proposal.repair)
    fewer = holds.max_moves != proposal.holds.max_moves
    run.steering = list(_loyalty(proposal, LOYALTY_FOR_FEWER if fewer else LOYALTY_AFTER_REFUSAL))
    seen_copy = proposal.new_copy
    revised = run.proposal(_with_seen_orders(run, run.best(), proposal), seen_copy=seen_copy)
    seen = set(map(_what, proposal.moves))
    return revised.replace(
        moves=[move.replace(new=_what(move) not in seen) for move in revised.moves],
        copy_changes=[one.replace(new=seen_copy.get(one.item) != one.after) for one in revised.copy_changes],
    )
