"""Replaces each audience curve by a straight line that is nowhere below it, so that any bound stays true."""

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import AudienceCurve, Problem
from traffic_opt_plugins.break_assignment.arrays import FINE, MICRO, Arrays, owners
from traffic_opt_plugins.break_assignment.bounds.options import Options, plain_options
from traffic_opt_plugins.break_assignment.bounds.quick_bound import Relaxation, softnesses
from traffic_opt_plugins.break_assignment.encoding import encode

Floats = NDArray[np.float64]
STEPS = 40
SLOPE_STEP = 0.7


class _Curves:
    """The curves' segments, in dollars and impressions, and what each placement feeds them."""

    def __init__(self, arrays: Arrays, options: Options) -> None:
        records, curves, points = arrays.items, arrays.curves, arrays.points
        self.count, self.first = len(curves), curves["points_start"]
        self.curve_of = np.repeat(np.arange(self.count), curves["points_stop"] - self.first)
        self.starts, self.slopes = points["load"] / FINE, points["slope"] * FINE / MICRO
        fed_by = records[owners(records, "feeds")]
        sizes = fed_by["choices_stop"] - fed_by["choices_start"]
        self.option = np.concatenate(
            [np.arange(*ends) for ends in fed_by[["choices_start", "choices_stop"]].tolist()]
        )
        feeds = np.repeat(arrays.feeds, sizes)
        self.fed = feeds["curve"]
        audiences = arrays.audiences[feeds["audiences"] + options.places[self.option]]
        self.impressions = feeds["units"] * audiences / FINE
        self.item = options.items[self.option]

    def loads(self, shares: Floats) -> Floats:
        return np.asarray(np.bincount(self.fed, shares[self.option] * self.impressions, self.count), float)

    def variances(self, shares: Floats) -> Floats:
        """Of each curve's load, if the items chose their places at random by these shares."""
        weighted = shares[self.option] * self.impressions
        usual = np.bincount(self.item, weighted)[self.item]
        return np.asarray(
            np.bincount(self.fed, weighted * (self.impressions - usual), self.count), float
        ).clip(0)

    def balancing_slopes(self, slopes: Floats, loads: Floats, response: Floats) -> Floats:
        """Where each curve's own slope meets a load that rises by `response` for each dollar of slope."""
        at = self.curve_of
        needed = slopes[at] + (self.starts - loads[at]) / (response[at] + 1e-9)
        needed[self.first] = -np.inf
        ending = np.append(needed[1:], np.inf)
        ending[self.first - 1] = np.inf
        return np.maximum.reduceat(np.minimum(self.slopes, ending), self.first)


def _good_slopes(arrays: Arrays) -> Floats:
    """Slopes are priced along with the breaks, so that each curve gets about the load that has its slope."""
    options = plain_options(arrays)
    curves, relaxation = _Curves(arrays, options), Relaxation(arrays, options)
    at_home = (options.places == arrays.items["home"][options.items]).astype(float)
    slopes = curves.balancing_slopes(np.zeros(curves.count), curves.loads(at_home), np.zeros(curves.count))
    for softness in softnesses(options, STEPS):
        lines = np.bincount(curves.option, slopes[curves.fed] * curves.impressions, len(options.gains))
        _, shares = relaxation.step(options.gains + lines, softness)
        aim = curves.balancing_slopes(slopes, curves.loads(shares), curves.variances(shares) / softness)
        slopes += SLOPE_STEP * (aim - slopes)
    return slopes


def straightened(problem: Problem) -> tuple[Problem, float]:
    """A problem with no curve, and dollars that make its score at least the first one's for any lineup."""
    curves = [one for one in problem.constraints if isinstance(one, AudienceCurve) and one.spots]
    if not curves:
        return problem, 0.0
    slopes = dict(zip(curves, _good_slopes(encode(problem)).tolist(), strict=True))
    # Each slope is between its curve's first and last, so the line that is just high enough meets a point.
    heights = (
        max(dollars - slope * load for load, dollars in curve.points) for curve, slope in slopes.items()
    )
    return problem.with_slopes(slopes), sum(heights)
