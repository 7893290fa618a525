"""A plan or one of its options, priced and checked: what the client would buy."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from traffic_opt.api import Deal, Holding, Offer, TrafficOptError
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, Market
from traffic_opt_plugins.sales_plans.single.checking import violations
from traffic_opt_plugins.sales_plans.single.goal_model import GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.request import Request, Slot, worth


@dataclass(frozen=True)
class Schedule:
    request: Request
    market: Market
    holdings: list[Holding]

    def impressions_each(self, held: Holding) -> float:
        return worth(self.market.stock[held.show, held.week], held.seconds, "impressions", self.request.demo)

    @property
    def by_slot(self) -> Counter[Slot]:
        return Counter({(held.show, held.week, held.seconds): held.units for held in self.holdings})

    @property
    def card_dollars(self) -> float:
        stock = self.market.stock
        return sum(h.units * worth(stock[h.show, h.week], h.seconds, "dollars", "") for h in self.holdings)

    @property
    def premium_pct(self) -> float:
        """Over the rate card, or under it if negative: NBC's percent-to-minimum."""
        card = self.card_dollars
        return round(100 * (self.totals()["dollars"] / card - 1), 2) + 0.0 if card else 0.0

    def totals(self, part: Iterable[Holding] | None = None) -> dict[str, Any]:
        holdings = list(self.holdings if part is None else part)
        dollars = sum(held.dollars for held in holdings)
        seen = sum(held.units * self.impressions_each(held) for held in holdings)
        return {
            "commercials": sum(held.units for held in holdings),
            "units": round(sum(held.units * held.seconds for held in holdings) / UNIT_SECONDS, 4),
            "dollars": round(dollars, 2),
            "impressions": round(seen),
            "cpm": round(1000 * dollars / seen, 2) if seen else None,
        }

    def dates(self, first_week: dt.date, last_week: dt.date) -> tuple[dt.date, dt.date]:
        """The days of these weeks that are in the flight."""
        sunday = last_week + dt.timedelta(days=6)
        return max(self.request.first_date, first_week), min(self.request.last_date, sunday)

    @property
    def flight(self) -> tuple[dt.date, dt.date]:
        weeks = [held.week for held in self.holdings]
        return self.dates(min(weeks), max(weeks))

    def offer(self) -> Offer:
        totals, (first, last) = self.totals(), self.flight
        deal = Deal(
            id=self.request.deal,
            demo=self.request.demo,
            cpm=totals["cpm"] or 0,
            guaranteed=True,
            guarantee=totals["impressions"],
            first_date=first,
            last_date=last,
            units=totals["units"],
        )
        return Offer(deal, self.holdings)


def checked_schedule(request: Request, market: Market, program: GoalModel, x: Vector) -> Schedule:
    """At a negotiated CPM, every rate is the card's times one factor. A rate is in whole cents."""
    card, factor, holdings = program.worth["dollars"], 1.0, []
    if request.negotiated_cpm and x.any():
        factor = float(request.negotiated_cpm * (program.worth["impressions"] @ x) / 1000 / (card @ x))
    for (show, week, seconds), units, price in zip(program.slots, map(int, x), card.tolist(), strict=True):
        if units:
            dollars = round(units * round(price * factor, 2), 2)
            held = Holding(request.client, request.category, show, week, seconds, units, dollars)
            days, hours = market.stock[show, week].air_time
            holdings.append(replace(held, weekdays=tuple(sorted(days or ())), hours=hours))
    if faults := violations(holdings, request, market):
        raise TrafficOptError(f"The plan failed its check, and is withheld. {faults[0]}.")
    return Schedule(request, market, holdings)
