"""How a deal's spots fall across the dayparts and the days of the week, in each week and over its flight."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from traffic_opt.flights.periods import Period
from traffic_opt.flights.stating import WEEKDAYS
from traffic_opt.model import Deal, Frozen
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.deal_spots import DealSpot
from traffic_opt.stewardship.delivery import in_flight


class Share(Frozen):
    name: str
    spots: int
    share: float
    """From 0 to 1."""


class Shares(Frozen):
    """Of the spots that have aired or are approved. A coming log is not among them."""

    per: Literal["week", "flight"]
    first_date: dt.date
    last_date: dt.date
    spots: int
    dayparts: tuple[Share, ...]
    weekdays: tuple[Share, ...]


def _among(names: Sequence[str], found: Sequence[str]) -> list[Share]:
    counts = Counter(found)
    return [Share(name=name, spots=counts[name], share=round(counts[name] / len(found), 4)) for name in names]


def shares_of(site: Site, deal: Deal, spots: Sequence[DealSpot]) -> list[Shares]:
    """Each week that has spots, and last the flight."""
    spots = [spot for spot in spots if spot.state != "missed" and in_flight(deal, spot.date)]
    if not spots:
        return []
    dayparts = list(dict.fromkeys([*site.dayparts, *(spot.daypart for spot in spots)]))

    def over(per: Literal["week", "flight"], period: Period) -> Shares:
        own = [spot for spot in spots if period.has(spot.date)]
        return Shares(
            per=per,
            first_date=period.first,
            last_date=period.last,
            spots=len(own),
            dayparts=_among(dayparts, [spot.daypart for spot in own]),
            weekdays=_among(WEEKDAYS, [WEEKDAYS[spot.date.weekday()] for spot in own]),
        )

    dates = sorted({spot.date for spot in spots})
    flight = Period(deal.first_date or dates[0], deal.last_date or dates[-1])
    return [*(over("week", week) for week in sorted(set(map(Period.week_of, dates)))), over("flight", flight)]
