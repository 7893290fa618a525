"""The snapshot as sentences, tables and figures."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from traffic_opt.api import PlanningResult, PlanningTable
from traffic_opt_plugins.sales_plans.snapshot import heat_maps
from traffic_opt_plugins.sales_plans.snapshot.demand import Demand
from traffic_opt_plugins.sales_plans.snapshot.rates import CUT, RAISE, Threshold, mark, moves, sell_out
from traffic_opt_plugins.sales_plans.snapshot.season import Notice

Record = dict[str, Any]
_PARTS = ("signed", "open", "estimated", "unplaced")


def report(demand: Demand, thresholds: Sequence[Threshold], notices: Sequence[Notice]) -> PlanningResult:
    season = demand.season
    percents = [list(map(sell_out, *rows)) for rows in zip(demand.units, season.capacity, strict=True)]
    marks = [[mark(demand, at, thresholds[at], cell) for cell in row] for at, row in enumerate(percents)]
    by_week = heat_maps.availability_map(demand, heat_maps.BY_WEEK)
    by_show = heat_maps.availability_map(demand, heat_maps.BY_SHOW)
    accounts = demand.accounts.values()
    figures: Record = {
        "sell_out_pct": sell_out(demand.units.sum(), season.capacity.sum()),
        "dollars": {part: round(sum(getattr(account, part) for account in accounts), 2) for part in _PARTS},
        "sell_out": dict(zip(season.shows, percents, strict=True)),
        "availability_by_week": {row[0]: list(row[1:]) for row in by_week.rows},
        "availability_by_show": {row[0]: list(row[1:]) for row in by_show.rows},
        "rate_moves": _moves(demand, marks),
        "shows": _shows(demand, thresholds),
        "weeks": _weeks(demand),
        "clients": _clients(demand),
        "notices": [
            notice._asdict() | {"dollars": None if notice.dollars is None else round(notice.dollars, 2)}
            for notice in notices
        ],
    }
    tables = [
        heat_maps.sell_out_map(season, percents, thresholds),
        heat_maps.marks_map(season, marks),
        _listing("Rate moves", figures["rate_moves"]),
        by_week,
        by_show,
        _listing("Shows", figures["shows"], "In units of 30 seconds."),
        _listing("Weeks", figures["weeks"], "In units of 30 seconds."),
        _listing(
            "Clients", figures["clients"], "In dollars. The estimate is what the deals leave of a budget."
        ),
        _listing("To check", figures["notices"]),
    ]
    lines = _lines(figures, Counter(cell for row in marks for cell in row))
    return PlanningResult("Demand snapshot", lines, figures, [table for table in tables if table.rows])


def _listing(title: str, records: Sequence[Record], note: str = "") -> PlanningTable:
    keys = list(records[0]) if records else []
    header = [key.replace("sell_out", "sell-out").replace("_pct", " %").replace("_", " ") for key in keys]
    rows = [list(record.values()) for record in records]
    return PlanningTable(title, [heading.capitalize() for heading in header], rows, note=note)


def _pressure(demand: Demand, cells: int | tuple[slice, int]) -> Record:
    """The units of one show or one week."""
    capacity, units = demand.season.capacity, demand.units
    parts = {
        "inventory": capacity,
        "signed": demand.signed,
        "open": demand.open,
        "estimated": demand.estimated,
    }
    percent, average = (
        sell_out(units[cells].sum(), capacity[cells].sum()),
        sell_out(units.sum(), capacity.sum()),
    )
    return {name: round(float(part[cells].sum()), 1) for name, part in parts.items()} | {
        "sell_out_pct": percent,
        "points_above_average": None if percent is None or average is None else round(percent - average, 1),
    }


def _shows(demand: Demand, thresholds: Sequence[Threshold]) -> list[Record]:
    records = []
    for at, (show, threshold) in enumerate(zip(demand.season.shows, thresholds, strict=True)):
        pressure = _pressure(demand, at)
        limits = {"raise_at_pct": threshold.raise_at, "cut_at_pct": threshold.cut_at}
        rate = mark(demand, at, threshold, pressure["sell_out_pct"]) or None
        records.append({"show": show, **pressure, **limits, "rate": rate})
    return records


def _weeks(demand: Demand) -> list[Record]:
    weeks = heat_maps.week_names(demand.season)
    return [{"week": week, **_pressure(demand, (slice(None), at))} for at, week in enumerate(weeks)]


def _moves(demand: Demand, marks: list[list[str]]) -> list[Record]:
    """The raises from the fullest down, then the cuts from the emptiest up."""
    season, units, weeks = demand.season, demand.units, heat_maps.week_names(demand.season)
    records: list[Record] = [
        {
            "show": season.shows[show],
            "first_week": weeks[run][0],
            "last_week": weeks[run][-1],
            "rate": found,
            "sell_out_pct": sell_out(units[show, run].sum(), season.capacity[show, run].sum()),
            "average_price": round(float(season.price[show, run].mean()), 2),
        }
        for show, run, found in moves(marks)
    ]
    return sorted(records, key=lambda move: move["sell_out_pct"] * (-1 if move["rate"] == RAISE else 1))


def _clients(demand: Demand) -> list[Record]:
    return [
        {
            "client": account.client.name,
            "category": account.client.category,
            "budget": account.client.budget,
            **{part: round(getattr(account, part), 2) for part in _PARTS},
            "pattern": account.pattern or None,
        }
        for account in demand.accounts.values()
    ]


def _lines(figures: Record, marks: Counter[str]) -> list[str]:
    dollars, percent = figures["dollars"], figures["sell_out_pct"]
    lines = [
        "There is no inventory to sell." if percent is None else f"Expected sell-out: {percent:.1f}%.",
        f"${dollars['signed']:,.0f} is signed, ${dollars['open']:,.0f} is in open plans, "
        f"and ${dollars['estimated']:,.0f} more is estimated.",
        f"Show-weeks marked: {marks[RAISE]:,} to raise the rate, {marks[CUT]:,} to cut it.",
    ]
    if dollars["unplaced"] >= 1:
        lacks_room = any(notice["kind"] == "no room" for notice in figures["notices"])
        why = "finds no room" if lacks_room else "is left over from whole units"
        lines.append(f"${dollars['unplaced']:,.0f} of the budgets {why}.")
    if kinds := Counter(notice["kind"] for notice in figures["notices"]):
        lines.append(f"To check: {', '.join(f'{kind} ({count})' for kind, count in kinds.items())}.")
    return lines
