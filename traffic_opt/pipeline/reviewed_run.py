"""The last stage of a run whose log is reviewed: it offers repairs, and keeps what staff decided earlier."""

from dataclasses import replace

from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.model.trades import top_of
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.review.carry_over import carry_over, decisions_for
from traffic_opt.optimizer.review.late_bookings import LateBookings
from traffic_opt.optimizer.review.matching import Match
from traffic_opt.optimizer.review.missing_parts import MissingParts, with_missing_parts
from traffic_opt.optimizer.review.repairs import offer_repairs
from traffic_opt.optimizer.review.revision import Revision
from traffic_opt.pipeline import daily_run, steps
from traffic_opt.pipeline.late_orders import Export, with_late_orders
from traffic_opt.plugins.manager import Plugins

REPAIR_WORK = 200_000
KEPT_FOR_THE_REST = 0.3  # of the time, after a search that goes on from earlier trades


def _repairing(budget: Budget) -> Budget:
    return replace(budget, work=min(budget.work or REPAIR_WORK, REPAIR_WORK), notes=[])


def _with_offers(proposal: Proposal, precheck: Precheck, plugins: Plugins, budget: Budget) -> Proposal:
    revision = Revision(proposal, precheck, plugins, _repairing(budget), proposal.holds)
    offer_repairs(revision)
    return proposal.replace(set_aside=revision.aside, last_trade=revision.last_trade)


def first_proposal(prepared: daily_run.Prepared, plugins: Plugins, budget: Budget, holds: Holds) -> Proposal:
    proposal, _ = daily_run.solve(prepared, plugins, budget, holds=holds)
    if not proposal.remaining:
        return proposal
    return _with_offers(proposal, Precheck.of(prepared.log, plugins), plugins, budget)


def _own_edits(proposal: Proposal) -> Proposal:
    holds = proposal.holds.replace(max_moves=None).deciding(
        refused={}, refused_until_lost={}, most_trades=None
    )
    return proposal.replace(holds=holds, trades=top_of(proposal.trades, 0), set_aside=())


def next_proposal(
    prepared: daily_run.Prepared,
    earlier: Proposal,
    export: Export,
    plugins: Plugins,
    budget: Budget,
    holds: Holds,
    *,
    afresh: bool = False,
) -> Proposal:
    """For a day that has had a proposal: a new export, or the same one with other orders.

    `afresh` forgets the search's trades, with their refusals and limits, and keeps what staff did by hand.
    """
    seen, earlier = earlier, with_missing_parts(earlier)
    if afresh:
        earlier = _own_edits(earlier)
    steps.refuse_unwritable(prepared.source, prepared.log, plugins)
    budget.notes += prepared.notes
    budget.reserve += KEPT_FOR_THE_REST * budget.seconds
    bookings = LateBookings(earlier, prepared.log, Match.of(earlier.original, earlier.result, prepared.log))
    budget.notes += bookings.notes()
    match = bookings.match
    parts = MissingParts(earlier, match, prepared.log)
    late = bookings.waiting(parts.items)
    log = with_late_orders(prepared.log, [order.spot for order in late], export, plugins)
    decisions = decisions_for(earlier, match, log).replace(late_orders=late)
    log = log.replace(
        spots=[one.replace(locked=False) if one.id in decisions.unlocked else one for one in log.spots]
    )
    holds = holds.replace(decisions=decisions, max_moves=earlier.holds.max_moves)
    precheck = Precheck.of(log, plugins)
    seen = seen.replace(notes=(), bound=None, missing=parts.missing())
    revision = Revision(seen, precheck, plugins, budget, holds)
    carry_over(revision, earlier, match, afresh=afresh)
    proposal = _with_offers(revision.proposal(), precheck, plugins, budget)
    steps.render(prepared.source, proposal, plugins)  # a result that cannot be written fails now
    return proposal.replace(follows_earlier=not afresh)
