"""The clients: their estimated budgets, and what their requests say in place of the estimates."""

from dataclasses import dataclass

import numpy as np

from traffic_opt.api import did_you_mean, name_key
from traffic_opt.tables import Column, Row, TableFolder
from traffic_opt_plugins.sales_plans.inputs.cells import total, week_of
from traffic_opt_plugins.sales_plans.snapshot.history import History
from traffic_opt_plugins.sales_plans.snapshot.season import Array, Season, scaled
from traffic_opt_plugins.sales_plans.snapshot.show_map import is_whole, share_in

CLIENT = Column("client", ["advertiser"], required=True, fill_down=True)
_BUDGETS = [
    Column("client", ["advertiser"], required=True),
    Column("category", ["product category"]),
    Column("budget", ["estimate", "estimated budget"], required=True),
    Column("requested", ["requested budget"]),
    Column("premium", ["ptm"]),
    Column("like", ["buys like"]),
    Column("closed"),
]
_TOTALS = {"total", "totals", "grand total", "subtotal", "sum"}
_MIXES = [
    CLIENT,
    Column("show", ["program", "programme", "title"]),
    Column("week", ["week of", "week starting", "monday", "date"]),
    Column("share", ["percent", "weight"], required=True),
]


@dataclass
class Client:
    name: str
    category: str
    budget: float | None = None
    """None for a client that is known only from its deals."""
    price_factor: float = 1.0
    """What it pays for a dollar of the rate card."""
    like: str = ""
    """The key of the client whose buying stands in for its own."""
    closed: bool = False
    """It will buy nothing beyond its deals."""
    show_mix: Array | None = None
    look_ahead: Array | None = None


def read_clients(folder: TableFolder, season: Season, history: History) -> dict[str, Client]:
    """By `name_key`."""
    clients: dict[str, Client] = {}
    for row in folder.table("budgets", _BUDGETS):
        key = name_key(row.need(row.text, "client"))
        if key in clients:
            raise row.error("client", "has a budget already")
        if key.rstrip(":") in _TOTALS and key not in history and not row.text("category"):
            raise row.error("client", "looks like a sum. Delete the row, or give the client a category.")
        clients[key] = _client(row, history)
    _read_mixes(folder, season, clients)
    return clients


def _client(row: Row, history: History) -> Client:
    estimate, requested = total(row, "budget"), total(row, "requested")
    if estimate is None and requested is None:
        raise row.error("budget", "is empty, but is required")
    premium = row.percent("premium") or 0.0
    if not -99 <= premium <= 1000:
        raise row.error("premium", "is not between -99% and 1000%")
    like = row.text("like")
    if like and name_key(like) not in history:
        known = (buying.name for buying in history.values())
        raise row.error("like", f"is not a client of last year.{did_you_mean(like, known)}")
    return Client(
        row.text("client"),
        row.text("category"),
        budget=estimate if requested is None else requested,
        price_factor=1 + premium / 100,
        like=name_key(like),
        closed=bool(row.yes_no("closed")),
    )


def _read_mixes(folder: TableFolder, season: Season, clients: dict[str, Client]) -> None:
    shares: dict[tuple[str, str], Array] = {}
    last_row: dict[tuple[str, str], Row] = {}
    for row in folder.optional("request-mix", _MIXES) or ():
        name = row.need(row.text, "client")
        if name_key(name) not in clients:
            known = (client.name for client in clients.values())
            raise row.error("client", f"has no budget.{did_you_mean(name, known)}")
        axis, at, size = _show_or_week(row, season)
        row.need(row.percent, "share")
        shares.setdefault((name_key(name), axis), np.zeros(size))[at] += share_in(row) or 0.0
        last_row[name_key(name), axis] = row
    for (key, axis), weights in shares.items():
        if not is_whole(weights.sum()):
            cause = f"the {axis} shares of {clients[key].name!r} add up to {weights.sum():g}%, not 100%"
            raise last_row[key, axis].error(None, cause)
        if axis == "show":
            clients[key].show_mix = scaled(weights)
        else:
            clients[key].look_ahead = scaled(weights)


def _show_or_week(row: Row, season: Season) -> tuple[str, int, int]:
    """The axis that a row is about, its place on it, and the axis's length."""
    week = week_of(row)
    if (week is None) != bool(row.text("show")):
        raise row.error(None, "the row must name a show or a week, but not both")
    if week is None:
        return "show", season.show_at[season.market.show_in(row)], len(season.shows)
    if week not in season.week_at:
        raise row.error("week", "is not in a week of the inventory")
    return "week", season.week_at[week], len(season.weeks)
