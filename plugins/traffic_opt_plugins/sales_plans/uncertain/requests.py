"""A case as arrays over the breaks, with the booked units taken out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Holding, name_key
from traffic_opt_plugins.sales_plans.inputs import monday
from traffic_opt_plugins.sales_plans.uncertain.case import Case, Client, are_rivals

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Plan = dict[int, Mask]
"""The breaks of each client, by its `Request.key`."""
TOLERANCE = 1e-10


@dataclass(frozen=True)
class Request:
    """One client. Audiences are shares of its target, so that every target is 1."""

    key: int
    mean: Floats
    sd: Floats
    cost: Floats
    allowed: Mask
    level: float
    correlation: float
    units: int | None
    seconds: int
    goal_breaks: Floats
    """For each goal, 1 in the breaks that count toward it."""
    goal_units: Floats
    goal_penalty: Floats
    shortfall: float | None = None
    """Dollars for missing the whole target, lost revenue included. None if it may not be missed."""
    excess: float = 0
    """Dollars for passing it by as much again."""
    declined: float | None = None
    """The revenue that is lost if the client gets no unit. None if it cannot be declined."""

    @property
    def z(self) -> float:
        return NormalDist().inv_cdf(self.level)

    def assured_by(self, mean: Floats, sd_sum: Floats, variance_sum: Floats) -> Floats:
        variance = self.correlation * sd_sum**2 + (1 - self.correlation) * variance_sum
        return mean - self.z * np.sqrt(np.maximum(variance, 0))

    def assured(self, chosen: Mask) -> float:
        return float(self.assured_by(self.mean @ chosen, self.sd @ chosen, self.sd**2 @ chosen))

    def lacking(self, chosen: Mask) -> float:
        """Of a target that may not be missed."""
        return max(1 - TOLERANCE - self.assured(chosen), 0) if self.shortfall is None else 0

    def served_by(self, chosen: Mask) -> bool:
        if self.declined is not None and not chosen.any():
            return True
        return self.units in (None, int(chosen.sum())) and not self.lacking(chosen)

    def audience_cost(self, spare: Floats | float) -> Floats:
        """For assuring so much more than the target."""
        return np.asarray(np.maximum(self.excess * spare, -(self.shortfall or 0) * spare))

    def cost_of(self, chosen: Mask) -> float:
        if self.declined is not None and not chosen.any():
            return self.declined
        missed = np.abs(self.goal_breaks @ chosen - self.goal_units)
        audience = self.audience_cost(self.assured(chosen) - 1) if self.shortfall or self.excess else 0
        return float(self.cost @ chosen + self.goal_penalty @ missed + audience)


@dataclass(frozen=True)
class Airtime:
    """What the clients share."""

    seconds: Floats
    rival_groups: Sequence[frozenset[int]]
    """A break takes one client of each group at most: Cosgun (20), for rivals only."""

    def open_to(self, request: Request, requests: Sequence[Request], plan: Plan) -> Mask:
        """The breaks that a client can use while the others keep theirs."""
        rivals = {key for group in self.rival_groups if request.key in group for key in group}
        room, allowed = self.seconds.copy(), request.allowed.copy()
        for other in requests:
            if other.key != request.key and other.key in plan:
                room -= other.seconds * plan[other.key]
                if other.key in rivals:
                    allowed &= ~plan[other.key]
        return allowed & (room >= request.seconds)


def total_cost(requests: Sequence[Request], plan: Plan) -> float:
    return sum(request.cost_of(plan[request.key]) for request in requests)


def prepare(case: Case) -> tuple[Airtime, list[Request]]:
    room, seated = _seat_booked(case)
    requests = [_request(case, key, room, seated) for key in range(len(case.clients))]
    return Airtime(np.array(room, dtype=float), _rival_groups(case.clients)), requests


def _seat_booked(case: Case) -> tuple[list[int], list[list[Holding]]]:
    """Bookings name a show and a week. Each unit is given a break there, so that it is sure of one."""
    room = [pod.seconds for pod in case.pods]
    seated: list[list[Holding]] = [[] for _ in case.pods]
    cells = defaultdict(list)
    for at, pod in enumerate(case.pods):
        cells[name_key(pod.show), pod.week].append(at)
    for holding in sorted(case.booked, key=lambda held: (-held.seconds, held.client)):
        cell = cells.get((name_key(holding.show), monday(holding.week)), [])
        for _ in range(holding.units):
            fits = [at for at in cell if room[at] >= holding.seconds and not _clash(holding, seated[at])]
            if not fits:  # the bookings themselves are in trouble here, so nothing more is sold
                for at in cell:
                    room[at] = 0
                break
            best = max(fits, key=lambda at: (room[at], -case.pods[at].rate))
            room[best] -= holding.seconds
            seated[best].append(holding)
    return room, seated


def _clash(holding: Holding, others: Sequence[Holding]) -> bool:
    category = name_key(holding.category)
    return bool(category) and any(name_key(other.category) == category for other in others)


def _request(case: Case, key: int, room: Sequence[int], seated: Sequence[Sequence[Holding]]) -> Request:
    client, count = case.clients[key], len(case.pods)
    audience, allowed = np.zeros((count, 2)), np.zeros(count, dtype=bool)
    for at, normal in client.audience.items():
        audience[at] = normal
        shunned = any(client.shuns(held.client, held.category) for held in seated[at])
        allowed[at] = room[at] >= client.seconds and not shunned
    audience *= client.share / client.target
    counted = [[goal.counts(pod) for pod in case.pods] for goal in client.goals]
    thousands, revenue = client.target / 1000, client.revenue_at_stake
    return Request(
        key=key,
        mean=audience[:, 0],
        sd=audience[:, 1],
        cost=np.array([pod.cost * client.share for pod in case.pods]),
        allowed=allowed,
        level=client.level,
        correlation=client.correlation,
        units=client.units,
        seconds=client.seconds,
        goal_breaks=np.array(counted, dtype=float).reshape(len(client.goals), count),
        goal_units=np.array([goal.units for goal in client.goals], dtype=float),
        goal_penalty=np.array([goal.penalty for goal in client.goals], dtype=float),
        shortfall=(client.shortfall_penalty or 0) * thousands + revenue if client.is_soft else None,
        excess=client.excess_penalty * thousands,
        declined=None if client.budget is None else revenue,
    )


def _rival_groups(clients: Sequence[Client]) -> list[frozenset[int]]:
    """Cliques that cover every pair of rivals. One row for a clique is tighter than a row for each pair."""
    keys = range(len(clients))
    pairs = {(a, b) for a, b in combinations(keys, 2) if are_rivals(clients[a], clients[b])}
    groups: list[frozenset[int]] = []
    for pair in sorted(pairs):
        if not any(group.issuperset(pair) for group in groups):
            members = set(pair)
            for key in keys:
                if all((min(key, member), max(key, member)) in pairs for member in members):
                    members.add(key)
            groups.append(frozenset(members))
    return groups
