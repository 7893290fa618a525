"""Cosgun's model (13)-(22), with the square root of the chance constraint made linear.

With M, S and V the sums of the chosen breaks' means, deviations and variances, and T = sqrt(V), a client is
served if M - z * |(sqrt(rho) S, sqrt(1 - rho) T)| >= 1. The norm is convex, so its tangents are outer cuts.
The root is concave, so its chords lie below it. Cuts and chords together exclude no plan that serves the
client, which makes the optimum a bound. What the program proposes is always checked against the true root.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from traffic_opt.api import LinearProgram, LinearSolution
from traffic_opt_plugins.sales_plans.uncertain.requests import Airtime, Floats, Mask, Request

Indexes = NDArray[np.intp]
_CUTS = 17
"""Over a quarter circle, these understate the deviation by 0.12% at most."""


@dataclass(frozen=True)
class Root:
    """How one client's square root is drawn."""

    knots: Sequence[float]
    """Rising values of V. V stays between the ends, and chords join the knots."""
    touch: float = 0
    """If set, the tangent at this V replaces the chords. That steers well, but gives no bound."""
    margin: float = 0
    """Added to the target, to leave room for rounding."""


def most_variance(request: Request) -> float:
    return float(np.sort(request.sd[request.allowed] ** 2)[::-1][: request.units].sum())


