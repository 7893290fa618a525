"""Runs the annealer in rounds, on several threads, within the budget. A legal best is in hand throughout."""

import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import BIN, Budget, Problem
from traffic_opt_plugins.break_assignment.anneal import load, put_in_order
from traffic_opt_plugins.break_assignment.arrays import MICRO, Arrays
from traffic_opt_plugins.break_assignment.chain import Chain, Round
from traffic_opt_plugins.break_assignment.encoding import encode
from traffic_opt_plugins.break_assignment.warm_up import warm_up

TRIES_PER_CHOICE = 2000  # in one round; a longer one gains less than a second round does
START_TEMPERATURES = (0.1, 0.03, 0.1, 0.03, 1.0)  # now and then hot enough to cross any ridge
IDLE_ROUNDS = 20  # without a gain, after which a small log is taken to be solved
SHORTEST_ROUND = 0.02  # seconds


@dataclass(frozen=True)
class Found:
    lineup: dict[str, list[str]]
    score: float
    """Dollars, less the cost of the moves."""


def _read_out(problem: Problem, s: Arrays) -> Found:
    load(s, s.best_place_of.copy())
    put_in_order(s)
    ids, members = list(problem.log.item_by_id), s.members.tolist()
    slices = s.places[["members_start", "count"]].tolist()
    lineup = {
        place: [ids[item] for item in members[start : start + count]]
        for place, (start, count) in zip((*problem.log.break_by_id, BIN), slices, strict=True)
    }
    return Found(lineup, int(s.run["best_score"][0]) / MICRO)


def search(problem: Problem, budget: Budget, threads: int) -> Found:
    arrays = encode(problem)
    warm_up(arrays, budget)
    seeds = np.random.SeedSequence(budget.seed % 2**64).generate_state(threads, np.uint64)
    chains = [Chain(arrays.fork(), seed) for seed in seeds]
    leader, idle, began = chains[0], 0, time.monotonic()
    work = np.inf if budget.work is None else budget.work // threads

    def report() -> None:
        spent = time.monotonic() - began
        done = leader.tries / max(work, 1) if budget.work else spent / (spent + budget.remaining() + 1e-9)
        budget.on_progress("Moving spots", min(done, 1.0))

    with ThreadPoolExecutor(threads) as pool:
        for temperature in itertools.cycle(START_TEMPERATURES):
            tries = min(TRIES_PER_CHOICE * len(arrays.choices), work - leader.tries)
            if idle == IDLE_ROUNDS or tries <= 0 or budget.remaining() < SHORTEST_ROUND:
                break
            if not len(arrays.movable):
                break
            this_round, before = Round(int(tries), budget.remaining(), temperature, budget.stop), leader.best
            others = [pool.submit(chain.cool, this_round) for chain in chains[1:]]
            try:
                leader.cool(this_round, report)  # on the main thread, where Ctrl-C is heard
            except BaseException:
                budget.stop.set()
                raise
            for other in others:
                other.result()
            leader.combine([lineup for chain in chains for lineup in chain.lineups()] + [arrays.place_of])
            idle = 0 if leader.best > before else idle + 1
    return _read_out(problem, leader.arrays)
