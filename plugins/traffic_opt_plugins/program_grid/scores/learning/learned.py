"""A case's scores from its history, and the range of any gain that they promise."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from traffic_opt.api import InputError, name_key
from traffic_opt_plugins.program_grid.checking import lead_in_total, score
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES
from traffic_opt_plugins.program_grid.inputs.settings import Settings
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Scores, Show, Slot
from traffic_opt_plugins.program_grid.scores.competitors import Competition
from traffic_opt_plugins.program_grid.scores.history import Airing
from traffic_opt_plugins.program_grid.scores.learning import effects as fx
from traffic_opt_plugins.program_grid.scores.learning.effects import HALF_HOUR, SATURDAY, half_hours
from traffic_opt_plugins.program_grid.scores.learning.held_out import FEWEST_AIRINGS, hold_out
from traffic_opt_plugins.program_grid.scores.learning.rating_model import RatingModel

DRAWS = 2000
CLEAR_ERRORS = 2.0
"""A lead-in effect nearer to 0 than so many standard errors may be chance, and is left out."""
SAME_START_MINUTES = 10
LEAD_EFFECTS = (fx.LEAD_STRENGTH, fx.LEAD_ALIKE)


class Learned:
    def __init__(
        self,
        file: Path,
        case: Case,
        history: Sequence[Airing],
        competition: Competition,
        settings: Settings,
        lead_ins: Mapping[tuple[str, str], float],
    ) -> None:
        """If there are `lead_ins`, they are used, and none is learned."""
        if len(history) < FEWEST_AIRINGS:
            raise InputError(file, None, f"{len(history)} airings are too few to learn from. Add more weeks.")
        if not any(one.rating for one in history):
            raise InputError(file, None, "it has no rating above 0, so nothing can be learned from it")
        self.case, self.history, self.caution = case, history, settings.caution
        self.lead_ins = lead_ins
        self.given = dict.fromkeys(LEAD_EFFECTS if lead_ins else (), 0.0)
        if settings.competition is not None:
            self.given[fx.OPPOSITE_ALIKE] = math.log(1 - settings.competition / 100)
        titles = {name_key(show.title) for show in case.shows}
        self.held_out = hold_out(
            history, case.week, lambda past: RatingModel(past, competition, self.given, titles)
        )
        self.widening = self.held_out.widening if self.held_out else 1.0
        self.trust = self.held_out.trust if self.held_out else 1.0
        self.model = RatingModel(history, competition, self.given, titles)
        self.lead_effects = [] if lead_ins else list(filter(self.is_clear, LEAD_EFFECTS))
        unclear = {one: 0.0 for one in LEAD_EFFECTS if one not in (*self.lead_effects, *self.given)}
        if self.model.effect(fx.OPPOSITE_STRENGTH)[0] > 0:  # strong shows gather where the viewers are
            unclear[fx.OPPOSITE_STRENGTH] = 0.0
        if unclear:
            self.model = RatingModel(history, competition, self.given | unclear, titles)

    def is_clear(self, effect: fx.Effect) -> bool:
        estimate, error = self.model.effect(effect)
        return abs(estimate) > CLEAR_ERRORS * error * self.widening

    @cached_property
    def scores(self) -> Scores:
        week = self.case.week
        halves = sorted({half for slot in week.slots for half, _ in half_hours(slot, week.slot_minutes)})
        covered = {
            minutes: {start: list(half_hours(start, minutes)) for start in week.starts(minutes)}
            for minutes in {show.minutes for show in self.case.shows}
        }
        forecasts = {show.name: self.model.ratings(show, halves) for show in self.case.shows}
        holder = {
            half: self.case.show[name]
            for name, start in self.case.today
            for half, _ in half_hours(start, self.case.show[name].minutes)
        }
        now = np.array(
            [forecasts[holder[h].name][0][at] if h in holder else 0 for at, h in enumerate(halves)]
        )
        values = {}
        for show in self.case.shows:
            ratings, errors = forecasts[show.name]
            believed = np.where(now, now + self.trust * (ratings - now), ratings)
            # The search picks whatever chance has flattered, so what is new counts below its estimate.
            is_new = np.array([half not in holder or holder[half].title != show.title for half in halves])
            counted = believed * np.exp(-self.caution * self.widening * errors * is_new)
            rating = dict(zip(halves, counted.tolist(), strict=True))
            for start, parts in covered[show.minutes].items():
                placed = Placement(show.name, start)
                own = sum(rating[half] * minutes for half, minutes in parts) / HALF_HOUR
                values[placed] = own + self._handed_on(placed)
        if self.lead_ins:
            return Scores(values, self.lead_ins)
        return Scores(values, self._flows(), lead_in_scale=self._audience)

    @cached_property
    def _audience(self) -> dict[Slot, float]:
        slots = self.case.week.slots
        return dict(zip(slots, self.model.audience(slots).tolist(), strict=True))

    @cached_property
    def _lifts(self) -> dict[str, float]:
        """What each show adds to the half hour after it, as a share of an average show's rating there."""
        size = self.model.effect(fx.LEAD_STRENGTH)[0] if fx.LEAD_STRENGTH in self.lead_effects else 0.0
        return {
            show.name: self.trust * math.expm1(size * self.model.strength(show)) for show in self.case.shows
        }

    def _handed_on(self, placed: Placement) -> float:
        """It counts for the earlier show, whichever follows, so the search needs no column for each pair."""
        return self._lifts[placed.show] * self._audience.get(self.case.end(placed), 0.0)

    def _flows(self) -> dict[tuple[str, str], float]:
        """What the first half hour of a show gains after one of its own type."""
        if fx.LEAD_ALIKE not in self.lead_effects:
            return {}
        lift, shows = self.trust * math.expm1(self.model.effect(fx.LEAD_ALIKE)[0]), self.case.shows
        sizes = {
            one.name: math.exp(self.model.strength(one)) * min(one.minutes / HALF_HOUR, 1) for one in shows
        }
        return {
            (earlier.name, later.name): lift * sizes[later.name]
            for earlier in shows
            for later in shows
            if fx.are_alike(earlier, later) and (earlier != later or self.case.most_airings(later.name) > 1)
        }

    @cached_property
    def _starts(self) -> Counter[tuple[str, bool, int]]:
        return Counter(
            (name_key(one.show.title), one.start.day >= SATURDAY, one.start.minute % DAY_MINUTES)
            for one in self.history
        )

    def times_aired(self, placed: Placement) -> int:
        """At this start: on any weekday for a weekday, and on either day for the weekend."""
        title, (day, minute) = name_key(self.case.show[placed.show].title), placed.start
        near = range(minute - SAME_START_MINUTES, minute + SAME_START_MINUTES + 1)
        return sum(self._starts[title, day >= SATURDAY, one % DAY_MINUTES] for one in near)

    def gain_range(self, scores: Scores, grid: Grid, seed: int) -> tuple[float, float]:
        """The gain over today's grid, by any objective made from these ratings: nine times in ten."""
        case = self.case
        changed = sorted(set(grid).symmetric_difference(case.today))
        counted = score(case, scores, grid) - score(case, scores, case.today)
        if not changed:
            return counted, counted
        lead_in = lead_in_total(case, scores, grid) - lead_in_total(case, scores, case.today)
        cells: list[tuple[Show, Slot]] = []
        worth, costs = [], 0.0
        for placed in changed:
            show, sign = case.show[placed.show], 1 if placed in grid else -1
            cost = scores.costs.get(placed.show, 0.0)
            per_point = sign * (scores.values[placed] + cost) / self.scores.values[placed]
            costs += sign * cost
            lead_in += per_point * self._handed_on(placed)
            for half, minutes in half_hours(placed.start, show.minutes):
                cells.append((show, half))
                worth.append(per_point * minutes / HALF_HOUR)
        doubts = [abs(error / size) for size, error in map(self.model.effect, self.lead_effects)]
        lead_ins = np.random.default_rng(seed + 1).normal(1, max(doubts, default=0) * self.widening, DRAWS)
        own = np.array(worth) @ self.model.draw(cells, DRAWS, self.widening, seed)
        low, middle, high = np.quantile(own + lead_in * lead_ins - costs, [0.05, 0.5, 0.95]).tolist()
        # The model's range, stretched down by whatever the held-out weeks and caution have taken off.
        return low - max(middle - counted, 0.0), max(high, counted)
