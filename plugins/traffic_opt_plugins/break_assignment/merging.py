"""Asks the integer program for the best lineup that uses only placements which some round ended with.

It pays where rounds are short and many, as when spots are sold by program. A few long rounds on a day of
wide windows give a program that HiGHS does not finish, and then nothing is lost but a share of one core.
"""

from collections import deque
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment.arrays import Arrays, Numbers
from traffic_opt_plugins.break_assignment.bounds import build
from traffic_opt_plugins.break_assignment.bounds.child import Child
from traffic_opt_plugins.break_assignment.bounds.conflicts import Conflicts
from traffic_opt_plugins.break_assignment.bounds.options import Options, plain_options
from traffic_opt_plugins.break_assignment.crossing import take_from

FEWEST_LINEUPS, MOST_LINEUPS = 5, 30
LEAST_SECONDS, MOST_SECONDS = 2.0, 10.0
FEWEST_ITEMS = 30  # on a smaller log the search is done before a solver has started


class Merger:
    """Works in the background while the next rounds run. It depends on the clock, so a work limit bars it.

    It values each placement alone, so it has nothing to offer where there are audience curves, or where
    positions differ in value.
    """

    def __init__(self, arrays: Arrays, budget: Budget) -> None:
        self.arrays, self.budget = arrays, budget
        self.pool: deque[Numbers] = deque(maxlen=MOST_LINEUPS)
        self.running: tuple[Child, Options] | None = None

    @cached_property
    def _conflicts(self) -> Conflicts:
        return Conflicts(self.arrays)

    def collect(self) -> None:
        if self.running and self.running[0].exit_code is not None:
            self.close()

    def close(self) -> None:
        """End the solver, and take what gains from its answer."""
        if self.running:
            (child, options), self.running = self.running, None
            for line in child.end().get("chosen", ()):
                chosen = np.array(line.split(), np.int64)
                if np.array_equal(options.items[chosen], np.arange(len(self.arrays.items))):
                    take_from(self.arrays, options.places[chosen])

    def offer(self, lineups: Iterable[Numbers]) -> None:
        self.pool += lineups
        seconds = min(self.budget.remaining(), MOST_SECONDS)
        ripe = len(self.pool) >= FEWEST_LINEUPS and len(self.arrays.movable) >= FEWEST_ITEMS
        ripe &= not len(self.arrays.curves) and not self.arrays.run["varies"][0]
        if ripe and not self.running and self.budget.work is None and seconds >= LEAST_SECONDS:
            options = plain_options(self.arrays)
            seen = np.any(
                [
                    lineup[options.items] == options.places
                    for lineup in (*self.pool, self.arrays.best_place_of)
                ],
                axis=0,
            )
            options = Options(
                options.items[seen], options.places[seen], options.placements[seen], options.gains[seen], 0.0
            )
            self.running = Child("integer", build(self._conflicts, options), seconds), options
