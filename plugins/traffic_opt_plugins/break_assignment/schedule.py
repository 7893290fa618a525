"""How hot and how long each round of annealing is."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from traffic_opt.api import Budget, Problem
from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, MICRO
from traffic_opt_plugins.break_assignment.chain import Chain, Round

# Temperatures are shares of a spot's mean value.
START_TEMPERATURES: tuple[float, ...] = (
    0.15,
    0.05,
    0.15,
    0.05,
    1.0,
)  # now and then hot enough to cross any ridge
PILOT_TEMPERATURE = 0.05
END_TEMPERATURE = 0.002
# On audience curves a move gains only the difference of two slopes. A hot search scatters spots for nothing,
# and with ragged lengths few of them find their way home.
CURVE_TEMPERATURES = (0.017, 0.03, 0.017, 0.06)
CURVE_TRIES_PER_STAGE = 40_000
LEAST_VALUE_IN_MOVES = 2  # where moves are dear, as in a repair, the search must be warm enough to make them
PILOT_SHARE = 0.04  # of the budget, for a quick round that finds a first gain and the price of a move
TRIES_PER_CYCLE = 2  # in a round, for each three places that an item may take: narrow days want many rounds
FEWEST_TRIES, TRIES_PER_ITEM = 40_000, 4000
LONG_ROUND = 40_000_000  # tries; chains then follow each other, as there will be few rounds to cross
LONG_LOG = 2000  # movable items; its days are better crossed one by one
TRIES_PER_STAGE, MOST_STAGES = 250_000, 48
TRIES_PER_SECOND = 3_000_000  # roughly; it only sizes the stages
IDLE_ROUNDS = 20  # without a gain, after which a small log is taken to be solved
SHORTEST_ROUND = 0.02  # seconds


def rounds(problem: Problem, budget: Budget, leader: Chain, work: float, finishing: float) -> Iterator[Round]:
    """Until the work or the time is spent, less the seconds for `finishing`, or nothing is gained."""
    s = leader.arrays
    choices = (s.items["choices_stop"] - s.items["choices_start"])[s.movable].astype(np.int64)
    natural = max(TRIES_PER_CYCLE * int((choices**3).sum()), FEWEST_TRIES + TRIES_PER_ITEM * len(choices))
    in_stages = natural >= LONG_ROUND and len(choices) < LONG_LOG
    values = np.abs(s.value[s.worth > -ILLEGAL])
    mean_value = values.sum() / max(np.count_nonzero(values), 1)
    scale = max(mean_value, LEAST_VALUE_IN_MOVES * problem.move_cost * MICRO, MICRO)
    pilot, starts, per_stage = PILOT_TEMPERATURE, START_TEMPERATURES, TRIES_PER_STAGE
    if len(s.curves):
        pilot, starts, per_stage = CURVE_TEMPERATURES[0], CURVE_TEMPERATURES, CURVE_TRIES_PER_STAGE
        in_stages = len(choices) < LONG_LOG
    plan = itertools.chain([(pilot, PILOT_SHARE)], itertools.cycle((t, 1.0) for t in starts))
    idle = 0
    for temperature, share in plan if len(choices) else ():
        # With little time, a late gain is better than none: finishing never takes more than half.
        left = max(budget.remaining() - finishing, budget.remaining() / 2 if leader.rounds < 2 else 0)
        tries, before = math.ceil(share * min(natural, work - leader.tries)), leader.best
        if idle == IDLE_ROUNDS or tries <= 0 or left < SHORTEST_ROUND:
            return
        expected = min(tries, share * left * TRIES_PER_SECOND)
        stages = max(min(int(expected / per_stage), MOST_STAGES), 1) if in_stages else 1
        yield Round(tries, share * left, temperature * scale, END_TEMPERATURE * scale, budget.stop, stages)
        idle = 0 if leader.best > before else idle + 1
