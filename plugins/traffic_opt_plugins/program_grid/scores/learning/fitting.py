"""Fits effects to ratings, each shrunk towards 0 by as much as its family's spread calls for.

This is a mixed model with a log link, by Gauss-Newton steps and MacKay's updates of the spreads. An
airing's rating is the mean of its half hours', just as a grid is scored. Ratings of 0 need no special care.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from threadpoolctl import threadpool_limits

from traffic_opt_plugins.program_grid.scores.learning.effects import SLOPES, SPREADS, Effect

Array = NDArray[np.float64]
MOST_STEPS, SETTLED = 20, 1e-2
VARIANCE_POWER = 1.5
"""Between sampling error, which grows with the root of a rating, and swings in proportion to it."""
LEAST_SCATTER = 1e-5


@dataclass(frozen=True)
class Fit:
    estimates: Array
    covariance: Array
    spreads: Mapping[str, float]
    scatter: float
    """The variance of one airing of average rating, relative to its square."""


# With every core busy, BLAS's threads wait on each other and take ten times as long.
@threadpool_limits.wrap(1, "blas")  # type: ignore[untyped-decorator]
def fit(
    effects: Sequence[Effect],
    design: Callable[[Array], sparse.csr_array],
    shares: sparse.csr_array,
    ratings: Array,
    weights: Array,
    given: Mapping[Effect, float],
) -> Fit:
    """`design` has a row for each half hour, and `shares` makes airings of them. Ratings average 1."""
    members = {name: np.flatnonzero([one.family == name for one in effects]) for name in SPREADS}
    spreads, scatter = dict(SPREADS), 0.1
    centers = np.array([given.get(one, 0.0) for one in effects])
    estimates = centers.copy()
    for _ in range(MOST_STEPS):
        prior = np.array(
            [1e-6 if one in given else SLOPES.get(one) or spreads[one.family] for one in effects]
        )
        rows = design(estimates)
        parts = shares.multiply(np.exp(rows @ estimates)).tocsr()
        expected = parts.sum(axis=1)
        slopes = sparse.diags_array(1 / expected) @ parts @ rows
        misses, trust = ratings / expected - 1, weights * expected ** (2 - VARIANCE_POWER)
        weighted = slopes.T.multiply(trust / scatter).tocsr()
        covariance = _inverse((weighted @ slopes).toarray() + np.diag(prior**-2))
        step = covariance @ (weighted @ misses - (estimates - centers) / prior**2)
        largest = float(np.abs(rows @ step).max())
        step /= max(largest, 1.0)  # far from the answer, a whole step overshoots
        estimates = estimates + step
        learned = 1 - np.diag(covariance) / prior**2
        before = scatter
        left = trust @ (misses - slopes @ step) ** 2 / max(len(ratings) - learned.sum(), 1.0)
        scatter = max(float(left), scatter / 10, LEAST_SCATTER)
        for name, columns in members.items():  # the first guess counts as one more member
            squares = (estimates[columns] ** 2).sum() + SPREADS[name] ** 2
            spreads[name] = float(np.sqrt(squares / (learned[columns].sum() + 1)))
        if largest < SETTLED and abs(scatter / before - 1) < 10 * SETTLED:
            break
    return Fit(estimates, covariance, spreads, scatter)


def _inverse(matrix: Array) -> Array:
    lower, _ = linalg.lapack.dpotri(linalg.cholesky(matrix, lower=True), lower=True)
    return np.asarray(np.tril(lower) + np.tril(lower, -1).T)
