"""The tables `pins`, of the cells that a planner fixes or bars, and `keep`, of those best left alone."""

import datetime as dt
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from traffic_opt.api import name_key
from traffic_opt.tables import Column, Row, TableFolder
from traffic_opt_plugins.sales_plans.inputs import Market, amount, monday, week_of
from traffic_opt_plugins.sales_plans.single.mixes import seconds_in
from traffic_opt_plugins.sales_plans.single.request import Bar, K, Mix, Request, Share, Slot

_COLUMNS = [
    Column("show", ["program"]),
    Column("week", ["week of", "date"]),
    Column("length", ["seconds"]),
    Column("units", ["commercials", "spots"], required=True),
]


def _units(row: Row) -> int:
    if row.text("units").casefold() in ("bar", "barred"):
        return 0
    units = amount(row, "units", 10_000)
    if units is None or not units.is_integer():
        raise row.error("units", "is not a whole number. 0 bars the cell.")
    return int(units)


def read_pins(
    folder: TableFolder, market: Market, request: Request, flight: Collection[dt.date]
) -> tuple[dict[Slot, int], frozenset[Bar]]:
    pins: dict[Slot, int] = {}
    bars: set[Bar] = set()
    for row in folder.optional("pins", _COLUMNS) or ():
        show = market.show_in(row) if row.text("show") else None
        week, units = week_of(row), _units(row)
        seconds = seconds_in(row) if row.text("length") else None
        if not units and (show or week or seconds):
            bars.add((show, week, seconds))
            continue
        if seconds is None and len(request.lengths.shares) == 1:
            (seconds,) = request.lengths.shares
        if show is None or week is None or seconds is None:
            raise row.error(None, "a pin needs a show, a week and a length")
        if week not in flight or (show, week) not in market.stock:
            raise row.error("week", f"is outside the request's dates, or {show!r} is not on sale in it")
        if not request.can_air(market.stock[show, week]):
            raise row.error("week", f"is a week in which {show!r} airs on no day within the request's dates")
        if (show, week, seconds) in pins:
            raise row.error(None, "this cell is pinned twice")
        pins[show, week, seconds] = units
        _refuse_excess(row, market, request.category, pins, (show, week))
    return pins, frozenset(bars)


def read_keep(folder: TableFolder) -> dict[Slot, int]:
    """By the show's `name_key`. A cell that is no longer open cannot be kept, and is no fault."""
    return {
        (name_key(row.need(row.text, "show")), monday(row.need(row.date, "week")), seconds_in(row)): _units(
            row
        )
        for row in folder.optional("keep", _COLUMNS) or ()
    }


def _refuse_excess(
    row: Row, market: Market, category: str, pins: dict[Slot, int], cell: tuple[str, dt.date]
) -> None:
    stock = market.stock[cell]
    here = {slot[2]: units for slot, units in pins.items() if slot[:2] == cell}
    seconds, breaks = sum(length * units for length, units in here.items()), stock.open_breaks(category)
    pinned = f"the pins in {stock.show!r}, week of {stock.week}, take"
    if seconds > stock.free_seconds:
        raise row.error(None, f"{pinned} {seconds} seconds, and {stock.free_seconds} are left")
    if breaks is not None and sum(here.values()) > breaks:
        raise row.error(None, f"{pinned} {sum(here.values())} breaks, and {breaks} are free of the category")


def _without(mix: Mix[K], barred: Collection[K]) -> Mix[K]:
    shares = {key: Share(0, 0) if share and key in barred else share for key, share in mix.shares.items()}
    left = sum(share.percent for share in shares.values() if share)
    if shares == mix.shares or any(share is None and key not in barred for key, share in shares.items()):
        return replace(mix, shares=shares)
    scaled = {key: s and replace(s, percent=s.percent * 100 / left) for key, s in shares.items() if left}
    return replace(mix, shares=scaled or mix.shares)


def with_barred_shares_moved(request: Request) -> Request:
    """A show, week or length that is barred whole gives its share to the others, in proportion."""

    def barred(part: int) -> set[Any]:
        whole = {bar[part] for bar in request.bars if bar.count(None) == 2}
        return whole - {slot[part] for slot in request.pins}

    return replace(
        request,
        shows=_without(request.shows, barred(0)),
        quarters=tuple(replace(one, weeks=_without(one.weeks, barred(1))) for one in request.quarters),
        lengths=_without(request.lengths, barred(2)),
    )
