"""Where a deal's flight ends, if every log airs as it stands. All that is shown or optimized starts here."""

import datetime as dt
import math
from dataclasses import dataclass, replace

from traffic_opt.model import Deal
from traffic_opt.model.money import USUAL_ERROR
from traffic_opt.stewardship.airtime import Airtime
from traffic_opt.stewardship.delivery import Delivery, days_left, days_that_count
from traffic_opt.stewardship.make_good_units import Tally

# Shares of the variance of a spot's forecast. The rest is the spot's own, and averages out.
LASTING = 0.02  # is in every day of a flight
DAILY = 0.25  # is in all the deal's spots of one day
DAY_TO_DAY = 0.2
"""How much a deal's audience differs from one day to the next, as a share, where no log says."""


@dataclass(frozen=True)
class Finish:
    """Impressions, unless said otherwise."""

    impressions: float
    error: float
    """Its standard deviation."""
    after: float
    """The part that is for the days after the date asked about."""
    due: float
    """The share of the flight's units that air up to that date."""
    a_unit: float
    """The deal's average audience."""
    echo: float
    """What one more impression so far adds to the rest of the flight, by raising that average."""
    units_to_come: float
    ordered_in_no_log: float
    """Those of them that the order's `units` leave over, which takes in any that missed their day."""


def _unseen_days(deal: Deal, delivery: Delivery, channel: str, date: dt.date) -> tuple[int, int]:
    """How many days of the flight have no log on a channel, and how many of those are after the date."""
    known = delivery.logs.get(channel, ())
    unseen = days_left(deal, replace(delivery, days=known), date) or 0
    last = deal.last_date or date
    first = max(date, deal.delivered_through or date, (deal.first_date or date) - dt.timedelta(days=1))
    return unseen, min(max((last - first).days, 0) - sum(first < day <= last for day in known), unseen)


def _goes_by_units(deal: Deal) -> bool:
    return deal.units is not None and (deal.units_aired is not None or not deal.delivered)


def _unseen(deal: Deal, delivery: Delivery, date: dt.date, tally: Tally) -> tuple[float, int, float] | None:
    """The ordered units that are in no log yet, the days that they may fall on, and their later share."""
    units_on: dict[str, float] = {}
    for day, one in delivery.by_day.items():
        units = one.units + one.unknown_units + one.bin_units
        if free := tally.on_day.get(day):
            units -= free.units + free.unknown_units
        if units or not (free or one.make_good_bin_units):
            units_on[day[0]] = units_on.get(day[0], 0) + units
    at_this_rate, days, later = 0.0, 0, 0
    for channel in units_on or delivery.logs or [""]:
        unseen, unseen_later = _unseen_days(deal, delivery, channel, date)
        known = len(days_that_count(deal, delivery.logs.get(channel, ())))
        at_this_rate += units_on.get(channel, 0) / max(known, 1) * unseen
        days, later = days + unseen, later + unseen_later
    if deal.last_date and not days and not (delivery.plan_to_place and deal.units is not None):
        return 0.0, 0, 0.0
    share_later = later / days if days else 1.0
    if _goes_by_units(deal):
        return max((deal.units or 0) - (deal.units_aired or 0) - sum(units_on.values()), 0), days, share_later
    return (at_this_rate, days, share_later) if deal.last_date and at_this_rate else None


def _in_coming_logs(delivery: Delivery) -> float:
    return max(
        sum(one.units + one.unknown_units for one in delivery.by_day.values()) - delivery.aired_units, 0
    )


def units_to_come(deal: Deal, delivery: Delivery, date: dt.date) -> float | None:
    """Those in the coming logs, and those in no log yet. None if the deal has no end."""
    tally = delivery.tally(deal)
    rest = _unseen(deal, delivery, date, tally)
    return None if rest is None else _in_coming_logs(delivery) + rest[0] + tally.units_to_come


def _error(days: list[Airtime], guessed: float, guessed_units: float, guessed_days: int) -> float:
    """Of the forecast spots, and of the `guessed` impressions, which are taken at the deal's average."""
    forecast, errors = sum(one.forecast for one in days), sum(one.error for one in days)
    on_guess = guessed * (errors / forecast if forecast else USUAL_ERROR)
    lasting = (errors + on_guess) ** 2
    daily = sum(one.error**2 for one in days) + on_guess**2 / max(guessed_days, 1)
    own = sum(one.error_squares for one in days) + on_guess**2 / max(guessed_units, 1)
    # A few days are a poor pattern for the rest, and a few days to come may differ from any pattern.
    pattern = (DAY_TO_DAY * guessed) ** 2 * (1 / max(len(days), 1) + 1 / max(guessed_days, 1))
    return math.sqrt(LASTING * lasting + DAILY * daily + (1 - LASTING - DAILY) * own + pattern)


def _make_goods_error(tally: Tally) -> float:
    """Of the approved units that are in no log yet. They are few, so their errors are taken as their own."""
    return USUAL_ERROR * tally.impressions_to_come / math.sqrt(max(tally.units_to_come, 1))


def finish(deal: Deal, delivery: Delivery, date: dt.date) -> Finish | None:
    """None if the deal has no end, or has units to air and no audience to judge them by."""
    tally = delivery.tally(deal)
    if (rest := _unseen(deal, delivery, date, tally)) is None:
        return None
    unseen_units, unseen_days, share_later = rest
    days, opening_units = list(delivery.by_day.values()), deal.units_aired or 0
    seen, seen_units = sum(one.impressions for one in days), sum(one.units for one in days)
    guessed_units = unseen_units + sum(one.unknown_units for one in days)
    # Make-goods air where there is room, so they say nothing of the audience of the units that were ordered.
    paid = seen - sum(one.impressions for one in tally.on_day.values())
    paid_units = seen_units - sum(one.units for one in tally.on_day.values())
    if guessed_units and not paid_units + opening_units:
        return None
    a_unit = (paid + (deal.delivered if opening_units else 0)) / (paid_units + opening_units or 1)
    later = [one for (_, day), one in delivery.by_day.items() if day > date]
    guessed_later = share_later * unseen_units + sum(one.unknown_units for one in later)
    units = seen_units + guessed_units + (opening_units or (deal.delivered / a_unit if a_unit else 0))
    error = _error(days, guessed_units * a_unit, guessed_units, unseen_days)
    return Finish(
        impressions=deal.delivered + seen + guessed_units * a_unit + tally.impressions_to_come,
        error=math.hypot(error, _make_goods_error(tally)),
        after=sum(one.impressions for one in later) + guessed_later * a_unit + tally.impressions_to_come,
        due=1 - (sum(one.units for one in later) + guessed_later) / units if units else 1.0,
        a_unit=a_unit,
        echo=guessed_units / (paid_units + opening_units or 1),
        units_to_come=_in_coming_logs(delivery) + unseen_units + tally.units_to_come,
        ordered_in_no_log=unseen_units if _goes_by_units(deal) else 0.0,
    )
