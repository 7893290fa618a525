"""How a deal stands against its guarantee, as staff see it."""

import datetime as dt
from typing import Literal

from pydantic import Field

from traffic_opt.model import Deal, Frozen
from traffic_opt.model.shortfall import chance_short, expected_shortfall, finish_in_words
from traffic_opt.stewardship.delivery import Delivery, days_left
from traffic_opt.stewardship.projection import finish, units_to_come

GuaranteeState = Literal["on course", "heading short", "short", "making good", "settled"]


class Standing(Frozen):
    """Impressions, unless said otherwise. A figure that cannot be known is None."""

    deal: Deal
    advertisers: tuple[str, ...] = ()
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
    error: float | None = None
    """The standard deviation of `projected`."""
    chance_short: float | None = None
    expected_make_goods: float | None = None
    """Dollars, over all the ways in which the flight may end. A deal that is just on pace has some."""
    reason: str = ""
    """The same in a sentence."""
    guarantee_state: GuaranteeState | None = None
    remainder: float = 0
    """What a settled guarantee still lacks, which is less than one unit would give."""
    make_goods_approved: int = 0
    make_goods_aired: int = 0
    """Both count spots, whatever their length."""
    echo: float = Field(0.0, exclude=True)
    a_unit: float = Field(0.0, exclude=True)
    ordered_in_no_log: float = Field(0.0, exclude=True)
    """All three as in `Finish`."""


def _share_due(deal: Deal, delivery: Delivery, today: dt.date, left: float | None) -> float | None:
    remaining = days_left(deal, delivery, today)
    if deal.first_date and deal.last_date and remaining is not None:
        return 1 - remaining / ((deal.last_date - deal.first_date).days + 1)
    return 1 - left / deal.units if deal.units and left is not None else None


def _state(found: Standing, delivery: Delivery, short: float, a_unit: float) -> GuaranteeState:
    """Only actual ratings settle a guarantee."""
    offers, lacking = delivery.make_goods.offers, (found.deal.guarantee or 0) - found.delivered
    a_unit = max(a_unit, min((one.size * one.viewers for one in offers), default=0))
    is_over = found.units_left == 0 and not found.pending_units
    if lacking < 1 or (is_over and lacking < a_unit):
        return "settled"
    if is_over:
        return "short"
    if offers and short < a_unit:
        return "making good"
    return "heading short" if short >= 1 else "on course"


def standing(deal: Deal, delivery: Delivery, today: dt.date, advertisers: tuple[str, ...] = ()) -> Standing:
    """`today` is the first day that is not on record."""
    end, delivered = finish(deal, delivery, today), deal.delivered + delivery.impressions
    left = end.units_to_come if end else units_to_come(deal, delivery, today)
    pending = None if delivery.unknown_units else delivery.pending_impressions
    if end:
        pending = delivery.pending_impressions + delivery.unknown_units * end.a_unit
    so_far, due = None if pending is None else delivered + pending, _share_due(deal, delivery, today, left)
    promised = deal.guarantee if deal.guaranteed else None
    # An opening balance with no units still shows a rate by the day.
    tally = delivery.tally(deal)
    by_rate = so_far / due + tally.impressions_to_come if so_far and due else None
    projected = end.impressions if end else by_rate
    found = Standing(
        deal=deal,
        advertisers=advertisers,
        delivered=delivered,
        pending=pending,
        pending_units=delivery.pending_units + delivery.unknown_units,
        missed_units=delivery.missed_units,
        units_left=left,
        pace=so_far / (promised * due) if so_far is not None and promised and due else None,
        projected=projected,
        liability=None,
        wasted=None,
        make_goods_approved=sum(one.spots for one in delivery.make_goods.offers),
        make_goods_aired=tally.aired,
    )
    if promised is None or projected is None:
        return found
    short, error, price = promised - projected, end.error if end else 0.0, deal.cpm / 1000
    state = _state(found, delivery, short, end.a_unit if end else 0.0)
    remainder = promised - delivered if state == "settled" and promised - delivered >= 1 else 0.0
    reason = finish_in_words(short, error, deal.demo)
    return found.replace(
        guarantee_state=state,
        remainder=remainder,
        liability=price * max(0.0, short),
        wasted=price * max(0.0, -short),
        error=error,
        echo=end.echo if end else 0.0,
        a_unit=end.a_unit if end else 0.0,
        ordered_in_no_log=end.ordered_in_no_log if end else 0.0,
        chance_short=chance_short(short, error),
        expected_make_goods=price * expected_shortfall(short, error),
        reason=reason + " That is less than one unit would give, so it is settled." * bool(remainder),
    )
