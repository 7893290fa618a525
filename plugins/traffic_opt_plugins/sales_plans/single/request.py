"""What a client asks for, once its inconsistencies are settled."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, Literal, TypeVar

from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, Stock
from traffic_opt_plugins.sales_plans.inputs.air_times import EVERY_DAY
from traffic_opt_plugins.sales_plans.inputs.stock import days_within

Basis = Literal["units", "impressions", "dollars"]
Pricing = Literal["card", "negotiated"]
Slot = tuple[str, dt.date, int]
"""A show, a week's Monday and a length in seconds."""
Bar = tuple[str | None, dt.date | None, int | None]
"""A slot in which None stands for any."""
K = TypeVar("K")

PENALTIES = {"total": 1000.0, "quarter": 100.0, "cpm": 100.0, "show": 60.0, "week": 40.0, "length": 40.0}
"""For missing a goal by one 30-second unit. Each is above the premium of any unit, which is at most 22.5."""
TOLERANCES = {"total": 1.0, "quarter": 2.0, "cpm": 0.0, "show": 1.0, "week": 2.5, "length": 2.0}


@dataclass(frozen=True)
class Target:
    """An amount, give or take a percentage of it."""

    basis: Basis
    amount: float
    tolerance: float
    is_usual: bool = False
    """The request gave no tolerance, so this one may be widened to a commercial."""


@dataclass(frozen=True)
class Share:
    """A percentage, give or take so many points."""

    percent: float
    tolerance: float
    is_usual: bool = False


@dataclass(frozen=True)
class Mix(Generic[K]):
    """The shows, weeks or lengths that may be used. One with no share takes what the others leave."""

    basis: Basis
    shares: Mapping[K, Share | None]


@dataclass(frozen=True)
class Quarter:
    name: str
    target: Target | None
    span: frozenset[dt.date]
    """Its weeks within the flight, whether or not they have a weight."""
    weeks: Mix[dt.date]


@dataclass(frozen=True)
class Request:
    client: str
    category: str
    deal: str
    demo: str
    first_date: dt.date
    last_date: dt.date
    totals: tuple[Target, ...]
    cpm: Target | None
    quarters: tuple[Quarter, ...]
    shows: Mix[str]
    lengths: Mix[int]
    penalties: Mapping[str, float]
    option_pct: float
    gap_pct: float
    pricing: Pricing | None = None
    """None leaves it open: at the card if a plan can keep to the CPM there, and otherwise negotiated."""
    spread: bool = True
    caps: Mapping[str, float] = field(default_factory=dict)
    """The most units in one week, for the shows that the request gives a cap."""
    pins: Mapping[Slot, int] = field(default_factory=dict)
    bars: frozenset[Bar] = frozenset()
    keep: Mapping[Slot, int] = field(default_factory=dict)
    """An earlier plan, to be changed as little as possible."""
    revision: int | None = None
    inconsistencies: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Sentences on what will not have the effect that the planner may expect."""
    parties: Mapping[str, str] = field(default_factory=dict)
    """The names that only the proposal needs, such as the agency's."""

    @property
    def negotiated_cpm(self) -> float | None:
        return self.cpm.amount if self.cpm and self.pricing == "negotiated" else None

    def days_in(self, week: dt.date) -> frozenset[int]:
        """The weekdays of that week that are in the flight. Monday is 0."""
        return frozenset(days_within(week, self.first_date, self.last_date))

    def can_air(self, stock: Stock) -> bool:
        """A Thursday show cannot, in a week that the flight leaves on Tuesday."""
        return bool(self.days_in(stock.week) & (stock.air_time.days or EVERY_DAY))


def worth(stock: Stock, seconds: int, basis: Basis, demo: str) -> float:
    """What one commercial counts for: a :15 is half of a :30 on every basis."""
    whole = {"units": 1.0, "dollars": stock.price, "impressions": stock.audience_in(demo) or 0.0}
    return whole[basis] * seconds / UNIT_SECONDS


def spelt(amount: float, basis: Basis) -> str:
    if basis == "dollars":
        return f"${amount:,.0f}"
    return f"{round(amount, 2):,g} units" if basis == "units" else f"{amount:,.0f} impressions"
