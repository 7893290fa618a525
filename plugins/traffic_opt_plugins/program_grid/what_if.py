"""Questions about the best grid: other objectives, the price of each restriction, and noisy ratings."""

import random
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from traffic_opt_plugins.program_grid.checking import empty_slots, score
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Scores
from traffic_opt_plugins.program_grid.solving import Solution, best_grid, under

NOISE_PCT = (2, 5, 10)
DRAWS, SOLVED_DRAWS = 1000, 10
LEAST_SECONDS = 1.0


@dataclass(frozen=True)
class WhatIf:
    """Each question shares one time limit among the grids that it solves."""

    case: Case
    objectives: Mapping[str, Scores]
    best: Solution
    time_limit: float
    seed: int

    @property
    def scores(self) -> Scores:
        return self.objectives[self.case.objective]

    def _solve(self, case: Case, scores: Scores, among: int) -> Solution:
        seconds = max(self.time_limit / among, LEAST_SECONDS)
        return best_grid(case, scores, seconds, self.seed, known=[self.best.grid])

    def compare(self) -> list[dict[str, Any]]:
        """Reddy's Table 4: the best grid for each objective, scored by all of them."""
        grids: list[tuple[str, Grid, bool | None]] = (
            [("today", self.case.today, None)] if self.case.today else []
        )
        if self.case.edited is not None:
            grids.append(("edited", self.case.edited, None))
        for name, scores in self.objectives.items():
            chosen = name == self.case.objective
            found = self.best if chosen else self._solve(self.case, scores, len(self.objectives) - 1)
            grids.append((f"best for {name}", found.grid, found.optimal))
        return [
            {
                "grid": label,
                "scores": {name: score(self.case, scores, grid) for name, scores in self.objectives.items()},
                "optimal": optimal,
            }
            for label, grid, optimal in grids
        ]

    def prices(self) -> list[dict[str, Any]]:
        """Reddy's Table 3: what lifting each restriction would gain, dearest first; then lifting them all."""
        rules = self.case.restrictions
        names = list(dict.fromkeys(rule.name for rule in rules))
        lifts = [(name, [rule for rule in rules if rule.name != name]) for name in names]
        if len(names) > 1:
            lifts.append(("All of them", []))
        empty = len(empty_slots(self.case, self.best.grid))
        prices: list[dict[str, Any]] = []
        for name, rest in lifts:
            found = self._solve(under(self.case, rest), self.scores, len(lifts))
            prices.append(
                {
                    "restriction": name,
                    "best_without": found.score,
                    "price": found.score - self.best.score,
                    "more_slots_filled": empty - len(empty_slots(self.case, found.grid)),
                    "optimal": found.optimal and self.best.optimal,
                }
            )
        return sorted(prices[: len(names)], key=lambda line: -round(line["price"], 9)) + prices[len(names) :]

    def noise(self) -> list[dict[str, Any]]:
        """After Reddy's section 5. The edited grid is tested too, if there is one."""
        grids = {"best": self.best.grid} | ({} if self.case.edited is None else {"edited": self.case.edited})
        rng, lines = random.Random(self.seed), []
        for pct in NOISE_PCT:
            weeks = [self._noisy(pct, rng) for _ in range(SOLVED_DRAWS)]
            misled = [self._solve(self.case, week, SOLVED_DRAWS * len(NOISE_PCT)) for week in weeks]
            loss = self.best.score - statistics.fmean(score(self.case, self.scores, m.grid) for m in misled)
            for label, grid in grids.items():
                gains = self._gains(grid, pct, rng)
                lines.append(
                    {
                        "grid": label,
                        "noise_pct": pct,
                        "mean_gain": statistics.fmean(gains),
                        "low_gain": gains[DRAWS // 20],
                        "high_gain": gains[-1 - DRAWS // 20],
                        "beats_today_pct": 100 * sum(gain > 1e-9 for gain in gains) / DRAWS,
                        "planning_loss": loss,
                        "optimal": all(found.optimal for found in misled),
                    }
                )
        return lines

    def _error(self, placed: Placement, pct: float, rng: random.Random) -> float:
        """Ratings move what an airing brings in, and not what it costs."""
        gross = self.scores.values.get(placed, 0.0) + self.scores.costs.get(placed.show, 0.0)
        return gross * rng.gauss(0, pct / 100)

    def _noisy(self, pct: float, rng: random.Random) -> Scores:
        values = {
            placed: value + self._error(placed, pct, rng) for placed, value in self.scores.values.items()
        }
        return replace(self.scores, values=values)

    def _gains(self, grid: Grid, pct: float, rng: random.Random) -> list[float]:
        """Over today's grid, in rising order. An airing that is in both grids has the same error in both."""
        gain = score(self.case, self.scores, grid) - score(self.case, self.scores, self.case.today)
        changed = sorted(set(grid).symmetric_difference(self.case.today))
        # Errors are symmetric about 0, so those of today's airings need no minus sign.
        return sorted(gain + sum(self._error(placed, pct, rng) for placed in changed) for _ in range(DRAWS))
