"""What a history says of any show in any half hour, and how sure it is."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
from scipy import sparse

from traffic_opt.api import name_key
from traffic_opt_plugins.program_grid.inputs.cells import mean
from traffic_opt_plugins.program_grid.model import Show, Slot
from traffic_opt_plugins.program_grid.scores.competitors import Competition
from traffic_opt_plugins.program_grid.scores.history import Airing
from traffic_opt_plugins.program_grid.scores.learning import effects as fx
from traffic_opt_plugins.program_grid.scores.learning.effects import HALF_HOUR, Effect, Terms
from traffic_opt_plugins.program_grid.scores.learning.fitting import VARIANCE_POWER, Array, fit

HALF_LIFE_DAYS = 182
RECENT_WEEKS = 4
"""Forecasts are at the level of so many last weeks."""
MOST_EFFECTS = 1500
"""The work grows with the cube of this. Past it, the rarest effects of shows that have ended are left out."""


class RatingModel:
    def __init__(
        self,
        history: Sequence[Airing],
        competition: Competition,
        given: Mapping[Effect, float],
        wanted: Collection[str],
    ) -> None:
        """`given` effects are not learned. `wanted` holds the keys of the titles that may air."""
        self.competition = competition
        self._unit = mean(one.rating for one in history)
        marks = [one.show.facts["attractiveness"] for one in history if "attractiveness" in one.show.facts]
        self._appeal = mean(marks or [0])
        self._last = max((one.date for one in history if one.date), default=None)
        mondays = sorted({one.monday for one in history if one.monday})[-RECENT_WEEKS:]
        self._recent: Terms = [(fx.week_effect(day), 1 / len(mondays)) for day in mondays]
        halves = [
            (number, share, led, [*terms, (fx.week_effect(one.monday), float(bool(one.date)))])
            for number, one in enumerate(history)
            for share, led, terms in self._halves(one)
        ]
        numbers, shares, led, terms = zip(*halves, strict=True)
        effects = _commonest(terms, wanted)
        self._column = {effect: column for column, effect in enumerate(effects)}
        fixed = self._matrix(terms)
        aired = self._matrix([self.show_terms(one.show, one.date) for one in history])
        leaders = self._matrix([self.show_terms(one.after, one.date) if one.after else [] for one in history])
        is_led = np.array([one.after is not None for one in history])
        lead_column = sparse.csr_array(([1.0], ([0], [self._column[fx.LEAD_STRENGTH]])), (1, len(effects)))

        def design(estimates: Array) -> sparse.csr_array:
            # The lead-in's strength, and not its rating: a rainy night lifts both shows, and is no lead-in.
            strengths = (leaders @ estimates - (aired @ estimates).mean()) * is_led
            return fixed + sparse.csr_array((strengths[list(numbers)] * led)[:, None]) @ lead_column

        airings = sparse.csr_array((shares, (numbers, range(len(halves)))))
        ratings = np.array([one.rating for one in history]) / self._unit
        self.fit = fit(effects, design, airings, ratings, _weights(history), given)
        self._usual_strength = float((aired @ self.fit.estimates).mean())

    def show_terms(self, show: Show, date: dt.date | None = None) -> Terms:
        """The future goes by the last month."""
        if self._last is None:
            return fx.show_terms(show, self._appeal, None)
        days_ago = max((self._last - (date or self._last)).days, 0)
        return fx.show_terms(show, self._appeal, days_ago // (7 * RECENT_WEEKS))

    def _terms(self, show: Show, slots: Sequence[Slot], date: dt.date | None = None) -> Iterator[Terms]:
        own, title, kind = self.show_terms(show, date), name_key(show.title), name_key(show.kind)
        for slot in slots:
            alike, strength = self.competition.pressure(date or slot.day, slot.minute, kind)
            opposite = [(fx.OPPOSITE_ALIKE, alike), (fx.OPPOSITE_STRENGTH, strength)]
            yield [*fx.slot_terms(slot), *own, *fx.suit_terms(title, kind, slot), *opposite]

    def _halves(self, airing: Airing) -> Iterator[tuple[float, float, Terms]]:
        """For each half hour: its share of the airing, how much of it the lead-in reaches, and its terms."""
        slots, lengths = zip(*fx.half_hours(airing.start, airing.show.minutes), strict=True)
        alike, reach = airing.after is not None and fx.are_alike(airing.after, airing.show), HALF_HOUR
        for minutes, terms in zip(lengths, self._terms(airing.show, slots, airing.date), strict=True):
            led, reach = min(reach / minutes, 1.0), max(reach - minutes, 0)
            yield minutes / airing.show.minutes, led, [*terms, (fx.LEAD_ALIKE, led * alike)]

    def _matrix(self, rows: Sequence[Terms]) -> sparse.csr_array:
        """Effects that the history has not seen are left out."""
        columns, sizes, ends = [], [], [0]
        for terms in rows:
            for effect, size in terms:
                if size and (column := self._column.get(effect)) is not None:
                    columns.append(column)
                    sizes.append(size)
            ends.append(len(columns))
        return sparse.csr_array((sizes, columns, ends), (len(rows), len(self._column)), dtype=float)

    def _unseen(self, terms: Terms) -> Iterator[tuple[Effect, float]]:
        """With the standard deviation that each adds."""
        for effect, size in terms:
            if size and effect not in self._column:
                yield effect, size * self.fit.spreads[effect.family]

    def estimate(self, rows: Sequence[Terms]) -> tuple[Array, Array]:
        """The sum of each row's terms, and its standard error."""
        matrix = self._matrix(rows)
        variance = matrix.multiply(matrix @ self.fit.covariance).sum(axis=1)
        variance += np.array([sum(spread**2 for _, spread in self._unseen(terms)) for terms in rows])
        return matrix @ self.fit.estimates, np.sqrt(np.maximum(variance, 0))

    def effect(self, effect: Effect) -> tuple[float, float]:
        (estimate,), (error,) = self.estimate([[(effect, 1.0)]])
        return float(estimate), float(error)

    def strength(self, show: Show) -> float:
        """The logarithm of its rating over that of the average airing's show, in the same slot."""
        terms = [(self._column.get(effect), size) for effect, size in self.show_terms(show)]
        own = sum(self.fit.estimates[column] * size for column, size in terms if column is not None)
        return float(own) - self._usual_strength

    def audience(self, slots: Sequence[Slot]) -> Array:
        """The rating of an average show in each."""
        logs, _ = self.estimate([fx.slot_terms(slot) + self._recent for slot in slots])
        return np.asarray(self._unit * np.exp(logs + self._usual_strength))

    def ratings(self, show: Show, slots: Sequence[Slot]) -> tuple[Array, Array]:
        """After an average lead-in; and the standard errors of their logarithms."""
        logs, errors = self.estimate([terms + self._recent for terms in self._terms(show, slots)])
        return self._unit * np.exp(logs), errors

    def draw(self, cells: Sequence[tuple[Show, Slot]], count: int, widening: float, seed: int) -> Array:
        """Ratings that the history leaves possible: a row for each show in a half hour, a column a draw."""
        chance = np.random.default_rng(seed)
        rows = [terms + self._recent for show, slot in cells for terms in self._terms(show, [slot])]
        matrix = self._matrix(rows)
        errors = (
            matrix @ np.linalg.cholesky(self.fit.covariance) @ chance.normal(size=(len(self._column), count))
        )
        unseen: dict[Effect, Array] = {}
        for row, terms in zip(errors, rows, strict=True):
            for effect, spread in self._unseen(terms):
                row += spread * unseen.setdefault(effect, chance.normal(size=count))
        return np.asarray(self._unit * np.exp((matrix @ self.fit.estimates)[:, None] + widening * errors))

    def forecast(self, airings: Sequence[Airing]) -> tuple[Array, Array]:
        """Each airing's rating after its own lead-in, and the standard error of its logarithm."""
        halves = []
        for number, one in enumerate(airings):
            strength = self.strength(one.after) if one.after else 0.0
            for share, led, terms in self._halves(one):
                halves.append((number, share, [*terms, *self._recent, (fx.LEAD_STRENGTH, led * strength)]))
        numbers, shares, rows = zip(*halves, strict=True)
        logs, errors = self.estimate(rows)
        ratings, error = (np.bincount(numbers, one * shares).astype(float) for one in (np.exp(logs), errors))
        return self._unit * ratings, error

    def noise(self, rating: float) -> float:
        """The variance of one airing around its forecast, relative to the forecast's square."""
        return float(self.fit.scatter * (rating / self._unit) ** (VARIANCE_POWER - 2))


def _commonest(rows: Sequence[Terms], wanted: Collection[str]) -> list[Effect]:
    counts = Counter(effect for terms in rows for effect, size in terms if size and effect not in fx.SLOPES)

    def has_ended(effect: Effect) -> bool:
        title = effect.member[0] if isinstance(effect.member, tuple) else effect.member
        return effect.family.startswith("show") and title not in wanted

    ranked = sorted(counts, key=lambda effect: (has_ended(effect), -counts[effect]))
    return [*fx.SLOPES, *ranked[:MOST_EFFECTS]]


def _weights(history: Sequence[Airing]) -> Array:
    """Old airings count less, and so do those of a few minutes."""
    last = max((one.date for one in history if one.date), default=dt.date.min)
    ages = np.array([(last - one.date).days if one.date else 0 for one in history])
    lengths = np.array([min(one.show.minutes / HALF_HOUR, 1.0) for one in history])
    return np.asarray(0.5 ** (ages / HALF_LIFE_DAYS) * lengths)
