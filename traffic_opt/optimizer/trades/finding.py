"""Has the search find trades: once for the whole day, and again in place of any that came out entangled."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from traffic_opt.model import Lineup
from traffic_opt.model.problem import Budget
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.run import Run
from traffic_opt.optimizer.trades.closing import slots_of
from traffic_opt.optimizer.trades.splitting import Changes, split

FURTHER_SEARCHES = 2
KEPT_BACK = 0.04  # of the time, for sorting the changes into trades
KEPT_FOR_FURTHER = 0.12  # likewise, for the further searches
FURTHER_WORK = 0.25  # of the first search's
LEAST_SECONDS = 0.3  # that a further search is worth starting in
GOOD_ENOUGH = 0.7
"""Trades that stand alone are preferred to entangled ones if they gain this share as much."""


def _gain(trades: Iterable[Changes]) -> float:
    return sum(change.gain for trade in trades for change in trade)


def _placed(trades: Iterable[Changes]) -> set[str]:
    return {item for trade in trades for change in trade if change.from_bin for item in change.slots}


def _further(budget: Budget) -> Budget:
    work = budget.work and max(int(FURTHER_WORK * budget.work), 1)
    return replace(budget, work=work, seed=budget.seed + 1, notes=[])


def _found(run: Run, most: int | None, searches: int) -> tuple[list[Changes], Lineup]:
    budget, further = run.budget, bool(searches and run.most_changes)
    kept_back = (KEPT_BACK + further * KEPT_FOR_FURTHER) * min(budget.remaining(), budget.seconds)
    budget.reserve += kept_back
    try:
        target = run.best()
    finally:
        budget.reserve -= kept_back
    if target.layout.lineup == run.log.lineup:
        return [], run.log.lineup
    parts = split(run, target, most)
    if parts.entangled and further and run.seconds_left() > LEAST_SECONDS:
        base, fault = run.fault(parts.with_free)
        if not fault:
            fixed = [item for trade in parts.free for item in slots_of(trade)]
            room = most and max(most - len(parts.free), 1)
            more, lineup = _found(run.going_on(base, fixed, _further(budget)), room, searches - 1)
            if _gain(more) >= GOOD_ENOUGH * _gain(parts.entangled) and _placed(more) >= _placed(
                parts.entangled
            ):
                return parts.free + more, lineup
    return parts.free + parts.entangled, parts.with_all


def find_trades(run: Run, most: int | None) -> tuple[list[Trade], Lineup]:
    """The most gainful first, with the lineup that they all make. `most` only keeps them from being split."""
    found, lineup = _found(run, most, FURTHER_SEARCHES)
    ranked: Sequence[Changes] = sorted(found, key=lambda trade: (not _placed([trade]), -_gain([trade])))
    return [Trade(slots=slots_of(trade)) for trade in ranked], lineup
