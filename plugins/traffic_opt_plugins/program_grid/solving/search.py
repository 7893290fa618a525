"""The best grid: the fullest, as dead air is never a choice; then the best score; then nearest to today's."""

import math
import random
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from traffic_opt_plugins.program_grid.checking import empty_slots, faults, in_order, score
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Scores
from traffic_opt_plugins.program_grid.solving.conflicts import find_conflict
from traffic_opt_plugins.program_grid.solving.formulation import Formulation, candidates, most_filled
from traffic_opt_plugins.program_grid.solving.lead_in import add_lead_ins
from traffic_opt_plugins.program_grid.solving.neighbourhoods import neighbourhood
from traffic_opt_plugins.program_grid.solving.zero_one import BestChoice, maximize

LARGEST_GAIN = 1000.0
"""Scores are scaled to this, so that dollars and rating points meet the solver's tolerances alike."""
STAYING = 1e-3
"""Earned for keeping today's day, and again for its time: a millionth of the largest, to settle ties."""
MOST_PAIR_COLUMNS = 60_000
MOST_PAIRS_BY_PLACEMENTS = 250_000_000
"""Past either, the relaxation with pair columns outlasts a usual time limit."""


class OutOfTime(Exception):
    """No grid was found in time, and none was shown impossible."""


@dataclass(frozen=True)
class Solution:
    grid: Grid
    score: float
    bound: float | None
    """No grid as full scores more. None if time ran out before any bound was known."""
    optimal: bool
    seconds: float


def best_grid(
    case: Case, scores: Scores, time_limit: float, seed: int = 0, known: Sequence[Grid] = ()
) -> Solution:
    """Never worse than today's grid or a `known` one, if that keeps the restrictions and is as full."""
    began = time.monotonic()
    search = _Search(case, scores, began + time_limit, seed)
    grid, bound, optimal = search.run([grid for grid in (case.today, *known) if not faults(case, grid)])
    if broken := faults(case, grid):
        raise AssertionError(f"The solver's grid fails its check: {'; '.join(broken)}")
    value = score(case, scores, grid)
    bound = value if optimal else max(bound, value)
    return Solution(
        in_order(grid), value, bound if bound < math.inf else None, optimal, time.monotonic() - began
    )


class _Search:
    def __init__(self, case: Case, scores: Scores, deadline: float, seed: int) -> None:
        self.case, self.scores, self.deadline, self.seed = case, scores, deadline, seed
        self.placements = candidates(case)
        self.today = set(case.today)
        self.days = {(show, start.day) for show, start in case.today}
        sizes = [abs(scores.values[placed]) for placed in self.placements]
        self.scale = LARGEST_GAIN / (max([*sizes, *map(abs, scores.lead_ins.values())], default=0) or 1)

    def run(self, valid: list[Grid]) -> tuple[Grid, float, bool]:
        """The grid, a bound, and whether it is proved best."""
        filled, fullest = most_filled(self.case, self.placements), True
        grid, choice = self._best(filled, valid)
        if choice.infeasible:
            full, fullest = self._fullest()
            filled = self._filled(full)
            grid, choice = self._best(filled, [*valid, full])
        if grid is None:
            raise OutOfTime
        return grid, choice.bound / self.scale, choice.proved and fullest

    def _filled(self, grid: Grid) -> int:
        return len(self.case.week.slots) - len(empty_slots(self.case, grid))

    def _staying(self, placed: Placement) -> float:
        return STAYING * (((placed.show, placed.start.day) in self.days) + (placed in self.today))

    def _worth(self, grid: Grid) -> float:
        return score(self.case, self.scores, grid) * self.scale + sum(map(self._staying, grid))

    def _gains(self, placements: Iterable[Placement]) -> dict[Placement, float]:
        return {p: self.scores.values[p] * self.scale + self._staying(p) for p in placements}

    def _share(self, part: float) -> float:
        """The deadline for a step that may take this part of the time left."""
        return self.deadline - (1 - part) * (self.deadline - time.monotonic())

    def _fullest(self) -> tuple[Grid, bool]:
        step = self.case.week.slot_minutes
        form = Formulation(self.case, {p: self.case.show[p.show].minutes // step for p in self.placements})
        choice = maximize(form.model, self._share(0.5), self.seed)
        if choice.infeasible:
            raise find_conflict(self.case, self.deadline)
        if choice.chosen is None:
            raise OutOfTime
        return form.grid(choice.chosen), choice.bound < choice.value + 0.99

    def _best(self, filled: int, valid: list[Grid]) -> tuple[Grid | None, BestChoice]:
        start = max((grid for grid in valid if self._filled(grid) >= filled), key=self._worth, default=None)
        pairs = len(self.scores.lead_ins) * len(self.case.week.slots)
        if pairs <= MOST_PAIR_COLUMNS and pairs * len(self.placements) <= MOST_PAIRS_BY_PLACEMENTS:
            return self._solve(self._exact(self.placements, filled), start, self.deadline)
        grid, choice = self._solve(self._hopeful(filled), start, self._share(0.5))
        if grid is None:
            return None, choice
        grid = self._improve(max(grid, start or grid, key=self._worth), filled, choice.bound)
        return grid, BestChoice(value=self._worth(grid), bound=choice.bound)

    def _solve(
        self, form: Formulation, start: Grid | None, deadline: float
    ) -> tuple[Grid | None, BestChoice]:
        choice = maximize(form.model, deadline, self.seed, None if start is None else form.chosen(start))
        return None if choice.chosen is None else form.grid(choice.chosen), choice

    def _exact(self, placements: Iterable[Placement], filled: int) -> Formulation:
        form = Formulation(self.case, self._gains(placements), filled)
        if self.scores.lead_ins:
            add_lead_ins(form, self.scores, self.scale)
        return form

    def _hopeful(self, filled: int) -> Formulation:
        """Gives each show its best possible lead-in, which bounds the score with no pair columns."""
        leaders: dict[str, list[tuple[float, str]]] = {show.name: [(0.0, "")] for show in self.case.shows}
        for (earlier, later), effect in self.scores.lead_ins.items():
            leaders[later].append((effect, earlier))
        best = {show: max(effects)[0] for show, effects in leaders.items()}
        step, week = self.case.week.slot_minutes, self.case.week
        led = {slot for slot in week.slots if week.fits(slot.after(-step), step)}
        gains = self._gains(self.placements)
        for placed in gains:
            if placed.start in led:
                gains[placed] += (
                    best[placed.show] * self.scores.lead_in_scale.get(placed.start, 1) * self.scale
                )
        return Formulation(self.case, gains, filled)

    def _improve(self, grid: Grid, filled: int, bound: float) -> Grid:
        """Lays a few stretches of the week out again at a time, with exact lead-in."""
        rng, allowed = random.Random(self.seed), set(self.placements)
        while (
            time.monotonic() < self.deadline and not BestChoice(value=self._worth(grid), bound=bound).proved
        ):
            placements = [placed for placed in neighbourhood(self.case, grid, rng) if placed in allowed]
            found, _ = self._solve(self._exact(placements, filled), grid, self._share(0.2))
            grid = max(grid, found or grid, key=self._worth)
        return grid
