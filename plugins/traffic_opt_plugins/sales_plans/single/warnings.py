"""What a request asks for that will not have the effect that its planner may expect."""

import datetime as dt
from collections.abc import Iterable, Iterator

from traffic_opt.api import name_key
from traffic_opt.tables import misspelling_of
from traffic_opt_plugins.sales_plans.inputs import Market, Stock, monday, some
from traffic_opt_plugins.sales_plans.single.request import Request


def _dates(weeks: Iterable[dt.date]) -> str:
    return some([str(week) for week in sorted(weeks)])


def _flight(request: Request, market: Market, stocks: list[Stock]) -> Iterator[str]:
    first = monday(request.first_date)
    on_sale = {week for week in market.weeks if request.days_in(week)}
    if (weeks := (request.last_date - first).days // 7 + 1) > len(on_sale):
        yield (
            f"The inventory has only {len(on_sale)} of the flight's {weeks} weeks, "
            f"between those of {min(on_sale)} and {max(on_sale)}."
        )
    if idle := on_sale.difference(*(quarter.span for quarter in request.quarters)):
        yield f"These weeks of the flight are in no quarter, and get nothing: {_dates(idle)}."
    for week in sorted({stock.week for stock in stocks}):
        if (days := len(request.days_in(week))) < 7:
            off = [stock.show for stock in stocks if stock.week == week and not request.can_air(stock)]
            undated = [stock.show for stock in stocks if stock.week == week and not stock.air_time.days]
            unknown = [] if market.is_from_logs else undated
            yield (
                f"The flight has {days} of the 7 days in the week of {week}, "
                "and draws on only those days' inventory."
                + f" These shows have no `days`, and are taken to air daily: {some(unknown)}." * bool(unknown)
                + f" These shows air on none of those days, and get nothing then: {some(off)}." * bool(off)
            )


def _competitors(request: Request, stocks: list[Stock]) -> Iterator[str]:
    own = name_key(request.category)
    sold = sorted({category for stock in stocks for category in stock.commercials})
    if sold and not own:
        yield f"The request has no category, so it is not kept apart from what is sold: {some(sold)}."
    elif near := misspelling_of(own, [category for category in sold if category != own]):
        yield f"Commercials are sold in the category {near!r}, which does not count as {request.category!r}."
    if unknown := sorted({s.show for s in stocks if s.breaks is None and s.commercials.get(own)}):
        yield f"Competitors are not kept apart where the inventory gives no breaks: {some(unknown)}."


def _bars_and_keep(request: Request, market: Market) -> Iterator[str]:
    flight = {week for week in market.weeks if request.days_in(week)}
    if idle := {week for _, week, _ in request.bars if week and week not in flight}:
        yield f"These weeks have a bar, but are not in the flight or not on sale: {_dates(idle)}."
    lost = [
        f"{market.spelling.get(show, show)}, week of {week}"
        for (show, week, _), units in request.keep.items()
        if units and (week not in flight or (market.spelling.get(show), week) not in market.stock)
    ]
    if lost:
        listed = some(list(dict.fromkeys(lost)))
        yield f"These cells cannot be kept, as they are not in the flight or not on sale: {listed}."


def warnings(request: Request, market: Market) -> Iterator[str]:
    weeks = {week for quarter in request.quarters for week in quarter.weeks.shares}
    stocks = [s for s in market.stock.values() if s.show in request.shows.shares and s.week in weeks]
    found = (
        *_flight(request, market, stocks),
        *_competitors(request, stocks),
        *_bars_and_keep(request, market),
    )
    return (f"Check: {sentence}" for sentence in found)
