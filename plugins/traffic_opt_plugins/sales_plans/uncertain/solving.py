"""The cheapest plan that serves a given set of clients, and a bound on its cost."""

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from traffic_opt_plugins.sales_plans.uncertain.chance_model import ChanceModel, Root, most_variance
from traffic_opt_plugins.sales_plans.uncertain.exchange import improve_all, round_shares
from traffic_opt_plugins.sales_plans.uncertain.requests import (
    Airtime,
    Floats,
    Mask,
    Plan,
    Request,
    total_cost,
)

GOOD_GAP = 0.01
TINY = 60
"""With no more pairs of a client and a break than this, the search goes on to the optimum."""
_ROUNDS = 5
_FIRST_MARGIN = 0.002
_MOST_SPLITS = 10
_CLOSE_CHORD = 3e-4


class Search:
    def __init__(self, airtime: Airtime, requests: Sequence[Request], seed: int) -> None:
        self.airtime, self.requests, self.seed = airtime, requests, seed
        self.plan: Plan | None = None
        self.cost, self.bound = math.inf, 0.0
        self.tiny = sum(int(request.allowed.sum()) for request in requests) <= TINY
        self._gap = 1e-7 if self.tiny else GOOD_GAP
        self._prices = {request.key: np.zeros(len(airtime.seconds)) for request in requests}
        self._worth = 0.0

    @property
    def impossible(self) -> bool:
        return self.plan is None and self.bound == math.inf

    @property
    def settled(self) -> bool:
        return self.bound >= self.cost * (1 - self._gap)

    def find(self, deadline: float) -> "Search":
        """Some plan, or proof that there is none. The rounding is done even after the deadline."""
        self._round()
        if self.plan is None:
            self._bound_by_client()
            self._branch(deadline, any_plan=True)
        return self

    def finish(self, deadline: float) -> None:
        self._bound_by_client()
        self._branch(deadline, any_plan=False)

    def offer(self, start: Plan) -> list[Request]:
        """Repair a plan and keep it if it is the best. Gives the clients that stay short."""
        plan = improve_all(self.airtime, self.requests, start, self._prices, self.seed)
        for one in (start, plan):  # exchanges at the prices can spoil a good start
            short = [request for request in self.requests if not request.served_by(one[request.key])]
            if not short and (cost := total_cost(self.requests, one)) < self.cost:
                self.plan, self.cost = one, cost
        return short

    def _round(self) -> None:
        """Chords first, for a bound; then tangents at the last answer, with margins for those left short."""
        roots = {request.key: Root([0, most_variance(request)]) for request in self.requests}
        exact = all(request.correlation == 1 for request in self.requests)
        for turn in range(_ROUNDS):
            model = ChanceModel(self.airtime, self.requests, roots)
            answer = model.solve_relaxation()
            if turn == 0:
                self.bound = max(answer.bound, 0)
            if answer.values is None or answer.duals is None:
                return
            shares = {request.key: model.shares(request, answer.values) for request in self.requests}
            for request in self.requests:
                variance = float(request.sd**2 @ shares[request.key])
                roots[request.key] = replace(roots[request.key], touch=max(variance, 0))
            if turn <= 1:
                self._prices, self._worth = model.prices(answer.duals)
            short = self.offer(round_shares(self.airtime, self.requests, shares))
            if self.plan is not None and (turn > 0 or exact or self.settled):
                return
            for request in short if turn > 0 or exact else ():
                root = roots[request.key]
                roots[request.key] = replace(root, margin=3 * root.margin or _FIRST_MARGIN)

    def _bound_by_client(self) -> None:
        """Lagrange: with a price on shared airtime, each client's problem stands alone."""
        if not self.settled:
            alone = (_least_cost(self.airtime, r, self._prices[r.key]) for r in self.requests)
            self.bound = max(self.bound, sum(alone) - self._worth)

    def _branch(self, deadline: float, *, any_plan: bool) -> None:
        """Solve in whole units. An answer that fails the true root is cut off, and becomes a knot.

        So does one whose audience has a price, which the chords may have understated.
        """
        knots = {request.key: self._first_knots(request) for request in self.requests}
        failed: list[tuple[Request, Mask]] = []
        while not (self.settled or (any_plan and self.plan)) and time.monotonic() < deadline - 0.05:
            model = ChanceModel(self.airtime, self.requests, {k: Root(sorted(v)) for k, v in knots.items()})
            for request, chosen in failed:
                model.exclude(request, chosen)
            seconds = max(deadline - time.monotonic(), 0.01)
            answer = model.solve(seconds, 1 if any_plan else self._gap / 2, self.seed)
            self.bound = max(self.bound, answer.bound)
            if answer.values is None:
                return
            plan = {r.key: model.shares(r, answer.values) > 0.5 for r in self.requests}
            self.offer(plan)
            short = [request for request in self.requests if not request.served_by(plan[request.key])]
            failed += [(request, plan[request.key]) for request in short]
            priced = [r for r in self.requests if (r.shortfall or r.excess) and r.correlation < 1]
            found = {r.key: float(r.sd**2 @ plan[r.key]) for r in (*short, *priced)}
            if not short and all(variance in knots[key] for key, variance in found.items()):
                return
            for key, variance in found.items():
                knots[key].append(variance)

    def _first_knots(self, request: Request) -> list[float]:
        most = most_variance(request)
        near = float(request.sd**2 @ self.plan[request.key]) if self.plan else most / 4
        return [0, most, *(near * step for step in (0.5, 1, 2) if near * step < most)]


def _least_cost(airtime: Airtime, request: Request, prices: Floats) -> float:
    """A bound for one client: split the range of its variance until the chord is close to the root."""
    priced = replace(request, cost=request.cost + prices)

    def node(low: float, high: float) -> tuple[float, float, float, float]:
        model = ChanceModel(airtime, [priced], {request.key: Root([low, high])})
        answer = model.solve_relaxation()
        found = low if answer.values is None else request.sd**2 @ model.shares(priced, answer.values)
        return max(answer.bound, 0), low, min(max(float(found), low), high), high

    nodes = [node(0, most_variance(request))]
    for _ in range(_MOST_SPLITS):
        _, low, found, high = nodes[0]
        error = math.sqrt(found) - float(np.interp(found, [low, high], np.sqrt([low, high])))
        if request.z * math.sqrt(1 - request.correlation) * error < _CLOSE_CHORD:
            break
        heapq.heapreplace(nodes, node(low, found))
        heapq.heappush(nodes, node(found, high))
    return nodes[0][0]
