"""Runs the annealer in rounds, on several threads, within the budget. A legal best is in hand throughout."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import BIN, Budget, LineupInTrades, Problem
from traffic_opt_plugins.break_assignment import bounds
from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.chain import Chain, Round
from traffic_opt_plugins.break_assignment.crossing import cross, drop_needless_moves
from traffic_opt_plugins.break_assignment.encoding import encode
from traffic_opt_plugins.break_assignment.engine import load, tidy_orders
from traffic_opt_plugins.break_assignment.merging import Merger
from traffic_opt_plugins.break_assignment.records import MICRO
from traffic_opt_plugins.break_assignment.schedule import rounds

FINISHING = 1.5  # to settle, cross and read out, as a multiple of the time to encode


@dataclass(frozen=True)
class Found:
    lineup: LineupInTrades
    score: float
    """Dollars, less the cost of the moves."""


def read_out(problem: Problem, s: Arrays) -> Found:
    load(s, s.best_seating())
    tidy_orders(s)
    ids, members = list(problem.log.item_by_id), s.members.tolist()
    slices = s.places[["members_start", "count"]].tolist()
    lineup = {
        place: [ids[item] for item in members[start : start + count]]
        for place, (start, count) in zip((*problem.log.break_by_id, BIN), slices, strict=True)
    }
    trades: dict[int, list[str]] = {}
    for item in np.flatnonzero(s.trade_of).tolist():
        trades.setdefault(int(s.trade_of[item]), []).append(ids[item])
    return Found(LineupInTrades(lineup, list(trades.values())), int(s.run["score"][0]) / MICRO)


def _run_round(
    this_round: Round, chains: list[Chain], pool: ThreadPoolExecutor, report: Callable[[], None]
) -> None:
    for stage in range(this_round.stages):
        if stage:
            price = max(int(chain.run["move_price"]) for chain in chains)
            ahead = max(chains, key=lambda chain: chain.mean_score - price * chain.mean_moved)
            for chain in chains:
                chain.follow(ahead)
        shares = stage / this_round.stages, (stage + 1) / this_round.stages
        others = [pool.submit(chain.cool, this_round, *shares, lambda: None) for chain in chains[1:]]
        try:
            chains[0].cool(this_round, *shares, report)  # on the main thread, where Ctrl-C is heard
        except BaseException:
            this_round.stop.set()
            raise
        for other in others:
            other.result()


def search(problem: Problem, budget: Budget, threads: int) -> Found:
    """Call `make_ready` first."""
    began = time.monotonic()
    arrays = encode(problem)
    finishing = FINISHING * (time.monotonic() - began) + bounds.expected_seconds(arrays, budget)
    seeds = np.random.SeedSequence(budget.seed % 2**64).generate_state(threads, np.uint64)
    chains = [Chain(arrays.fork(), seed) for seed in seeds]
    leader = chains[0]
    work = math.inf if budget.work is None else budget.work // threads

    def report() -> None:
        spent = time.monotonic() - began
        done = leader.tries / max(work, 1) if budget.work else spent / (spent + budget.remaining() + 1e-9)
        budget.on_progress("Moving spots", min(done, 1.0))

    merger = Merger(leader.arrays, budget)
    with ThreadPoolExecutor(threads) as pool, closing(merger):
        for this_round in rounds(problem, budget, leader, work, finishing):
            _run_round(this_round, chains, pool, report)
            ends = [end for chain in chains for end in (chain.arrays.seating(), chain.arrays.best_seating())]
            # Crossing with the original sends home every group of moves that does not pay for itself.
            cross(leader.arrays, [*ends, arrays.home_seating()])
            merger.collect()
            merger.offer([end.places for end in ends[::2]] if leader.rounds > 1 else ())
    drop_needless_moves(leader.arrays)
    return read_out(problem, leader.arrays)