class ChanceModel:
    def __init__(self, airtime: Airtime, requests: Sequence[Request], roots: Mapping[int, Root]) -> None:
        self.linear, self._requests, self._breaks = LinearProgram(), requests, len(airtime.seconds)
        self._columns = {r.key: self._variables(r.cost[r.allowed], 1, whole=True) for r in requests}
        self._shared: list[tuple[Indexes, Mask, Floats, Mapping[int, float]]] = []
        for request in requests:
            declined = self._variables([] if request.declined is None else [request.declined], 1, whole=True)
            self._counts(request, declined)
            self._service(request, roots[request.key], declined)
        self._share({request.key: request.seconds for request in requests}, airtime.seconds)  # (18)
        for group in airtime.rival_groups:
            self._share(dict.fromkeys(group, 1), np.ones(self._breaks))  # (20)

    def _variables(self, costs: ArrayLike, high: float = math.inf, *, whole: bool = False) -> Indexes:
        added = self.linear.add_variables(np.asarray(costs, float).tolist(), high=high, whole=whole)
        return np.arange(added.start, added.stop)

    def _row(self, columns: ArrayLike, weights: ArrayLike, low: float, high: float = math.inf) -> int:
        """One weight stands for all. Columns go in order, since the order sways which optimum is found."""
        indexes, factors = np.broadcast_arrays(columns, np.asarray(weights, float))
        kept = np.argsort(indexes)
        kept = kept[factors[kept] != 0]
        terms = dict(zip(indexes[kept].tolist(), factors[kept].tolist(), strict=True))
        return self.linear.add_row(terms, low, high)

    def _counts(self, request: Request, declined: Indexes) -> None:
        """`declined` holds one variable or none. At 1, it stands in for all the units that are asked for."""
        chosen = np.append(self._columns[request.key], declined)

        def weights(counted: ArrayLike, units: float) -> Floats:
            return np.append(counted, [units] * len(declined))

        if request.units is not None:
            each = np.ones(int(request.allowed.sum()))
            self._row(chosen, weights(each, request.units), request.units, request.units)  # (19)
        goals = zip(request.goal_breaks, request.goal_units, request.goal_penalty, strict=True)
        for counted, units, penalty in goals:  # (15) and (16)
            columns = np.append(chosen, self._variables([penalty, penalty]))
            self._row(columns, np.append(weights(counted[request.allowed], units), [1, -1]), units, units)

    def _excess(self, request: Request, root: Root, scale: float, sums: Sequence[int]) -> None:
        """PG of (25). Each row has a deviation that is never too small, so the bound stays true."""
        columns, z = [*self._variables([request.excess]), *sums], request.z * scale
        together, apart = math.sqrt(request.correlation), math.sqrt(1 - request.correlation)
        self._row(columns, [1, -1, z, 0], -1)
        for knot in filter(None, [root.touch, *root.knots] if apart else []):
            height = math.sqrt(knot) / scale
            self._row(columns, [1, -1, z * together, z * apart / height / 2], -1 - z * apart * height / 2)

    def _service(self, request: Request, root: Root, declined: Indexes) -> None:
        sd = request.sd[request.allowed]
        # Deviations are counted in typical breaks, or variances would drown in the solver's tolerance.
        scale = float(sd.mean()) if sd.any() else 1.0
        mean, sd_sum, variance, rooted = self._variables(np.zeros(4))
        parts = (mean, request.mean[request.allowed]), (sd_sum, sd / scale), (variance, (sd / scale) ** 2)
        for total, weights in parts:
            self._row(np.append(self._columns[request.key], total), np.append(weights, -1), 0, 0)
        together, apart = math.sqrt(request.correlation), math.sqrt(1 - request.correlation)
        angles = np.linspace(0, math.pi / 2, _CUTS) if together and apart else [math.atan2(apart, together)]
        short = self._variables([] if request.shortfall is None else [request.shortfall])  # NG of (25)
        excuses = [*short, *declined]
        for angle in angles:
            slopes = np.round([together * math.cos(angle), apart * math.sin(angle)], 12)
            factors = [1, *(-request.z * scale * slopes), *[1] * len(excuses)]
            self._row([mean, sd_sum, rooted, *excuses], factors, 1 + root.margin)
        if request.excess:
            self._excess(request, root, scale, [mean, sd_sum, variance])
        if not apart:
            return
        if root.touch:
            touched = math.sqrt(root.touch) / scale
            self._row([rooted, variance], [1, -0.5 / touched], touched / 2)
            return
        self._chords(np.sqrt(root.knots) / scale, int(variance), int(rooted))
        if request.units:  # Cauchy-Schwarz
            self._row([rooted, sd_sum], [math.sqrt(request.units), -1], 0)

    def _chords(self, heights: Floats, variance: int, rooted: int) -> None:
        """V lies under exactly one chord, and T on or above that chord."""
        left, right = heights[:-1], heights[1:]
        picked = self._variables(np.zeros(len(left)), 1, whole=True)
        along = self._variables(np.zeros(len(left)), 1)
        self._row(picked, 1, 1, 1)
        for pair in zip(picked, along, strict=True):
            self._row(pair, [1, -1], 0)
        self._row([variance, *picked, *along], [-1, *left**2, *(right**2 - left**2)], 0, 0)
        self._row([rooted, *picked, *along], [1, *-left, *(a - b for a, b in pairwise(heights))], 0)

    def _share(self, takes: Mapping[int, float], room: Floats) -> None:
        users = [request for request in self._requests if request.key in takes]
        contested = sum((takes[r.key] * r.allowed for r in users), np.zeros(self._breaks)) > room
        terms: dict[int, dict[int, float]] = {brk: {} for brk in np.flatnonzero(contested).tolist()}
        for request in users:
            breaks = np.flatnonzero(contested & request.allowed).tolist()
            columns = self._columns[request.key][contested[request.allowed]].tolist()
            for brk, column in zip(breaks, columns, strict=True):
                terms[brk][column] = takes[request.key]
        rows = [self.linear.add_row(terms[brk], high=room[brk]) for brk in terms]
        self._shared.append((np.array(rows, np.intp), contested, room[contested], takes))

    def solve_relaxation(self) -> LinearSolution:
        return self.linear.solve_relaxation(parameters="use_dual_simplex: true, use_preprocessing: false")

    def solve(self, seconds: float, gap: float, seed: int) -> LinearSolution:
        parameters = (
            f"limits/gap = {gap}\nrandomization/randomseedshift = {seed % 2**30}\nmisc/catchctrlc = FALSE\n"
            "presolving/maxrestarts = 0\npropagating/probing/maxprerounds = 0\nseparating/maxroundsroot = 5"
        )
        return self.linear.solve(seconds, parameters=parameters)

    def exclude(self, request: Request, chosen: Mask) -> None:
        """Cut off exactly this choice of breaks."""
        signs = np.where(chosen[request.allowed], -1, 1)
        self._row(self._columns[request.key], signs, 1 - int(chosen.sum()))

    def shares(self, request: Request, values: Floats) -> Floats:
        """How much of a unit the client has in each break."""
        shares = np.zeros(self._breaks)
        shares[request.allowed] = values[self._columns[request.key]]
        return shares

    def prices(self, duals: Floats) -> tuple[dict[int, Floats], float]:
        """What a unit in each break costs the other clients, and the worth of all airtime at those prices."""
        prices, worth = {request.key: np.zeros(self._breaks) for request in self._requests}, 0.0
        for rows, contested, room, takes in self._shared:
            price = np.maximum(-duals[rows], 0)
            worth += float(price @ room)
            for key in takes.keys() & prices.keys():
                prices[key][contested] += takes[key] * price
        return prices, worth
