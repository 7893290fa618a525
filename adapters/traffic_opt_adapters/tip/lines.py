"""What an order's line says of where its spots may air."""

import datetime as dt
from collections.abc import Sequence
from itertools import product
from typing import Any

from traffic_opt.api import DAY, SECOND, Window, name_key
from traffic_opt_adapters.tip.messages import Booking, Dates, Element, Line, Order, Period

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
POSITIONS = {"first": {1}, "last": {-1}}
_PAIRS = {"piggyback": "piggyback", "bookend": "bookend", "sandwich": "sandwich", "donut": "sandwich"}


def line_terms(order: Order, element: Element, line: Line, date: dt.date) -> dict[str, Any]:
    """Fields of a spot."""
    header = element.sales_element_header
    terms: dict[str, Any] = {"positions": POSITIONS.get(name_key(line.inventory_position), ())}
    terms |= {"sold_as": _PAIRS.get(name_key(line.link_type.link_type)), "locked": _keeps_its_place(line)}
    # Units that make up for a shortfall may air after the flight, on dates of their own.
    has_own_dates = line.is_adu and line.bookings and all(one.date_window.end_date for one in line.bookings)
    flights = () if has_own_dates else order.date_windows
    choices = product(element.time_periods or [Period()], line.bookings or [Booking()], flights or [Dates()])
    windows = list(dict.fromkeys(_window(*choice) for choice in choices))
    dated = [one for one in windows if (one.first_date or dt.date.min) <= (one.last_date or dt.date.max)]
    terms["windows"] = tuple(dated or windows[:1])
    if header.sales_element_type == "Program":  # a line sold by time only mentions its programs
        terms["programs"] = element.programs or tuple(filter(None, [header.sales_element_name]))
    for booking in line.bookings:
        dates = booking.date_window
        if booking.unit_count and (dates.start_date or date) <= date <= (dates.end_date or date):
            terms["rate"] = booking.gross_cost / max(booking.unit_count, 1)
    return terms


def merged_windows(own: Sequence[Window], ordered: Sequence[Window], date: dt.date) -> tuple[Window, ...]:
    """The log's own times stand. Its dates, or the times that it bars, do not lift the order's times."""
    allowed = [window for window in own if not window.excluded]
    if allowed and not any(
        (one.end - one.start) % DAY == 0 and one.covers(one.start, date) for one in allowed
    ):
        return tuple(own)
    return (*ordered, *(window for window in own if window.excluded))


def _keeps_its_place(line: Line) -> bool:
    """The line has a term that no rule can hold a spot to."""
    caps = (cap for booking in line.bookings for cap in booking.frequency_cappings)
    return (
        name_key(line.inventory_position) not in ("", *POSITIONS)
        or name_key(line.link_type.link_type) not in ("", "package", *_PAIRS)
        or any(word in name_key(line.inventory_type) for word in ("billboard", "sponsor"))
        or any(cap.value and name_key(cap.period) in ("minute", "hour") for cap in caps)
    )


def _window(period: Period, booking: Booking, flight: Dates) -> Window:
    start, end = 0, DAY
    if times := period.time_window:
        start, end = times.start_time, DAY if times.end_time is None else times.end_time
        end += SECOND if end // SECOND % 60 == 59 else 0  # 22:59:59 means until 23:00
        if times.end_time is not None and (start, end) == (0, DAY):
            end = 0  # a whole day that is stated, unlike the plain Window(), frees a spot from its daypart
    days = [name for name in DAYS if not period.days or period.days.get(f"is{name.title()}")]
    units = booking.daily_unit_distribution
    if any(units.get(name) for name in DAYS):
        days = [name for name in days if units.get(name) != 0]
    dates = (period.date_window, booking.date_window, flight)
    return Window(
        start=start,
        end=end,
        weekdays=frozenset(map(DAYS.index, days)),
        first_date=max((one.start_date for one in dates if one.start_date), default=None),
        last_date=min((one.end_date for one in dates if one.end_date), default=None),
    )
