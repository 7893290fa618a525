"""Giving a log's spots the terms of their orders. What the log or an order file says stands."""

from collections.abc import Iterator, Sequence
from typing import Any

from traffic_opt.api import DAY, SECOND, Deal, Finding, Log, Separation, Spot, Window, name_key
from traffic_opt.tables import normal_demo
from traffic_opt_adapters.tip.messages import Booking, Dates, Element, Line, Order, Period, Segment
from traffic_opt_adapters.tip.settings import Settings

_DAYS = ("isMonday", "isTuesday", "isWednesday", "isThursday", "isFriday", "isSaturday", "isSunday")
_POSITIONS = {"First": {1}, "Last": {-1}}


def _key(number: str) -> str:
    return name_key(number).lstrip("0") or number


def apply_orders(log: Log, orders: Sequence[Order], settings: Settings) -> Log:
    latest = {_key(number): order for order in orders for number in order.numbers}
    deals, separations = dict(log.deal_by_id), dict.fromkeys(log.separations)
    spots, findings = [], list(log.findings)
    for spot in log.spots:
        order = latest.get(_key(spot.contract)) if spot.contract else None
        if order and order.cancelled:
            findings.append(_fault(spot, f"Order {spot.contract} is cancelled, but its spot is in the log."))
        elif order:
            terms = _order_terms(order)
            if found := _line_of(order, spot):
                terms |= _line_terms(*found, log)
            else:
                findings.append(_fault(spot, f"Order {spot.contract} has no line {spot.line!r}."))
            spot = spot.replace(**{name: value for name, value in terms.items() if not getattr(spot, name)})
            if spot.deal == order.numbers[0] and spot.deal not in deals:
                deals[order.numbers[0]] = _deal(order, settings)
            separations |= dict.fromkeys(_separations(order, spot))
        spots.append(spot)
    return log.replace(spots=spots, deals=[*deals.values()], separations=[*separations], findings=findings)


def _fault(spot: Spot, message: str) -> Finding:
    remedy = "Check the spot against the order's latest TIP message."
    return Finding(rule="TIP orders", message=message, remedy=remedy, items=(spot.id,))


def _lines(order: Order) -> list[tuple[Element, Line]]:
    return [(element, line) for element in order.sales_elements for line in element.lines]


def _line_of(order: Order, spot: Spot) -> tuple[Element, Line] | None:
    lines, wanted = _lines(order), _key(spot.line)
    if not spot.line:
        return lines[0] if len(lines) == 1 else None
    by_number = [found for found in lines if _key(found[1].line_num) == wanted]
    by_reference = [
        (element, line)
        for element, line in lines
        if wanted in map(_key, (line.line_reference, *(one.id for one in line.line_references)))
    ]
    return next(iter(by_number or by_reference), None)


def _order_terms(order: Order) -> dict[str, Any]:
    names = {"advertiser": order.advertiser.advertiser_name, "brand": order.brand.brand_name}
    return names | {"category": order.product.product_name, "deal": order.numbers[0]}


def _line_terms(element: Element, line: Line, log: Log) -> dict[str, Any]:
    header, date = element.sales_element_header, log.day.date
    terms: dict[str, Any] = {"positions": _POSITIONS.get(line.inventory_position, ())}
    flights = [booking.date_window for booking in line.bookings] or [Dates()]
    periods = element.time_periods or (Period(),)
    terms["windows"] = tuple(dict.fromkeys(_window(one, flight) for one in periods for flight in flights))
    if header.sales_element_type == "Program":  # a line sold by time only mentions its programs
        terms["programs"] = element.programs or tuple(filter(None, [header.sales_element_name]))
    for booking in line.bookings:
        dates = booking.date_window
        if booking.unit_count and (dates.start_date or date) <= date <= (dates.end_date or date):
            terms["rate"] = booking.gross_cost / max(booking.unit_count, 1)
    return terms


def _window(period: Period, flight: Dates) -> Window:
    start, end = 0, DAY
    if times := period.time_window:
        start, end = times.start_time, DAY if times.end_time is None else times.end_time
        end += SECOND if end // SECOND % 60 == 59 else 0  # 22:59:59 means until 23:00
    both = (period.date_window, flight)
    return Window(
        start=start,
        end=end,
        weekdays=frozenset(day for day, name in enumerate(_DAYS) if not period.days or period.days.get(name)),
        first_date=max((one.start_date for one in both if one.start_date), default=None),
        last_date=min((one.end_date for one in both if one.end_date), default=None),
    )


def _separations(order: Order, spot: Spot) -> Iterator[Separation]:
    for one in order.time_separations:
        if one.time_separation and spot.advertiser and (one.unit_length or 0) * SECOND in (0, spot.length):
            own = (spot.advertiser, spot.advertiser)
            yield Separation(by="advertiser", between=own, minutes=one.time_separation / 60)


def _deal(order: Order, settings: Settings) -> Deal:
    """One deal for the order, since its lines make up each other's shortfalls."""
    segments = [one.audience_segment for one in order.audience_segments]
    segment = max(segments, key=lambda one: (one.is_guarantee, one.is_primary), default=None)
    lines = [line for _, line in _lines(order)]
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
        id=order.numbers[0],
        demo=normal_demo(segment.audience_segment_name) if segment else "",
        cpm=cpm,
        guaranteed=guaranteed,
        guarantee=impressions if guaranteed and impressions else None,
        first_date=min((one.start_date for one in flights if one.start_date), default=None),
        last_date=max((one.end_date for one in flights if one.end_date), default=None),
    )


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
