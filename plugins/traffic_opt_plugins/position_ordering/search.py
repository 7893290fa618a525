"""One break's search, in turns of growing width that can stop at any time."""

from collections.abc import Sequence
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING

from traffic_opt.api import Budget
from traffic_opt_plugins.position_ordering.scoring import OVERTAKING, Scoring
from traffic_opt_plugins.position_ordering.subsets import Ceiling, best_order

if TYPE_CHECKING:
    from traffic_opt_plugins.position_ordering.relaxation import Relaxation

TINY_BREAK = 7
"""Up to so many items, the exact search is as quick as a sketch."""
SHORT_BREAK = 12
"""Up to so many items, trying every set is quicker than a ceiling, unless changes have a price."""
SKETCH_WIDTH, FIRST_WIDTH, SHORT_BREAK_WIDTH, WIDENING = 4, 64, 1024, 4
FEE_ROUNDS = 50
HALF_A_CENT = 0.005


class Search:
    """Making one does the cheap tidying. `proved`: no order earns more. `done`: no turn would help."""

    def __init__(self, scoring: Scoring, given: Sequence[str]) -> None:
        self.scoring = scoring
        self.order = tuple(range(len(given)))
        self.score = scoring.score(self.order)
        self.done = self.proved = scoring.flat and self.score == 0
        self.short = len(given) <= (TINY_BREAK if scoring.priced else SHORT_BREAK)
        self.width = SHORT_BREAK_WIDTH if self.short else FIRST_WIDTH
        self._polished: tuple[int, ...] = ()
        self._sketched = len(given) <= TINY_BREAK
        if self.done:
            return
        least_changed, least_changed_score = self.order, self.score
        self.order = tuple(scoring.number[item] for item in given)
        self.score = scoring.score(self.order)
        self._consider(least_changed)
        scoring.order_twins()
        if scoring.flat or least_changed_score == float("-inf"):
            self._sweep(SKETCH_WIDTH, None, None)
            self._sketched = True

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(self.scoring.ids[item] for item in self.order)

    @cached_property
    def _relaxation(self) -> "Relaxation | None":
        if self.short or (self.scoring.flat and self.proved):
            return None
        from traffic_opt_plugins.position_ordering.relaxation import relax

        return relax(self.scoring)

    def take_turn(self, most_width: int, budget: Budget) -> None:
        if not self._sketched:
            self._sweep(SKETCH_WIDTH, None, budget)
            self._sketched = True
            return
        relaxation = self._relaxation
        ceiling = relaxation.lower(self.score, FEE_ROUNDS, budget.remaining) if relaxation else None
        self._sweep(min(self.width, most_width), ceiling, budget)
        # Once a long break's dollars are proved, a slightly smaller change is not worth a wider search.
        self.done |= self.width >= most_width or (self.proved and not self.short)
        if not self.short and (self.done or not relaxation) and not (self.proved and self.scoring.priced):
            self._polish(budget)
        if self.done:
            del self._relaxation  # Its graph may hold megabytes.
        self.width *= WIDENING

    def _consider(self, order: tuple[int, ...]) -> None:
        if (score := self.scoring.score(order)) > self.score + OVERTAKING / 2:
            self.order, self.score = order, score

    def _sweep(self, width: int, ceiling: Ceiling | None, budget: Budget | None) -> None:
        # Orders that differ only inside a minute tie in dollars, and are too many to list in a long break.
        floor = self.score + (HALF_A_CENT if ceiling and not self.scoring.flat else OVERTAKING / 2)
        in_time = budget.remaining if budget else lambda: True
        order, self.done = best_order(self.scoring, width, floor, ceiling, in_time)
        if order:
            self._consider(order)
        lossless = self.scoring.flat and self.scoring.score(self.order, with_disturbance=False) == 0
        self.proved = self.done or lossless

    def _polish(self, budget: Budget) -> None:
        """Move one item, or swap two, while that helps."""
        while self.order != self._polished:
            self._polished = self.order
            for source, target in permutations(range(len(self.order)), 2):
                if not budget.remaining():
                    return
                order = list(self.order)
                order.insert(target, order.pop(source))
                self._consider(tuple(order))
                if source + 1 < target:
                    order = list(self.order)
                    order[source], order[target] = order[target], order[source]
                    self._consider(tuple(order))
