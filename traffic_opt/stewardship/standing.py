"""How a deal stands against its guarantee. Arithmetic only: nothing here reads a file or a database."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass

from traffic_opt.base.clock import SECOND
from traffic_opt.model import Deal, Frozen

UNIT = 30 * SECOND
DAYS_FOR_A_RATE = 7  # fewer say little of a deal that airs only on some weekdays


@dataclass
class Delivery:
    """What a deal's spots have done since its opening balance. Units are of 30 seconds."""

    impressions: float = 0
    units: float = 0
    """Those that have ratings."""
    pending_impressions: float = 0
    pending_units: float = 0
    """Those that have only a forecast."""
    unknown_units: float = 0
    """Those that have neither."""
    missed_units: float = 0
    """Those that were due, and did not air."""
    days: Collection[dt.date] = ()
    """Every day that is in the books, whether or not the deal aired on it."""

    @property
    def aired_units(self) -> float:
        return self.units + self.pending_units + self.unknown_units


class Standing(Frozen):
    """Impressions, unless said otherwise. A figure that cannot be known is None."""

    deal: Deal
    delivered: float
    """On actual ratings, with the opening balance."""
    pending: float | None
    """An estimate for the spots whose ratings are not in."""
    pending_units: float
    missed_units: float
    units_left: float | None
    pace: float | None
    """Delivered and pending, over the part of the guarantee that is due by now."""
    projected: float | None
    liability: float | None
    """Dollars of make-goods at the projected finish."""
    wasted: float | None
    """Dollars of over-delivery at the projected finish."""


def _opening_days(deal: Deal, delivery: Delivery, today: dt.date) -> int:
    """How many days of the flight the opening balance covers."""
    if not deal.first_date or not (deal.delivered or deal.delivered_through):
        return 0
    through = deal.delivered_through or min(delivery.days, default=today) - dt.timedelta(days=1)
    return max((min(through, deal.last_date or through) - deal.first_date).days + 1, 0)


def counts_for(deal: Deal, date: dt.date) -> bool:
    """Whether the day is in the deal's flight, and not in its opening balance."""
    in_flight = (deal.first_date or date) <= date <= (deal.last_date or date)
    return in_flight and not (deal.delivered_through and date <= deal.delivered_through)


def _days_in_books(deal: Deal, delivery: Delivery) -> list[dt.date]:
    return [day for day in delivery.days if counts_for(deal, day)]


def days_left(deal: Deal, delivery: Delivery, today: dt.date) -> int | None:
    """Days of the flight that are not in the books. One that was never posted is unknown, not empty."""
    if not deal.last_date:
        return None
    days = _days_in_books(deal, delivery)
    if not deal.first_date:
        last = max(days, default=deal.delivered_through or today - dt.timedelta(days=1))
        return max((deal.last_date - last).days, 0)
    flight = (deal.last_date - deal.first_date).days + 1
    return max(flight - _opening_days(deal, delivery, today) - len(days), 0)


def units_left(
    deal: Deal, delivery: Delivery, today: dt.date, booked_a_day: float | None = None
) -> float | None:
    """By the order if it says, or else at the rate so far, or else at the rate of the logs at hand."""
    remaining = days_left(deal, delivery, today)
    if remaining == 0:
        return 0
    if deal.units is not None and (deal.units_aired is not None or not deal.delivered):
        return max(deal.units - (deal.units_aired or 0) - delivery.aired_units, 0)
    days = len(_days_in_books(deal, delivery))
    if days and delivery.aired_units and (days >= DAYS_FOR_A_RATE or booked_a_day is None):
        booked_a_day = delivery.aired_units / days
    return None if remaining is None or booked_a_day is None else remaining * booked_a_day


def standing(deal: Deal, delivery: Delivery, today: dt.date) -> Standing:
    """The rest of the flight is projected at the deal's audience a unit so far."""
    delivered = deal.delivered + delivery.impressions
    seen = delivery.impressions + delivery.pending_impressions + (deal.delivered if deal.units_aired else 0)
    seen_units = delivery.units + delivery.pending_units + (deal.units_aired or 0)
    a_unit = seen / seen_units if seen_units else None
    pending = _plus(delivery.pending_impressions, delivery.unknown_units, a_unit)
    so_far = None if pending is None else delivered + pending
    left, remaining = units_left(deal, delivery, today), days_left(deal, delivery, today)
    due = None
    if deal.first_date and deal.last_date and remaining is not None:
        due = 1 - remaining / ((deal.last_date - deal.first_date).days + 1)
    elif deal.units and left is not None:
        due = 1 - left / deal.units
    projected = _plus(so_far, left, a_unit)
    if projected is None and so_far and due:
        projected = so_far / due
    promised = deal.guarantee if deal.guaranteed else None
    short = None if promised is None or projected is None else (promised - projected) * deal.cpm / 1000
    return Standing(
        deal=deal,
        delivered=delivered,
        pending=pending,
        pending_units=delivery.pending_units + delivery.unknown_units,
        missed_units=delivery.missed_units,
        units_left=left,
        pace=so_far / (promised * due) if so_far is not None and promised and due else None,
        projected=projected,
        liability=None if short is None else max(0.0, short),
        wasted=None if short is None else max(0.0, -short),
    )


def _plus(impressions: float | None, units: float | None, a_unit: float | None) -> float | None:
    if units == 0:
        return impressions
    return None if impressions is None or units is None or a_unit is None else impressions + units * a_unit
