"""What a deal has delivered, and how much of its flight is left."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from traffic_opt.model import Deal
from traffic_opt.stewardship.airtime import Airtime, ChannelDay
from traffic_opt.stewardship.make_good_units import MakeGoodUnits, Tally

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
    """Every day that is on record, whether or not the deal aired on it."""
    by_day: dict[ChannelDay, Airtime] = field(default_factory=dict)
    """What it has had on those days, and what it has in the coming logs."""
    logs: Mapping[str, Collection[dt.date]] = field(default_factory=dict)
    """By channel, every day that is on record or has a coming log."""
    others_days: Collection[dt.date] = ()
    """The days that are on record only for other deals."""
    make_goods: MakeGoodUnits = field(default_factory=MakeGoodUnits)
    plan_to_place: bool = False
    """Its booked plan's spots can still go into a coming log, even one that was seen before the booking."""
    at_hand: ChannelDay | None = None
    """The day whose log is being run."""

    def tally(self, deal: Deal) -> Tally:
        return self.make_goods.tally(deal, self.by_day, self.at_hand)

    @property
    def aired_units(self) -> float:
        return self.units + self.pending_units + self.unknown_units


def _opening_days(deal: Deal, delivery: Delivery, today: dt.date) -> int:
    """How many days of the flight the opening balance covers."""
    if not deal.first_date or not (deal.delivered or deal.delivered_through):
        return 0
    first_posted = min((*delivery.days, *delivery.others_days), default=today)
    through = deal.delivered_through or first_posted - dt.timedelta(days=1)
    return max((min(through, deal.last_date or through) - deal.first_date).days + 1, 0)


def in_flight(deal: Deal, date: dt.date) -> bool:
    return (deal.first_date or date) <= date <= (deal.last_date or date)


def may_air(deal: Deal, date: dt.date, make_goods: MakeGoodUnits | None) -> bool:
    """Whether the day is in the deal's flight, or is one of its approved make-goods'."""
    return in_flight(deal, date) or bool(make_goods and make_goods.covers(date))


def counts_for(deal: Deal, date: dt.date, make_goods: MakeGoodUnits | None = None) -> bool:
    """Whether the deal's spots deliver on the day, and are not in its opening balance."""
    return may_air(deal, date, make_goods) and not (deal.delivered_through and date <= deal.delivered_through)


def days_that_count(deal: Deal, dates: Iterable[dt.date]) -> list[dt.date]:
    """Those of the flight, as `counts_for` says but quicker: a page asks this of every day of every deal."""
    first, last = deal.first_date or dt.date.min, deal.last_date or dt.date.max
    inside = [date for date in dates if first <= date <= last]
    through = deal.delivered_through
    return [date for date in inside if date > through] if through else inside


def days_left(deal: Deal, delivery: Delivery, today: dt.date) -> int | None:
    """Days of the flight that are not on record. One that was never posted is unknown, not empty."""
    if not deal.last_date:
        return None
    days = days_that_count(deal, delivery.days)
    if not deal.first_date:
        last = max(days, default=deal.delivered_through or today - dt.timedelta(days=1))
        return max((deal.last_date - last).days, 0)
    flight = (deal.last_date - deal.first_date).days + 1
    return max(flight - _opening_days(deal, delivery, today) - len(days), 0)


def units_left(
    deal: Deal, delivery: Delivery, today: dt.date, booked_a_day: float | None = None
) -> float | None:
    """By the order if it says, or else at the rate so far, or else at the rate of the logs at hand."""
    remaining, tally = days_left(deal, delivery, today), delivery.tally(deal)
    aired = delivery.aired_units - sum(
        one.units + one.unknown_units for (_, date), one in tally.on_day.items() if date in delivery.days
    )
    if remaining == 0 and not delivery.plan_to_place:
        return tally.units_to_come
    if deal.units is not None and (deal.units_aired is not None or not deal.delivered):
        return max(deal.units - (deal.units_aired or 0) - aired, 0) + tally.units_to_come
    days = len(days_that_count(deal, delivery.days))
    if days and aired and (days >= DAYS_FOR_A_RATE or booked_a_day is None):
        booked_a_day = aired / days
    if remaining is None or booked_a_day is None:
        return None
    return remaining * booked_a_day + tally.units_to_come
