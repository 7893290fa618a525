"""Saaty's Analytic Hierarchy Process: priorities from pairwise comparisons."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

# The mean consistency index of random judgments, by the number of things compared.
RANDOM_INDEX = (0, 0, 0, 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.54, 1.56, 1.57, 1.59)
Pair = tuple[int, int]


class Priorities(NamedTuple):
    weights: list[float]
    """They add up to 1."""
    consistency_ratio: float
    worst: Pair
    """The comparison that is furthest from what the weights imply."""


def unlinked(count: int, comparisons: Mapping[Pair, float]) -> set[int]:
    """The things that no chain of comparisons joins to the first."""
    linked = {0}
    while more := {one for pair in comparisons if linked.intersection(pair) for one in pair} - linked:
        linked |= more
    return set(range(count)) - linked


def priorities(count: int, comparisons: Mapping[Pair, float]) -> Priorities:
    """The principal eigenvector. Pairs may be left out (Harker's method), as long as none is `unlinked`."""
    matrix = np.zeros((count, count))
    for (this, that), times in comparisons.items():
        matrix[this, that], matrix[that, this] = times, 1 / times
    np.fill_diagonal(matrix, (matrix == 0).sum(axis=1))
    values, vectors = np.linalg.eig(matrix)
    principal = int(values.real.argmax())
    weights = np.abs(vectors[:, principal].real)
    weights /= weights.sum()
    index = max(float(values[principal].real) - count, 0.0) / (count - 1)
    random = RANDOM_INDEX[min(count, len(RANDOM_INDEX) - 1)]
    worst = max(
        comparisons, key=lambda pair: abs(np.log(comparisons[pair] * weights[pair[1]] / weights[pair[0]]))
    )
    return Priorities(weights.tolist(), index / random if random else 0.0, worst)
