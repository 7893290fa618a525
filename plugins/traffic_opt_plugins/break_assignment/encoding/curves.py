"""What several spots' impressions are worth together: `AudienceCurve`."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import SECOND, AudienceCurve
from traffic_opt_plugins.break_assignment.encoding.audiences import demos_of
from traffic_opt_plugins.break_assignment.encoding.draft import Draft
from traffic_opt_plugins.break_assignment.records import CURVE, FEED, FINE, MICRO, POINT


class Curves(NamedTuple):
    feeds: NDArray[Any]
    points: NDArray[Any]
    curves: NDArray[Any]


def _segments(curve: AudienceCurve) -> NDArray[Any]:
    impressions, dollars = np.array(curve.points, float).T
    segments = np.zeros(len(impressions) - 1, POINT)
    segments["load"], segments["worth"] = impressions[:-1] * FINE, dollars[:-1] * MICRO
    segments["slope"] = np.diff(dollars) / np.diff(impressions) * MICRO / FINE
    return segments


def encode_curves(draft: Draft) -> Curves:
    given = [curve for curve in draft.constraints(AudienceCurve) if curve.spots]
    demos = demos_of(draft)
    units = (draft.items["length"] / (30 * SECOND)).tolist()
    feeds = [
        (item, units[item], 0, 0, demos.index(curve.demo) * len(draft.places), number)
        for number, curve in enumerate(given)
        for item in draft.numbers(curve.spots)
    ]
    segments = [_segments(curve) for curve in given]
    sizes = np.array([len(one) for one in segments], int)
    curves = np.zeros(len(given), CURVE)
    curves["points_start"], curves["points_stop"] = np.cumsum(sizes) - sizes, np.cumsum(sizes)
    curves["segment"] = curves["points_start"]
    return Curves(
        draft.pack_rows("feeds", feeds, FEED),
        np.concatenate([np.zeros(0, POINT), *segments], dtype=POINT),
        curves,
    )
