"""One model for the whole schedule: a Gaussian process on the square root of the audience.

A new show has no effect of its own, so it gets its slot's audience; a moved show takes its effect along.
"""

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular

from traffic_opt_plugins.forecast import effects
from traffic_opt_plugins.forecast.airings import LAG_DAYS, SLOTS, Airings, Array

MAX_ROWS = 24 * SLOTS
"""The latest airings that are used. The work grows with the cube of this."""
TARGETS_AT_ONCE = 2048
"""A year's rate card asks for 35,000 quarter hours, which together would take gigabytes."""
SPECIAL = 2.0
"""An airing counts as no further from the usual than this many standard deviations."""
ROBUST_PASSES = 2
CALIBRATION_DAYS = 28
FEW_ERRORS = 30
BLIND_ERROR = 0.25
"""Of the square root, as a share of its mean, where the history is too short to hold any day out."""


def pooled(past: Airings, values: Array, ahead: Airings) -> Array:
    past, roots = past[-MAX_ROWS:], np.sqrt(values[-MAX_ROWS:])
    if not np.isin(ahead.show[ahead.show != ""], past.show).any():
        past, ahead = past.untitled(), ahead.untitled()
    level = roots.mean(axis=0)
    likeness = effects.weekday_likeness(past, (roots / (level + 1e-12)).mean(axis=1))
    parts = effects.tables()
    own = effects.covariance(past, past, likeness, parts)
    prior = own[0, 0] + effects.NOISE**2
    np.fill_diagonal(own, prior)
    factor = cholesky(own.T, lower=True, check_finite=False)
    centred = (roots - level).astype(np.float32)
    weights, guesses, explained = _robust_weights(past, factor, centred), [], []
    for first in range(0, len(ahead), TARGETS_AT_ONCE):
        cross = effects.covariance(ahead[first : first + TARGETS_AT_ONCE], past, likeness, parts)
        guesses.append(level + cross @ weights)
        explained.append((solve_triangular(factor, cross.T, lower=True, check_finite=False) ** 2).sum(axis=0))
    guess = np.concatenate(guesses)
    doubt = np.sqrt(np.maximum(prior - np.concatenate(explained), effects.NOISE**2))
    low, high = _margins(past, factor, centred, level, guess, doubt)
    return np.asarray(np.maximum([guess, guess + low, guess + high], 0) ** 2)


def _robust_weights(past: Airings, factor: Array, centred: Array) -> Array:
    """Huber's method: what the other days cannot explain of an airing is clipped, which tames specials."""
    weights: Array = cho_solve((factor, True), centred, check_finite=False)
    days = [slice(*np.searchsorted(past.day, [day, day + 1])) for day in np.unique(past.day)]
    tamed = centred
    for _ in range(ROBUST_PASSES if len(days) > 2 else 0):
        usual = tamed - np.concatenate([_passing(past[day]) @ weights[day] for day in days])
        limit = SPECIAL * (centred - usual).std(axis=0)
        tamed = (usual + np.clip(centred - usual, -limit, limit)).astype(np.float32)
        weights = cho_solve((factor, True), tamed, check_finite=False)
    return weights


def _passing(day: Airings) -> Array:
    """The covariance within a day of the effects that end with it."""
    shared = effects.covariance(day, day, np.ones((7, 7), np.float32), effects.one_day_tables())
    return shared + effects.NOISE**2 * np.eye(len(day))


def _held_out(past: Airings, factor: Array, centred: Array) -> tuple[Array, Array, Array] | None:
    """Rows of the history, the errors of forecasting them a week ahead, and the model's doubt of each.

    The rows are in time order, so the Cholesky factor already holds the fit to every shorter history.
    """
    days = np.unique(past.day)
    lag = min(LAG_DAYS, (days[-1] - days[0]) // 2)
    if lag == 0:
        return None
    news = solve_triangular(factor, centred, lower=True, check_finite=False)
    rows, errors, doubts = [], [], []
    for day in days[days >= days[0] + max(lag, min(2 * lag - 1, days[-1] - days[0] - 1))][-CALIBRATION_DAYS:]:
        known, first, last = np.searchsorted(past.day, [day - lag + 1, day, day + 1])
        unseen = factor[first:last, known:last]
        rows.append(np.arange(first, last))
        errors.append(unseen @ news[known:last])
        doubts.append(np.sqrt((unseen**2).sum(axis=1)))
    if sum(map(len, rows)) < FEW_ERRORS:
        return None
    return np.concatenate(rows), np.concatenate(errors), np.concatenate(doubts)


def _margins(
    past: Airings, factor: Array, centred: Array, level: Array, guess: Array, doubt: Array
) -> tuple[Array, Array]:
    """From each guess down and up to its 80% interval, by the size of held-out errors at its level."""
    held_out = _held_out(past, factor, centred)
    if held_out is None:
        margin = 1.28 * BLIND_ERROR * (level + np.maximum(guess, 0)) / 2
        return -margin, margin
    rows, errors, doubts = held_out
    margin = np.empty_like(guess)
    for demo in range(len(level)):
        earlier = level[demo] + centred[rows, demo] - errors[:, demo]
        sizes = np.abs(errors[:, demo]) / doubts
        bands = np.array_split(np.argsort(earlier), min(4, len(rows) // FEW_ERRORS))
        middles = [earlier[band].mean() for band in bands]
        widths = [np.quantile(sizes[band], 0.8) for band in bands]
        margin[:, demo] = doubt * np.interp(guess[:, demo], middles, widths)
    return -margin, margin
