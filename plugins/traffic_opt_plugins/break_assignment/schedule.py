"""How hot and how long each round of annealing is."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import Budget, Problem
from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.chain import Chain, Round
from traffic_opt_plugins.break_assignment.records import ILLEGAL, MICRO


@dataclass(frozen=True)
class Cooling:
    """How one shape of log is best annealed. Temperatures are shares of a spot's mean value."""

    pilot: float
    starts: tuple[float, ...]
    """Of the rounds after the pilot, in turn. Now and then one is hot enough to cross any ridge."""
    end: float = 0.002
    lenient_share: float = 0.6
    steady_share: float = 0.6
    """Heat alone moves many spots. Pricing those out would hold back the moves that pay."""
    tries_per_stage: int = 250_000
    long_round: int = 40_000_000
    """Tries, from which chains follow each other, as there will be few rounds to cross."""


REGULAR = Cooling(0.05, (0.15, 0.05, 0.15, 0.05, 1.0))
# Where few trades come out to the second, the log sets while it is still warm. Cooling further is wasted, and
# spots that are over the move limit by then never find their way home.
RAGGED = Cooling(0.05, (0.12, 0.12, 0.06, 0.5), end=0.012, lenient_share=0.9, steady_share=0.0)
# Long breaks give many ways to trade, and the last gains are in the order, which sets late.
BY_POSITION = Cooling(0.05, (0.15, 0.3, 0.3, 0.08, 1.0), end=0.005)
# On audience curves a move gains only the difference of two slopes. A hot search scatters spots for nothing,
# and with ragged lengths few of them find their way home.
ON_CURVES = Cooling(0.017, (0.017, 0.03, 0.017, 0.06), tries_per_stage=40_000, long_round=0)

LEAST_VALUE_IN_MOVES = 2  # where moves are expensive, as in a repair, the search must be warm enough for them
PILOT_SHARE = 0.04  # of the budget, for a quick round that finds a first gain and the price of a move
TRIES_PER_CYCLE = 2  # in a round, for each three places that an item may take: narrow days want many rounds
FEWEST_TRIES, TRIES_PER_ITEM = 40_000, 4000
TRIES_PER_ITEM_BY_POSITION = 20_000
LONG_LOG = 2000  # movable items; its days are better crossed one by one
MOST_STAGES = 48
TRIES_PER_SECOND = 3_000_000  # roughly; it only sizes the stages
IDLE_ROUNDS = 20  # without a gain, after which a small log is taken to be solved
LEAST_SECONDS_PER_ITEM = 1e-4
SHORTEST_ROUND = 0.02  # seconds


def _cooling_for(s: Arrays) -> Cooling:
    if len(s.curves):
        return ON_CURVES
    if s.run["varies"][0]:
        return BY_POSITION
    return RAGGED if s.run["exchange_percent"][0] == 100 else REGULAR


def _natural_tries(s: Arrays, cooling: Cooling) -> int:
    """The length of a round beyond which a fresh one gains more."""
    choices = (s.items["choices_stop"] - s.items["choices_start"])[s.movable].astype(np.int64)
    per_item = TRIES_PER_ITEM_BY_POSITION if cooling is BY_POSITION else TRIES_PER_ITEM
    return max(TRIES_PER_CYCLE * int((choices**3).sum()), FEWEST_TRIES + per_item * len(choices))


def _scale(problem: Problem, s: Arrays) -> float:
    values = np.abs(s.value[s.worth > -ILLEGAL])
    mean_value = values.sum() / max(np.count_nonzero(values), 1)
    return float(max(mean_value, LEAST_VALUE_IN_MOVES * problem.move_cost * MICRO, MICRO))


def rounds(problem: Problem, budget: Budget, leader: Chain, work: float, finishing: float) -> Iterator[Round]:
    """Until the work or the time is spent, less the seconds for `finishing`, or nothing is gained."""
    s = leader.arrays
    cooling = _cooling_for(s)
    natural = _natural_tries(s, cooling)
    scale = _scale(problem, s)
    in_stages = natural >= cooling.long_round and len(s.movable) < LONG_LOG
    plan = itertools.chain([(cooling.pilot, PILOT_SHARE)], itertools.cycle((t, 1.0) for t in cooling.starts))
    idle = 0
    for temperature, share in plan if len(s.movable) else ():
        left = budget.remaining() - finishing
        if leader.rounds < 2 and not budget.stop.is_set():  # a late gain is better than none
            left = max(left, budget.remaining() / 2, LEAST_SECONDS_PER_ITEM * len(s.movable))
        tries = math.ceil(share * min(natural, work - leader.tries))
        if idle == IDLE_ROUNDS or tries <= 0 or left < SHORTEST_ROUND:
            return
        expected = min(tries, share * left * TRIES_PER_SECOND)
        stages = max(min(int(expected / cooling.tries_per_stage), MOST_STAGES), 1) if in_stages else 1
        before = leader.best
        yield Round(
            tries,
            share * left,
            temperature * scale,
            cooling.end * scale,
            budget.stop,
            stages,
            # The pilot keeps to the limit, and so finds the price of a move.
            lenient_share=cooling.lenient_share if leader.rounds else 0.0,
            steady_share=cooling.steady_share if leader.rounds else 0.0,
        )
        idle = 0 if leader.best > before else idle + 1
