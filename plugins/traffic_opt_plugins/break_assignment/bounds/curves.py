"""Replaces each audience curve by a straight line that is nowhere below it, so that any bound stays true."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import Arrays, owners
from traffic_opt_plugins.break_assignment.bounds.options import Floats, Options, options_of
from traffic_opt_plugins.break_assignment.bounds.seats import Seats
from traffic_opt_plugins.break_assignment.records import FINE, MICRO

SLOPE_STEP = 0.7


class Lines:
    """Slopes are priced along with the breaks, so that each curve gets about the load that has its slope."""

    def __init__(self, s: Arrays, options: Options, seats: Seats) -> None:
        self._count, self._first = len(s.curves), s.curves["points_start"]
        self._curve_of = np.repeat(np.arange(self._count), s.curves["points_stop"] - self._first)
        # The segments, in impressions and dollars.
        self._starts = s.points["load"] / FINE
        self._worths = s.points["worth"] / MICRO
        self._steepness = s.points["slope"] * FINE / MICRO

        self._feed, self._option = options_of(s, owners(s.items, "feeds"))
        self._option_count = len(options.items)
        self._fed = s.feeds["curve"][self._feed].astype(np.intp)
        demos = s.feeds["audiences"][self._feed]
        self._impressions = (
            s.feeds["units"][self._feed] * s.audiences[demos + options.places[self._option]] / FINE
        )

        self._seat, feed = seats.entries("feeds")
        self._seat_count = len(seats.option)
        self._seat_fed = s.feeds["curve"][feed].astype(np.intp)
        demos = s.feeds["audiences"][feed]
        at_the_mean = s.feeds["units"][feed] * s.audiences[demos + seats.places[self._seat]] / FINE
        self._edges = at_the_mean * seats.lifts(self._seat, demos)

        at_home = (options.places == s.items["home"][options.items])[self._option]
        self.slopes = nothing = np.zeros(self._count)
        self.slopes = self._balancing_slopes(
            np.bincount(self._fed, at_home * self._impressions, self._count), nothing
        )

    def option_gains(self) -> Floats:
        gains = np.bincount(self._option, self.slopes[self._fed] * self._impressions, self._option_count)
        return np.asarray(gains, float)

    def seat_gains(self) -> Floats:
        return np.asarray(
            np.bincount(self._seat, self.slopes[self._seat_fed] * self._edges, self._seat_count), float
        )

    def height(self) -> float:
        """A slope is between its curve's first and last, so the lowest line that will do meets a point."""
        heights = self._worths - self.slopes[self._curve_of] * self._starts
        return float(np.maximum.reduceat(heights, self._first).sum())

    def reprice(self, shares: Floats, seat_shares: Floats, softness: float) -> None:
        weighted = shares[self._option] * self._impressions
        loads = np.bincount(self._fed, weighted, self._count)
        loads += np.bincount(self._seat_fed, seat_shares[self._seat] * self._edges, self._count)
        # The variance of a load, if the items chose by these shares, says how fast it follows its slope.
        usual = np.bincount(self._feed, weighted)[self._feed]
        variances = np.bincount(self._fed, weighted * (self._impressions - usual), self._count).clip(0)
        self.slopes += SLOPE_STEP * (self._balancing_slopes(loads, variances / softness) - self.slopes)

    def _balancing_slopes(self, loads: NDArray[Any], response: Floats) -> Floats:
        """Where each curve's own slope meets a load that rises by `response` for each dollar of slope."""
        at = self._curve_of
        # The slope at which the load would reach each segment's start, and its end.
        needed = self.slopes[at] + (self._starts - loads[at]) / (response[at] + 1e-9)
        ending = np.append(needed[1:], np.inf)
        ending[self._first - 1] = np.inf
        return np.maximum.reduceat(np.minimum(self._steepness, ending), self._first)
