"""How much the network would rather keep a unit: the paper's R, from its price, ranks and what is left."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean

from traffic_opt.tables import Column, TableFolder
from traffic_opt_plugins.sales_plans.inputs import Market, ShowWeek, amount, week_of
from traffic_opt_plugins.sales_plans.single.request import K

_COLUMNS = [Column("show", ["program"]), Column("week", ["week of", "date"]), Column("rank", required=True)]
TOP_SHOW, TOP_WEEK, SOLD_OUT = 10.0, 1.5, 1.5


def _scores(ranks: Mapping[K, float], count: int, top: float) -> dict[K, float]:
    """From `top` for the best rank down to 1. Whatever has no rank comes after all that have."""
    if not ranks:
        return {}
    best, worst = min(ranks.values()), max(ranks.values()) + (len(ranks) < count)
    return {key: 1 + (top - 1) * (worst - rank) / (worst - best or 1) for key, rank in ranks.items()}


def _read_ranks(folder: TableFolder, market: Market) -> tuple[dict[str, float], dict[dt.date, float]]:
    shows: dict[str, float] = {}
    weeks: dict[dt.date, float] = {}
    for row in folder.optional("ranks", _COLUMNS) or ():
        week, rank = week_of(row), row.need(lambda column: amount(row, column), "rank")  # noqa: B023
        if bool(week) == bool(row.text("show")):
            raise row.error(None, "a row ranks either a show or a week")
        earlier = weeks.setdefault(week, rank) if week else shows.setdefault(market.show_in(row), rank)
        if earlier != rank:
            raise row.error("rank", f"differs from the rank {earlier:g} in a row above")
    return shows, {week: rank for week, rank in weeks.items() if week in market.weeks}


def read_premiums(folder: TableFolder, market: Market) -> dict[ShowWeek, float]:
    """For 30 seconds. Where no show has a rank, the more expensive is the more premium.

    The ranks weigh each dollar. Were they to weigh each unit, a budget would go to the highest prices.
    """
    show_ranks, week_ranks = _read_ranks(folder, market)
    highest = max(stock.price for stock in market.stock.values())
    prices: dict[str, list[float]] = defaultdict(list)
    fullest: dict[str, float] = defaultdict(float)
    for stock in market.stock.values():
        prices[stock.show].append(stock.price)
        fullest[stock.show] = max(fullest[stock.show], stock.capacity)
    show_ranks = show_ranks or {show: -fmean(listed) for show, listed in prices.items()}
    shows = _scores(show_ranks, len(market.shows), TOP_SHOW)
    weeks = _scores(week_ranks, len(market.weeks), TOP_WEEK)
    return {
        (show, week): stock.price
        / highest
        * shows.get(show, 1.0)
        * weeks.get(week, 1.0)
        * (SOLD_OUT - (SOLD_OUT - 1) * stock.available / (fullest[show] or 1))
        for (show, week), stock in market.stock.items()
    }
