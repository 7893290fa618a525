"""A Lagrangian ceiling for long breaks.

Let an item air any number of times, for a fee each time, and ordering is a longest path through the points
(items aired, spots aired, offset). Any fees give a ceiling; subgradient steps seek the lowest.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.position_ordering.scoring import Scoring
from traffic_opt_plugins.position_ordering.subsets import Ceiling

MOST_STEPS = 1_000_000
"""Bounds the memory of one break's graph."""


def relax(scoring: Scoring) -> "Relaxation | None":
    """None if the lengths are so uneven that the graph would be too large."""
    items = range(len(scoring.ids))
    by_position = np.array(
        [[scoring.gain_by_position(item, spots) for item in items] for spots in range(scoring.spot_count + 1)]
    )
    stride = 2 * scoring.total_length + 1 if (by_position != by_position[0]).any() else 0
    moves = np.array(scoring.lengths, dtype=np.int64) + stride * np.array(scoring.paid, dtype=np.int64)
    points = [np.zeros(1, dtype=np.int64)]
    for move in moves:
        moved = [layer + move for layer in points]
        points = [points[0], *map(np.union1d, points[1:], moved), moved[-1]]
        if sum(map(len, points)) * len(items) > MOST_STEPS:
            return None
    return Relaxation(scoring, points, moves, stride, by_position)


class Relaxation:
    def __init__(
        self,
        scoring: Scoring,
        points: list[NDArray[np.int64]],
        moves: NDArray[np.int64],
        stride: int,
        by_position: NDArray[np.float64],
    ) -> None:
        self.points, self.stride = points, stride
        span, items = 2 * scoring.total_length + 1, range(len(moves))
        offsets = np.unique(np.concatenate(points) % span)
        by_time = np.array([[scoring.gain_by_time(item, at) for item in items] for at in offsets.tolist()])
        self.targets, self.gains = [], []
        for here, there in pairwise(points):
            reached = here[:, None] + moves
            target = np.searchsorted(there, reached).clip(max=len(there) - 1)
            gain = by_position[here // span] + by_time[np.searchsorted(offsets, here % span)]
            self.targets.append(target)
            self.gains.append(np.where(there[target] == reached, gain, -np.inf))
        self.fees, self.lowest, self.pace = np.zeros(len(moves)), np.inf, 1.0

    def _ahead(self, fees: NDArray[np.float64]) -> list[NDArray[np.float64]]:
        ahead = [np.zeros(1)]
        for target, gain in zip(self.targets[::-1], self.gains[::-1], strict=True):
            onward = ahead[0].take(target)
            onward += gain
            onward -= fees
            ahead.insert(0, onward.max(axis=1))
        return ahead

    def _airings(self, fees: NDArray[np.float64], ahead: list[NDArray[np.float64]]) -> NDArray[np.float64]:
        """How often the longest path airs each item."""
        airings, point = np.zeros(len(fees)), 0
        for target, gain, onward in zip(self.targets, self.gains, ahead[1:], strict=True):
            item = (gain[point] - fees + onward[target[point]]).argmax()
            airings[item] += 1
            point = target[point, item]
        return airings

    def lower(self, known: float, rounds: int, in_time: Callable[[], object]) -> Ceiling:
        """Improve the fees, aiming at the score of the best known order."""
        fees, direction, stalled = self.fees, np.zeros(len(self.fees)), 0
        for _ in range(rounds):
            ahead = self._ahead(fees)
            height = ahead[0][0] + fees.sum()
            if height < self.lowest:
                self.fees, self.lowest, stalled = fees, height, 0
            elif (stalled := stalled + 1) % 6 == 0:
                self.pace *= 0.7
            excess = self._airings(fees, ahead) - 1
            direction = excess + 0.7 * direction  # Momentum damps the zigzag of plain subgradient steps.
            if not (0 < height - known < np.inf and excess.any() and direction.any() and in_time()):
                break
            fees = fees + direction * (self.pace * (height - known) / (direction @ direction))
        layers = zip(self.points, self._ahead(self.fees), strict=True)
        tables = [dict(zip(points.tolist(), most.tolist(), strict=True)) for points, most in layers]
        return Ceiling(self.fees.tolist(), tables, self.stride)
