"""What several spots' impressions are worth together: `AudienceCurve`."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import SECOND, AudienceCurve, Log
from traffic_opt_plugins.break_assignment.arrays import CURVE, FEED, FINE, MICRO, POINT
from traffic_opt_plugins.break_assignment.encoding.draft import Draft


class Curves(NamedTuple):
    feeds: NDArray[Any]
    audiences: NDArray[np.float64]
    points: NDArray[Any]
    curves: NDArray[Any]


def _edge_of_positions(log: Log, curve: AudienceCurve) -> float:
    """What the original's positions add to the breaks' mean audiences, which are all that the search sees."""
    edge = 0.0
    for spot in (log.spot_by_id[item] for item in curve.spots if item in log.spot_by_id):
        if (brk := log.break_by_id.get(log.place_of[spot.id])) and curve.demo in brk.audience:
            at_the_mean = brk.audience[curve.demo] * spot.length / (30 * SECOND)
            edge += (log.impressions(spot.id, curve.demo) or 0.0) - at_the_mean
    return edge


def _segments(curve: AudienceCurve) -> NDArray[Any]:
    impressions, dollars = np.array(curve.points, float).T
    segments = np.zeros(len(impressions) - 1, POINT)
    segments["load"], segments["worth"] = impressions[:-1] * FINE, dollars[:-1] * MICRO
    segments["slope"] = np.diff(dollars) / np.diff(impressions) * MICRO / FINE
    return segments


def encode_curves(draft: Draft) -> Curves:
    log, given = draft.problem.log, [curve for curve in draft.constraints(AudienceCurve) if curve.spots]
    demos = sorted({curve.demo for curve in given})
    audiences = [[*(brk.audience.get(demo, 0.0) for brk in log.breaks), 0.0] for demo in demos]
    units = (draft.items["length"] / (30 * SECOND)).tolist()
    feeds = [
        (item, units[item], demos.index(curve.demo) * len(draft.places), number)
        for number, curve in enumerate(given)
        for item in draft.numbers(curve.spots)
    ]
    segments = [_segments(curve) for curve in given]
    sizes = np.array([len(one) for one in segments], int)
    curves = np.zeros(len(given), CURVE)
    curves["points_start"], curves["points_stop"] = np.cumsum(sizes) - sizes, np.cumsum(sizes)
    curves["unplaced"] = [round(_edge_of_positions(log, curve) * FINE) for curve in given]
    return Curves(
        draft.pack_rows("feeds", feeds, FEED),
        np.array(audiences, float).ravel() * FINE,
        np.concatenate([np.zeros(0, POINT), *segments], dtype=POINT),
        curves,
    )
