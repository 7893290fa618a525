"""The planner's question, as plain data, and what a choice of breaks delivers."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

from traffic_opt.api import Holding, name_key
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, monday

Placements = Mapping[int, Sequence[int]]
"""For each client that is served, its breaks. Both are indexes in the `Case`."""


@dataclass(frozen=True)
class Pod:
    """A break that is for sale. The rate is for 30 seconds."""

    show: str
    date: dt.date
    label: str
    seconds: int
    rate: float
    scatter: float | None = None
    """What a unit would fetch if it were kept for later, if that is not its rate."""

    @property
    def cost(self) -> float:
        return self.rate if self.scatter is None else self.scatter

    @property
    def week(self) -> dt.date:
        return monday(self.date)


@dataclass(frozen=True)
class Goal:
    """So many units in a show, a week or both: Cosgun (15) and (16)."""

    show: str | None
    week: dt.date | None
    units: int
    penalty: float
    """Dollars for each unit over or under."""

    def counts(self, pod: Pod) -> bool:
        return self.show in (None, pod.show) and self.week in (None, pod.week)


@dataclass(frozen=True)
class Client:
    name: str
    target: float
    level: float
    """The least probability of delivering the target, from 0.5 to below 1."""
    audience: Mapping[int, tuple[float, float]]
    """Mean and standard deviation, for each break that the client may use."""
    correlation: float = 1
    units: int | None = None
    seconds: int = UNIT_SECONDS
    category: str = ""
    rivals: frozenset[str] = frozenset()
    """By `name_key`."""
    demo: str = ""
    cpm: float | None = None
    goals: Sequence[Goal] = ()
    budget: float | None = None
    """With one, the client is sold as much of its target as is most profitable, at its `cpm`."""
    shortfall_penalty: float | None = None
    """With one, the target is a goal: Cosgun (25). Like the next, it is dollars a thousand."""
    excess_penalty: float = 0

    @property
    def is_soft(self) -> bool:
        return self.budget is not None or self.shortfall_penalty is not None

    @property
    def revenue_at_stake(self) -> float:
        """What a client with a budget pays for its whole target."""
        return 0 if self.budget is None else (self.cpm or 0) * self.target / 1000

    @property
    def share(self) -> float:
        """A :15 costs half the rate and delivers half the audience, as deals count it."""
        return self.seconds / UNIT_SECONDS

    def shuns(self, name: str, category: str) -> bool:
        same_category = bool(category) and name_key(category) == name_key(self.category)
        return same_category or name_key(name) in {*self.rivals, name_key(self.name)}


def are_rivals(one: Client, other: Client) -> bool:
    return one.shuns(other.name, other.category) or other.shuns(one.name, one.category)


@dataclass(frozen=True)
class Case:
    pods: Sequence[Pod]
    clients: Sequence[Client]
    booked: Sequence[Holding] = ()


@dataclass(frozen=True)
class Delivery:
    """A normal distribution of impressions."""

    mean: float
    sd: float

    def probability(self, target: float) -> float:
        if self.sd == 0:
            return float(self.mean >= target * (1 - 1e-9))
        return NormalDist().cdf((self.mean - target) / self.sd)

    def assured(self, level: float) -> float:
        """The impressions that are delivered with this probability."""
        return self.mean - NormalDist().inv_cdf(level) * self.sd


def delivery(client: Client, chosen: Sequence[int]) -> Delivery:
    means, sds = ([client.audience[at][part] * client.share for at in chosen] for part in (0, 1))
    # Cosgun (25) adds the deviations, which is the case of a correlation of 1.
    variance = client.correlation * sum(sds) ** 2 + (1 - client.correlation) * sum(sd * sd for sd in sds)
    return Delivery(sum(means), math.sqrt(variance))


def card_value(case: Case, client: Client, chosen: Sequence[int]) -> float:
    return sum(case.pods[at].rate for at in chosen) * client.share


def units_toward(case: Case, goal: Goal, chosen: Sequence[int]) -> int:
    return sum(goal.counts(case.pods[at]) for at in chosen)


def promised(client: Client, chosen: Sequence[int]) -> float:
    """The deal's guarantee: the target, or for a soft one as much of it as the service level allows."""
    assured = delivery(client, chosen).assured(client.level)
    return (
        client.target if not client.is_soft or assured >= client.target * (1 - 1e-9) else max(int(assured), 0)
    )


def penalties(case: Case, client: Client, chosen: Sequence[int]) -> float:
    """A client with a budget that is sold nothing has no deal, and so no goals."""
    if client.budget is not None and not chosen:
        return 0
    thousands_over = (delivery(client, chosen).assured(client.level) - client.target) / 1000
    audience = max(client.excess_penalty * thousands_over, -(client.shortfall_penalty or 0) * thousands_over)
    return audience + sum(g.penalty * abs(units_toward(case, g, chosen) - g.units) for g in client.goals)


def inventory_cost(case: Case, client: Client, chosen: Sequence[int]) -> float:
    return sum(case.pods[at].cost for at in chosen) * client.share


def cost(case: Case, client: Client, chosen: Sequence[int]) -> float:
    """What the plan makes least. A budget that is not earned counts too, so least cost is most profit."""
    unearned = max(1 - delivery(client, chosen).assured(client.level) / client.target, 0)
    spent = inventory_cost(case, client, chosen) + penalties(case, client, chosen)
    return spent + unearned * client.revenue_at_stake
