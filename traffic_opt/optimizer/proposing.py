"""From a log to a verified proposal, and the check of a stored one."""

import math
from collections.abc import Sequence

from traffic_opt.base.errors import PluginError, TrafficOptError
from traffic_opt.checker import Verdict
from traffic_opt.model import Log
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.copy_stage import Recopying, list_copy_changes, passed_counts
from traffic_opt.optimizer.explain.bin_reasons import blocked
from traffic_opt.optimizer.explain.move_reasons import list_moves
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.move_price import most_trades
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.run import Run
from traffic_opt.optimizer.trades.finding import find_trades
from traffic_opt.optimizer.trades.holding import Held, as_in, holding, places_spots
from traffic_opt.optimizer.trades.listing import listed
from traffic_opt.plugins.manager import Plugins

ROUNDING = 0.01  # dollars
NO_COPY_FOR_MOVES = Note.warning("the moves needed other copy, so the original stands.")


def with_more_trades(
    gate: Gate, kept: Sequence[Trade], search: Run, most: int | None, *, new: bool = False
) -> Held:
    """The kept trades, from whose lineup the search starts, and the best `most` that it finds."""
    found, lineup = find_trades(search, most)
    start = gate.start.layout
    found = [trade.replace(new=new, kind="repair" if search.repair else "trade") for trade in found]
    trades = as_in(lineup, [*kept, *found], start)
    limit = len(trades) if most is None else len(kept) + most
    wanted = [one for rank, one in enumerate(trades) if rank < limit or places_spots(one, start)]
    held = holding(gate, wanted)
    # A spot from the bin may need a trade that is beyond the limit.
    lost = any(places_spots(trade, start) for trade in held.dropped)
    if len(wanted) < len(trades) and (lost or held.gate.raises_make_goods(held.verdict)):
        return holding(gate, trades)
    return held


def bound(gate: Gate, verdict: Verdict, budget: Budget) -> float | None:
    """None where the log need not be the best: after a repair, or staff's own changes."""
    if gate.may_cost:
        return None
    score, bounds, plugins = verdict.score.total, [], gate.plugins
    # A veto's pins were our own guess at what would satisfy it, so the best possible is free of them.
    problem, lineup = gate.precheck.plain_problem(gate.precheck.frozen()), dict(verdict.layout.lineup)
    for plugin in plugins.implementing("bound_score"):
        try:
            found = plugins.call(
                plugin, "bound_score", problem=problem, lineup=lineup, seconds=budget.prove, budget=budget
            )
            if found is not None and not (isinstance(found, int | float) and found >= score - ROUNDING):
                raise PluginError(plugin, f"its bound {found!r:.30} is not above the result")
            bounds += [max(found, score)] if found is not None and math.isfinite(found) else []
        except PluginError as error:
            budget.notes.append(Note.warning(f"{error}."))
    return min(bounds, default=None)


def _recopying(gate: Gate, verdict: Verdict) -> Recopying:
    placed = gate.log.with_lineup(verdict.layout.lineup)
    return Recopying(gate.precheck, gate.plugins, gate.holds, verdict, placed)


def propose(
    held: Held,
    budget: Budget,
    *,
    frozen: dict[str, str] | None = None,
    rotating: bool = True,
    bounded: bool = True,
    last_trade: int = 0,
) -> Proposal:
    """The trades that hold, with the copy that they have. With `rotating`, the other spots' is rotated."""
    gate, verdict, trades = held.gate, held.verdict, held.trades
    stage = _recopying(gate, verdict)
    seen = {spot: copy for trade in trades for spot, copy in trade.copies.items()}
    read = {item for trade in trades if trade.number for item in trade.slots}
    settled = [spot for spot in gate.log.spot_by_id if spot in read or not rotating]
    placed, result = stage.placed, stage.rotated(budget, seen, settled, rotating=rotating)
    if result is None:
        budget.notes.append(NO_COPY_FOR_MOVES)
        gate, verdict, trades = gate.allowing(()), gate.start, []
        placed = result = gate.log.with_lineup(verdict.layout.lineup)
    budget.notes += passed_counts(result)
    locked = {spot: f"Locked by {who}." for spot, who in gate.holds.decisions.locked.items()}
    frozen = {**(frozen or {}), **gate.frozen(), **locked}
    precheck, original = gate.precheck, gate.precheck.verdict
    proposal = Proposal(
        original=gate.log,
        result=result,
        copy_changes=list_copy_changes(placed, result),
        before=original.score,
        after=verdict.score,
        moves=list_moves(original, verdict),
        findings=precheck.findings,
        assumptions=precheck.assumptions,
        frozen={item: reason for item, reason in frozen.items() if item in gate.log.spot_by_id},
        remaining=[one.as_finding() for one in gate.came_with(verdict)],
        blocked=blocked(verdict, gate.constraints, frozen),
        repair=gate.repair,
        bound=bound(gate, verdict, budget) if bounded else None,
        holds=gate.holds,
        notes=list(dict.fromkeys(budget.notes)),
    )
    moved = {move.item for move in proposal.moves}
    trades = listed(gate, verdict, trades, moved, proposal.new_copy, proposal.money.saved, last_trade)
    new = {item for trade in trades if trade.new for item in trade.items}
    return proposal.replace(
        trades=trades,
        last_trade=max([last_trade, *(trade.number for trade in trades)]),
        moves=[move.replace(new=True) if move.item in new else move for move in proposal.moves],
        copy_changes=[one.replace(new=one.item in new) for one in proposal.copy_changes],
    )


def optimize(
    log: Log,
    plugins: Plugins,
    budget: Budget | None = None,
    *,
    repair: bool = False,
    holds: Holds | None = None,
) -> Proposal:
    """The best verified log that the budget allows. With `repair`, the fewest moves that clear violations."""
    run = Run.of(log, plugins, budget or Budget(), holds or Holds(), repair)
    held = with_more_trades(run.gate, (), run, None if repair else most_trades(log, plugins.site))
    return propose(held, run.budget, frozen=run.frozen)


def rotate(log: Log, plugins: Plugins, budget: Budget | None = None) -> Proposal:
    """The log with its copy rotated, and no move."""
    gate = Gate.of(Precheck.of(log, plugins), plugins, Holds())
    return propose(Held(gate, gate.start, [], []), budget or Budget(), bounded=False)


def verify(proposal: Proposal, plugins: Plugins, holds: Holds | None = None) -> None:
    """Judge a stored proposal afresh, under today's rules and these holds (by default its own), or raise."""
    log, lineup = proposal.original, proposal.result.lineup
    gate = Gate.of(Precheck.of(log, plugins), plugins, holds or proposal.holds, proposal.repair)
    verdict, fault = gate.fault(lineup)
    if not fault and proposal.result != log.with_lineup(lineup).with_copy(proposal.new_copy):
        fault = "it changes more than the places of items and the copy that it lists"
    fault = fault or _recopying(gate, verdict).fault(proposal.result)
    if not fault and not gate.is_no_worse(verdict):
        fault = "it scores below the original"
    if not fault and proposal.moves and (vetoes := gate.vetoes(proposal.result)):
        fault = f"{vetoes[0].rule} vetoes it: {vetoes[0].message.rstrip('.')}"
    if fault:
        raise TrafficOptError(f"The proposal no longer passes the checker: {fault}.")
