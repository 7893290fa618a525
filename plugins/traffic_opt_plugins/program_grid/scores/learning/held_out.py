"""Tests the model on weeks that it has not seen, and above all on the changes that were made in them."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from traffic_opt.api import name_key
from traffic_opt_plugins.program_grid.inputs.cells import mean
from traffic_opt_plugins.program_grid.model import Show, Slot, Week
from traffic_opt_plugins.program_grid.scores.history import Airing
from traffic_opt_plugins.program_grid.scores.learning.effects import HALF_HOUR, SATURDAY, half_hours
from traffic_opt_plugins.program_grid.scores.learning.rating_model import RECENT_WEEKS, RatingModel

FEWEST_WEEKS, MOST_HELD, ROUNDS = 4, 12, 3
FEWEST_AIRINGS, FEWEST_CHANGES = 6, 5
TRUST_SPREAD = 0.5
RANGE_ERRORS = 1.645
"""A range of so many standard errors each way should hold nine times in ten."""


class Trial(NamedTuple):
    """One show at one time, over the weeks of one round."""

    airings: int
    miss: float
    slot_miss: float
    """That of the simple rule that a slot draws what it drew lately."""
    rating: float
    surprise: float
    """In standard errors."""
    changed: bool
    """Another show had the slot when the model was fitted."""
    debut: bool
    """The show had never aired, so the model knew only its type."""
    forecast: float
    came: float
    """Its rating, less what lifted or lowered the whole round."""
    yardsticks: tuple[float, float]
    """The forecasts for the show that it replaced, and for an average show, in the same slot."""


@dataclass(frozen=True)
class HeldOut:
    weeks: int
    trials: Sequence[Trial]

    @property
    def changes(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.changed and not trial.debut]

    @property
    def widening(self) -> float:
        """What standard errors must be multiplied by for nine ranges in ten to have held."""
        trials = self.changes if len(self.changes) >= FEWEST_CHANGES else self.trials
        return max(float(np.quantile([abs(one.surprise) for one in trials], 0.9)) / RANGE_ERRORS, 1.0)

    def _slope(self, yardstick: int) -> tuple[float, float]:
        """Of what came on what was foreseen, each over the yardstick; and its variance."""
        weights = np.array([one.airings for one in self.changes])
        foreseen = np.array([one.forecast - one.yardsticks[yardstick] for one in self.changes])
        came = np.array([one.came - one.yardsticks[yardstick] for one in self.changes])
        size = float(weights @ foreseen**2) or 1.0
        slope = float(weights @ (foreseen * came)) / size
        return slope, float(((weights * foreseen * (came - slope * foreseen)) ** 2).sum()) / size**2

    @cached_property
    def _borne_out(self) -> tuple[float, float] | None:
        """By the worse yardstick. Against the show replaced, even false strengths come half true."""
        return min(self._slope(0), self._slope(1)) if len(self.changes) >= FEWEST_CHANGES else None

    @property
    def came_true(self) -> float | None:
        """How much came of the differences that were foreseen for shows in a new slot."""
        return None if self._borne_out is None else self._borne_out[0]

    @property
    def trust(self) -> float:
        """`came_true`, from 0 to 1, and nearer to 1 the less the changes can tell."""
        share, variance = self._borne_out or (1.0, 0.0)
        return min(max(1 + (share - 1) * TRUST_SPREAD**2 / (TRUST_SPREAD**2 + variance), 0.0), 1.0)


def errors_pct(trials: Sequence[Trial]) -> tuple[float, float]:
    """The model's absolute error and the simple rule's, in percent of the ratings."""
    total = sum(one.airings * one.rating for one in trials) or 1.0
    return 100 * sum(one.miss for one in trials) / total, 100 * sum(one.slot_miss for one in trials) / total


def _middle(airing: Airing) -> Slot:
    minute = airing.start.minute + (airing.show.minutes - 1) // 2
    return Slot(airing.start.day, minute - minute % HALF_HOUR)


def _trials(model: RatingModel, past: Sequence[Airing], held: Sequence[Airing]) -> Iterator[Trial]:
    before: dict[Slot, list[Airing]] = defaultdict(list)
    for airing in past:
        for slot, minutes in half_hours(airing.start, airing.show.minutes):
            if 2 * minutes >= HALF_HOUR:
                before[slot].append(airing)
    held = [one for one in held if _middle(one) in before]
    if not held:
        return
    lately = [before[_middle(one)][-RECENT_WEEKS:] for one in held]
    unchanged = [
        replace(one, show=replace(last.show, minutes=one.show.minutes))
        for one, (*_, last) in zip(held, lately, strict=True)
    ]
    actual = np.array([one.rating for one in held])
    simple = np.array([mean(one.rating for one in earlier) for earlier in lately])
    (forecast, errors), (otherwise, _) = model.forecast(held), model.forecast(unchanged)
    nameless = [replace(one, show=Show("", one.show.minutes)) for one in held]
    average = model.forecast(nameless)[0] / math.exp(model.strength(nameless[0].show))
    level = actual.sum() / forecast.sum() or 1.0  # a holiday lifts any grid alike, so it is no surprise
    groups: dict[tuple[str, bool, int, bool], list[int]] = defaultdict(list)
    for number, (one, old) in enumerate(zip(held, unchanged, strict=True)):
        title = name_key(one.show.title)
        changed = title != name_key(old.show.title)
        groups[title, one.start.day >= SATURDAY, _middle(one).minute, changed].append(number)
    known = {name_key(one.show.title) for one in past}
    for (title, *_, changed), rows in groups.items():
        expected, got = float(forecast[rows].mean()), float(actual[rows].mean() / level)
        error = math.sqrt(errors[rows].mean() ** 2 + model.noise(expected) / len(rows))
        yield Trial(
            airings=len(rows),
            miss=float(np.abs(actual - forecast)[rows].sum()),
            slot_miss=float(np.abs(actual - simple)[rows].sum()),
            rating=float(actual[rows].mean()),
            surprise=math.log(max(got / expected, 0.1)) / error,
            changed=changed,
            debut=title not in known,
            forecast=expected,
            came=got,
            yardsticks=(float(otherwise[rows].mean()), float(average[rows].mean())),
        )


def hold_out(
    history: Sequence[Airing], week: Week, learn: Callable[[Sequence[Airing]], RatingModel]
) -> HeldOut | None:
    """The last third of the weeks, in rounds that each learn from all that came before. None if too few."""
    dated = [(one.monday, one) for one in history if one.monday]
    mondays: list[dt.date] = sorted({monday for monday, _ in dated})
    if len(mondays) < FEWEST_WEEKS:
        return None
    held = mondays[-min(len(mondays) // 3, MOST_HELD) :]
    hours = {half for slot in week.slots for half, _ in half_hours(slot, week.slot_minutes)}
    size = math.ceil(len(held) / ROUNDS)
    trials: list[Trial] = []
    for first in range(0, len(held), size):
        weeks = held[first : first + size]
        past = [one for monday, one in dated if monday < weeks[0]]
        tested = [one for monday, one in dated if monday in weeks and _middle(one) in hours]
        if tested and len(past) >= FEWEST_AIRINGS and any(one.rating for one in past):
            trials += _trials(learn(past), past, tested)
    return HeldOut(len(held), trials) if trials else None
