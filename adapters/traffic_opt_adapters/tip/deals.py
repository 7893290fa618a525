"""An order as a deal: its demo, price, guarantee and flight."""

from collections.abc import Sequence

from traffic_opt.api import Deal
from traffic_opt.tables import normal_demo
from traffic_opt_adapters.tip.messages import Booking, Line, Order, Segment
from traffic_opt_adapters.tip.settings import Settings


def deal_of(order: Order, settings: Settings) -> Deal:
    """One deal for the order, since its lines make up each other's shortfalls."""
    segments = [one.audience_segment for one in order.audience_segments]
    segment = max(segments, key=lambda one: (one.is_guarantee, one.is_primary), default=None)
    lines = [line for element in order.sales_elements for line in element.lines]
    sold = []
    for line in lines:
        # A deal counts 30-second units.
        units = 1 if order.is_equivalized else (line.inventory_length or 30) / 30
        if segment and not (line.is_adu or line.is_bonus):
            figures = (_sold(booking, segment, settings) for booking in line.bookings)
            sold += [(count * units, price / units) for count, price in figures]
    impressions = sum(count for count, _ in sold)
    if impressions:
        cpm = sum(count * price for count, price in sold) / impressions
    else:
        cpm = max((price for _, price in sold), default=0)
    flights = order.date_windows or [booking.date_window for line in lines for booking in line.bookings]
    guaranteed = bool(segment and segment.is_guarantee)
    return Deal(
        id=order.deal,
        demo=normal_demo(segment.audience_segment_name) if segment else "",
        cpm=cpm,
        guaranteed=guaranteed,
        guarantee=impressions if guaranteed and impressions else None,
        first_date=min((one.start_date for one in flights if one.start_date), default=None),
        last_date=max((one.end_date for one in flights if one.end_date), default=None),
        units=_units([line for line in lines if not (line.is_adu or line.is_bonus)]),
    )


def _units(lines: Sequence[Line]) -> float | None:
    """Known only from lines that go week by week. Over longer dates, a count may be each week's or all."""
    units = 0.0
    for seconds, booking in ((line.inventory_length, one) for line in lines for one in line.bookings):
        first, last = booking.date_window.start_date, booking.date_window.end_date
        if not (first and last and (last - first).days < 7 and booking.date_type == "Week"):
            return None
        units += booking.unit_count * seconds / 30
    return units or None


def _sold(booking: Booking, segment: Segment, settings: Settings) -> tuple[float, float]:
    """The impressions of a line's dates, and their CPM."""
    ids = {one.id for one in segment.audience_segment_ids}
    metrics = [
        one
        for one in booking.audiences_pricing_metrics
        if one.type == "Selling"
        and (not one.audience_segment_ids or ids & {named.id for named in one.audience_segment_ids})
    ]
    counts = (one.audience_metric for one in metrics)
    count = next((one.audience_metric_value for one in counts if one.audience_metric == "Impressions"), 0)
    prices = (*(one.pricing_metric for one in metrics), booking.pricing_metric)
    cpm = next((one.gross_value for one in prices if one.option == "CPM" and one.gross_value), 0)
    if cpm and booking.gross_cost:
        # TIP does not say whether impressions are for one spot or for all; the money does.
        paid_for = booking.gross_cost / cpm * 1000
        count = min(count, count * booking.unit_count, key=lambda one: abs(one - paid_for)) or paid_for
    elif settings.impressions == "per-spot":
        count *= booking.unit_count
    return count, cpm or (booking.gross_cost / count * 1000 if count else 0)
