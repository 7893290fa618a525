"""A deal and what its audience is worth."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Self

from pydantic import Field, model_validator

from traffic_opt.model.basics import Amount, Demo, Frozen, Impressions
from traffic_opt.model.breaks import Break
from traffic_opt.model.shortfall import expected_shortfall


class Projection(Frozen):
    """The rest of a deal's flight, as seen from one log. It is worked out afresh for each run."""

    before: float
    """Impressions up to the end of the log's day, on any channel, apart from the log's own."""
    after: float
    """Impressions forecast for the later days, if their logs air as they stand."""
    error: float
    """The standard deviation of the deal's finish."""
    due: float
    """The share of the flight's units that will have aired by the end of the log's day."""
    steers: bool = False
    """The optimizer values the deal by its expected make-goods, and not by a weight."""


class Deal(Frozen):
    """A contract. A guaranteed one promises impressions in a demo, at a price per thousand."""

    id: str = Field(min_length=1)
    demo: Demo = ""
    cpm: Amount = 0
    cpp: Amount = 0
    """Dollars per rating point for 30 seconds, which price a deal that is not guaranteed."""
    universe: float | None = Field(None, ge=1, le=1e10)
    """People or homes in the demo. A rating point is a hundredth of them."""
    weight: Amount = 1
    guaranteed: bool = True
    guarantee: Impressions | None = None
    """Impressions promised over the flight, counted in 30-second units: a :15 delivers half its audience."""
    first_date: dt.date | None = None
    last_date: dt.date | None = None
    """The flight, in broadcast dates."""
    delivered: Impressions = 0
    """An opening balance: impressions delivered before the first day that was posted."""
    delivered_through: dt.date | None = None
    """The last day that the opening balance counts. Days posted up to it are not counted again."""
    units: Amount | None = None
    """30-second units ordered over the whole flight. If unknown, the deal goes on at its present rate."""
    units_aired: Amount | None = None
    """The units behind the opening balance."""
    weight_by_staff: bool = False
    """Staff set the weight, so none is worked out."""
    weight_reason: str = ""
    projection: Projection | None = None
    """None for a deal with no guarantee, no end or no known audience."""
    extra: Mapping[str, str] = {}

    @model_validator(mode="after")
    def _flight_runs_forwards(self) -> Self:
        if self.first_date and self.last_date and self.last_date < self.first_date:
            raise ValueError(f"deal {self.id!r} ends before it starts")
        return self

    @property
    def per_point(self) -> bool:
        """It pays for the rating points that it gets, and is owed no make-good."""
        return bool(self.cpp) and not self.guaranteed

    @property
    def by_audience(self) -> bool:
        """Whether its spots' value depends on their audience: it is guaranteed, or priced per point."""
        return self.guaranteed or self.per_point

    def short_with(self, impressions: float) -> float:
        """How far under its guarantee a projected deal ends, if the log gives it so many impressions."""
        assert self.projection and self.guarantee is not None
        return self.guarantee - self.projection.before - self.projection.after - impressions

    def make_goods_with(self, impressions: float) -> float:
        """The dollars of make-goods that it is then expected to be owed."""
        assert self.projection
        return self.cpm / 1000 * expected_shortfall(self.short_with(impressions), self.projection.error)

    def value_in(self, brk: Break) -> float | None:
        """Dollars for the audience of 30 seconds in a break; None if that audience is unknown."""
        return self.values_in([brk]).get(brk.id)

    def values_in(self, breaks: Iterable[Break]) -> dict[str, float]:
        """`value_in` by break id, where it is known. For a whole day this is several times quicker."""
        if not self.by_audience:
            return {brk.id: 0.0 for brk in breaks}
        demo = self.demo
        price, per = (self.cpp * 100, self.universe) if self.per_point else (self.weight * self.cpm, 1000)
        return {brk.id: price * brk.audience[demo] / per for brk in breaks if per and demo in brk.audience}
