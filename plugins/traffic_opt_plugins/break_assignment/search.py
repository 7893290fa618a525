"""Runs the annealer in rounds, on several threads, within the budget. A legal best is in hand throughout."""

import itertools
import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import BIN, Budget, Problem
from traffic_opt_plugins.break_assignment.anneal import load, put_in_order
from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, MICRO, Arrays
from traffic_opt_plugins.break_assignment.chain import Chain, Round
from traffic_opt_plugins.break_assignment.crossing import cross, drop_needless_moves
from traffic_opt_plugins.break_assignment.encoding import encode
from traffic_opt_plugins.break_assignment.merging import Merger
from traffic_opt_plugins.break_assignment.warm_up import warm_up

# Temperatures are shares of a spot's mean value.
START_TEMPERATURES = (0.15, 0.05, 0.15, 0.05, 1.0)  # now and then hot enough to cross any ridge
END_TEMPERATURE = 0.002
LEAST_VALUE_IN_MOVES = 2  # where moves are dear, as in a repair, the search must be warm enough to make them
PILOT_SHARE = 0.04  # of the budget, for a quick round that finds a first gain and the price of a move
TRIES_PER_CYCLE = 2  # in a round, for each three places that an item may take: narrow days want many rounds
FEWEST_TRIES, TRIES_PER_ITEM = 40_000, 4000
IDLE_ROUNDS = 20  # without a gain, after which a small log is taken to be solved
SHORTEST_ROUND = 0.02  # seconds


@dataclass(frozen=True)
class Found:
    lineup: dict[str, list[str]]
    score: float
    """Dollars, less the cost of the moves."""


def read_out(problem: Problem, s: Arrays) -> Found:
    load(s, s.best_place_of.copy())
    put_in_order(s)
    ids, members = list(problem.log.item_by_id), s.members.tolist()
    slices = s.places[["members_start", "count"]].tolist()
    lineup = {
        place: [ids[item] for item in members[start : start + count]]
        for place, (start, count) in zip((*problem.log.break_by_id, BIN), slices, strict=True)
    }
    return Found(lineup, int(s.run["best_score"][0]) / MICRO)


def _rounds(problem: Problem, budget: Budget, leader: Chain, work: float) -> Iterator[Round]:
    s = leader.arrays
    choices = (s.items["choices_stop"] - s.items["choices_start"])[s.movable].astype(np.int64)
    natural = max(TRIES_PER_CYCLE * int((choices**3).sum()), FEWEST_TRIES + TRIES_PER_ITEM * len(choices))
    values = np.abs(s.value[s.worth > -ILLEGAL])
    scale = max(
        values.sum() / max(np.count_nonzero(values), 1),
        LEAST_VALUE_IN_MOVES * problem.move_cost * MICRO,
        MICRO,
    )
    plan = itertools.chain([(0.05, PILOT_SHARE)], itertools.cycle((t, 1.0) for t in START_TEMPERATURES))
    idle = 0
    for temperature, share in plan if len(s.movable) else ():
        tries, before = min(natural, work - leader.tries), leader.best
        if idle == IDLE_ROUNDS or tries <= 0 or budget.remaining() < SHORTEST_ROUND:
            return
        seconds = share * budget.remaining()
        yield Round(
            math.ceil(share * tries), seconds, temperature * scale, END_TEMPERATURE * scale, budget.stop
        )
        idle = 0 if leader.best > before else idle + 1


def search(problem: Problem, budget: Budget, threads: int) -> Found:
    arrays = encode(problem)
    warm_up(arrays, budget)
    seeds = np.random.SeedSequence(budget.seed % 2**64).generate_state(threads, np.uint64)
    chains = [Chain(arrays.fork(), seed) for seed in seeds]
    leader, began = chains[0], time.monotonic()
    work = math.inf if budget.work is None else budget.work // threads

    def report() -> None:
        spent = time.monotonic() - began
        done = leader.tries / max(work, 1) if budget.work else spent / (spent + budget.remaining() + 1e-9)
        budget.on_progress("Moving spots", min(done, 1.0))

    merger = Merger(leader.arrays, budget)
    with ThreadPoolExecutor(threads) as pool, closing(merger):
        for this_round in _rounds(problem, budget, leader, work):
            others = [pool.submit(chain.cool, this_round) for chain in chains[1:]]
            try:
                leader.cool(this_round, report)  # on the main thread, where Ctrl-C is heard
            except BaseException:
                budget.stop.set()
                raise
            for other in others:
                other.result()
            ends = [lineup.copy() for c in chains for lineup in (c.arrays.place_of, c.arrays.best_place_of)]
            # Crossing with the original sends home every group of moves that does not pay for itself.
            cross(leader.arrays, [*ends, arrays.place_of])
            merger.collect()
            merger.offer(ends[::2] if leader.rounds > 1 else ())
    drop_needless_moves(leader.arrays)
    return read_out(problem, leader.arrays)
