"""The hard constraints, checked on the finished plan. Nothing here comes from the model or the solver."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence

from traffic_opt.api import Holding, name_key
from traffic_opt_plugins.sales_plans.inputs import Market, ShowWeek
from traffic_opt_plugins.sales_plans.single.request import Request, Slot


def violations(holdings: Sequence[Holding], request: Request, market: Market) -> list[str]:
    placed: Counter[Slot] = Counter()
    for holding in holdings:
        placed[holding.show, holding.week, holding.seconds] += holding.units
    found = [
        f"{slot[0]}, week of {slot[1]}: {fault}"
        for slot in sorted({*placed, *request.pins})
        for fault in _slot_faults(slot, placed[slot], request)
    ]
    seconds: Counter[ShowWeek] = Counter()
    commercials: Counter[ShowWeek] = Counter()
    for (show, week, length), units in placed.items():
        seconds[show, week] += length * units
        commercials[show, week] += units
    for show, week in seconds:
        place, stock = f"{show}, week of {week}", market.stock.get((show, week))
        if stock is None:
            found.append(f"{place}: not on sale")
            continue
        dates = [week + dt.timedelta(days=day) for day in stock.air_time.days or ()]
        if dates and not any(request.first_date <= date <= request.last_date for date in dates):
            found.append(f"{place}: airs on no day of the flight")
        booked = sum(one.seconds * one.units for one in stock.held)
        if seconds[show, week] > min(30 * stock.capacity - booked, stock.free_seconds) + 1e-6:
            found.append(f"{place}: more time than is left")
        pinned = sum(slot[2] * units for slot, units in request.pins.items() if slot[:2] == (show, week))
        if seconds[show, week] > max(30 * request.caps.get(show, math.inf), pinned) + 1e-6:
            found.append(f"{place}: more units than the cap")
        rivals = stock.commercials.get(name_key(request.category), 0)
        free = stock.open_breaks(request.category) or 0
        if stock.breaks is not None and commercials[show, week] > min(stock.breaks - rivals, free):
            found.append(f"{place}: more commercials of the category than breaks")
    return found


def _slot_faults(slot: Slot, units: int, request: Request) -> Iterator[str]:
    show, week, length = slot
    if units < 0:
        yield "a negative number of units"
    if week > request.last_date or week + dt.timedelta(days=6) < request.first_date:
        yield "outside the flight"
    if slot in request.pins:
        if units != request.pins[slot]:
            yield f"{units} units where {request.pins[slot]} are pinned"
        return
    if any(all(part in (None, own) for part, own in zip(bar, slot, strict=True)) for bar in request.bars):
        yield "barred"
    asked_week = any(week in quarter.weeks.shares for quarter in request.quarters)
    if not (asked_week and show in request.shows.shares and length in request.lengths.shares):
        yield "a show, week or length that was not asked for"
