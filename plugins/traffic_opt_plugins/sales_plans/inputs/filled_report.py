"""Tells a planner what was filled in from the site, and from where."""

import calendar
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from traffic_opt.api import MINUTE, PlanningResult, PlanningTable
from traffic_opt_plugins.sales_plans.inputs.air_times import AirTime
from traffic_opt_plugins.sales_plans.inputs.logged_stock import LoggedStock
from traffic_opt_plugins.sales_plans.inputs.market import Filled, Market
from traffic_opt_plugins.sales_plans.inputs.stock import Stock

_HEADER = ["Show", "From", "To", "Airs", "Times from", "Audience from", "Mean audience", "Inventory from"]
_CARD = "rate card"


def _in_words(when: AirTime) -> str:
    days = sorted(when.days or ())
    names = [calendar.day_abbr[day] for day in days]
    is_a_run = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    hours = "-".join("{:02}:{:02}".format(*divmod(clock // MINUTE, 60)) for clock in when.hours or ())
    return f"{f'{names[0]}-{names[-1]}' if is_a_run else ','.join(names)} {hours}".strip()


def _inventory_source(stock: Stock) -> str:
    if not isinstance(stock, LoggedStock):
        return "table"
    return " and ".join(sorted({"estimate" if brk.estimated else "logs" for brk in stock.own_breaks}))


def _records(market: Market, filled: Filled) -> Iterator[dict[str, Any]]:
    for key, stock in market.stock.items():
        if key in filled.times or key in filled.audiences or isinstance(stock, LoggedStock):
            yield {
                "show": stock.show,
                "week": str(stock.week),
                "airs": _in_words(stock.air_time) or None,
                "times_from": filled.times.get(key, _CARD if any(stock.air_time) else None),
                "audience_from": "forecast" if key in filled.audiences else _CARD if stock.audience else None,
                "audience": filled.audiences.get(key),
                "inventory_from": _inventory_source(stock),
            }


def _table(records: list[dict[str, Any]]) -> PlanningTable:
    """A show's weeks that were filled alike share a row."""
    groups = defaultdict(list)
    for one in records:
        groups[
            one["show"], one["airs"], one["times_from"], one["audience_from"], one["inventory_from"]
        ].append(one)
    rows = []
    for (show, airs, times, audience, inventory), own in groups.items():
        weeks, viewers = [one["week"] for one in own], [one["audience"] for one in own]
        mean = None if None in viewers else round(sum(viewers) / len(viewers))
        rows.append([show, min(weeks), max(weeks), airs, times, audience, mean, inventory])
    note = "An estimate is for a day with no log yet, which is taken to be like the same weekday's."
    return PlanningTable(
        "Filled from the site", _HEADER, rows, note=note * any("estimate" in key[-1] for key in groups)
    )


def _lines(market: Market, filled: Filled) -> Iterator[str]:
    if market.is_from_logs:
        estimated = {stock.week for stock in market.stock.values() if "estimate" in _inventory_source(stock)}
        yield (
            f"The inventory is the unsold time of the site's logs, for the weeks of {market.weeks[0]} to "
            f"{market.weeks[-1]}." + f" It is estimated in {len(estimated)} of them." * bool(estimated)
        )
    if filled.audiences:
        share = round(filled.spot_share or 1, 2)
        kept = f" Commercials count for {share:.0%} of their quarter hours, as posted lately." * (share != 1)
        yield f"The site's forecast gave {len(filled.audiences):,} of the audiences by show and week.{kept}"
    if filled.times:
        sources = {part for one in filled.times.values() for part in one.split(" of ")[0].split(" and ")}
        shows = len({show for show, _ in filled.times})
        yield f"The days or times of {shows} of the shows come from the {' and the '.join(sorted(sources))}."


def with_filled(result: PlanningResult, market: Market) -> PlanningResult:
    filled = market.filled
    if not (records := list(_records(market, filled))):
        return result
    return replace(
        result,
        lines=[*result.lines, *_lines(market, filled)],
        figures={**result.figures, "filled": records},
        tables=[*result.tables, _table(records)],
    )
