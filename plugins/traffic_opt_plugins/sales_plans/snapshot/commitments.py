"""Booked plans, signed deals and open plans, each counted once."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from traffic_opt.api import SECOND, Holding, Offer, Ticks, name_key
from traffic_opt.tables import Column, Row, TableFolder
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, amount, monday
from traffic_opt_plugins.sales_plans.snapshot.clients import CLIENT, Client
from traffic_opt_plugins.sales_plans.snapshot.season import Notice, Season

BOOKED, SIGNED, OPEN = "booked", "signed", "open"
_STATUSES = {"signed": SIGNED, "sold": SIGNED, "booked": SIGNED, "open": OPEN, "proposed": OPEN}
_COLUMNS = [
    CLIENT,
    Column("category", ["product category"]),
    Column("status", required=True),
    Column("show", ["program", "programme", "title"], required=True, fill_down=True),
    Column("week", ["week of", "week starting", "monday", "date"], required=True),
    Column("length", ["seconds", "len"]),
    Column("units", ["commercials", "spots"], required=True),
    Column("dollars", ["amount", "total"]),
]
_MOST_COMMERCIALS = 100_000


@dataclass(frozen=True)
class Commitment:
    stage: str
    holding: Holding
    """In a show and week of the inventory, and spelt as there."""
    is_kept: bool = False
    """It is of one of the site's open plans, which never repeats a booked one."""


def read_commitments(
    folder: TableFolder,
    season: Season,
    clients: dict[str, Client],
    booked: Sequence[Holding],
    kept: Sequence[tuple[int, Offer]] = (),
) -> tuple[list[Commitment], list[Notice]]:
    """Adds to `clients` those that have deals but no budget, and the categories that only deals give."""
    listed = [_commitment(row, season, clients) for row in folder.optional("deals", _COLUMNS) or ()]
    open_plans, open_notices = _open_plans(kept, listed, season, clients)
    found = [*(Commitment(BOOKED, _as_on_sale(held, season)) for held in booked), *listed]
    inside: list[Commitment] = []
    outside: dict[str, float] = defaultdict(float)
    for commitment in (*found, *open_plans):
        held = commitment.holding
        if (held.show, held.week) in season.cell_at:
            inside.append(commitment)
            client = clients.setdefault(name_key(held.client), Client(held.client, ""))
            client.category = client.category or held.category
        else:
            outside[held.client] += held.dollars
    once, notices = _less_booked(inside)
    left_out = "Left out: the inventory has no such show and week."
    notices += [Notice("outside the inventory", *item, left_out) for item in outside.items()]
    return once, notices + open_notices


def _as_on_sale(held: Holding, season: Season) -> Holding:
    return replace(held, show=season.market.spelling.get(name_key(held.show), ""), week=monday(held.week))


def _open_plans(
    kept: Sequence[tuple[int, Offer]],
    listed: Sequence[Commitment],
    season: Season,
    clients: dict[str, Client],
) -> tuple[list[Commitment], list[Notice]]:
    """The site's plans for the season. What the planner's own tables say of a client comes first."""
    listed_weeks = defaultdict(set)
    for one in listed:
        listed_weeks[name_key(one.holding.client)].add(one.holding.week)
    found, notices = [], []
    for number, offer in kept:
        holdings = [_as_on_sale(held, season) for held in offer.holdings]
        inside = [held for held in holdings if (held.show, held.week) in season.cell_at]
        if not inside:
            continue
        name, weeks = holdings[0].client, [held.week for held in holdings]
        client, dollars = clients.get(name_key(name)), sum(held.dollars for held in inside)
        if client and client.closed:
            handling = f"Plan {number} is left out, since the client is closed."
        elif any(min(weeks) <= week <= max(weeks) for week in listed_weeks[name_key(name)]):
            handling = f"Plan {number} is left out, since `deals` has the client in those weeks."
        else:
            handling = f"Plan {number} is kept and not booked, and counts as open."
            found += [Commitment(OPEN, held, is_kept=True) for held in holdings]
        notices.append(Notice("open plan", name, dollars, handling))
    return found, notices


def _commitment(row: Row, season: Season, clients: dict[str, Client]) -> Commitment:
    client, show = row.need(row.text, "client"), season.market.show_in(row)
    week = monday(row.need(row.date, "week"))
    stage = _STATUSES.get(name_key(row.need(row.text, "status")))
    if stage is None:
        raise row.error("status", "is not 'signed' or 'open'")
    units = row.need(partial(amount, row, most=_MOST_COMMERCIALS), "units")
    if not units.is_integer():
        raise row.error("units", "is not a whole number")
    seconds = _seconds(row, row.length("length"))
    dollars = amount(row, "dollars")
    if dollars is None:
        stock, known = season.market.stock.get((show, week)), clients.get(name_key(client))
        price = (stock.price if stock else 0.0) * (known.price_factor if known else 1.0)
        dollars = price * units * seconds / UNIT_SECONDS
    return Commitment(stage, Holding(client, row.text("category"), show, week, seconds, int(units), dollars))


def _seconds(row: Row, length: Ticks | None) -> int:
    if length is None:
        return UNIT_SECONDS
    if length <= 0 or length % SECOND:
        raise row.error("length", "is not a whole number of seconds above zero")
    return length // SECOND


def _less_booked(commitments: list[Commitment]) -> tuple[list[Commitment], list[Notice]]:
    """A plan often stays in the table after it is booked. Its units count as booked, and only so."""
    unmatched: Counter[tuple[str, str, dt.date, int]] = Counter()
    repeated: dict[str, float] = defaultdict(float)
    once = []
    for commitment in sorted(commitments, key=lambda item: (BOOKED, SIGNED, OPEN).index(item.stage)):
        held = commitment.holding
        key = name_key(held.client), held.show, held.week, held.seconds
        if commitment.stage == BOOKED:
            unmatched[key] += held.units
        elif not commitment.is_kept and (same := min(unmatched[key], held.units)):
            unmatched[key] -= same
            dollars = held.dollars * same / held.units
            repeated[held.client] += dollars
            held = replace(held, units=held.units - same, dollars=held.dollars - dollars)
        once.append(Commitment(commitment.stage, held))
    handling = "In `deals` and booked too: counted once, as booked."
    return once, [Notice("booked already", *item, handling) for item in repeated.items()]
