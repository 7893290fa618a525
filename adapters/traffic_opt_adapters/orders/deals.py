"""The deals table."""

from collections.abc import Sequence

from traffic_opt.api import Deal, Log, Site, Spot, name_key
from traffic_opt.tables import Row, cell_text, normal_demo
from traffic_opt_adapters.orders.orders import Orders
from traffic_opt_adapters.orders.terms import Terms, amount

MAX_IMPRESSIONS = 1e13


def deal_name(row: Row) -> str:
    name = row.id("deal") or "/".join(filter(None, [row.id("contract"), row.id("line")]))
    if not name:
        raise row.error(None, "the row gives neither a deal nor a contract")
    return name


def read_deals(own: Sequence[Deal], orders: Orders) -> dict[str, Deal]:
    """The log's deals and the table's, under the `name_key` of their ids."""
    deals = {name_key(deal.id): deal for deal in own}
    said: dict[tuple[str, bool], Terms] = {}
    for row in orders.rows("deals"):
        name = deal_name(row)
        deals.setdefault(name_key(name), Deal(id=name))
        cells: dict[str, object] = {
            "demo": normal_demo(row.text("demo")),
            "cpm": amount(row, "cpm"),
            "cpp": amount(row, "cpp"),
            "universe": _universe(row),
            "weight": amount(row, "weight"),
            "guaranteed": row.yes_no("guaranteed"),
        }
        cells |= {name: _impressions(row, name) for name in ("guarantee", "delivered")}
        cells |= {name: amount(row, name) for name in ("units", "units_aired")}
        cells |= {name: row.date(name) for name in ("first_date", "last_date", "delivered_through")}
        said.setdefault((name_key(name), orders.is_override(row)), Terms()).add(Terms.of(row, cells))
    layered: dict[str, Terms] = {}
    for (key, _), terms in said.items():  # the standing table comes first
        whole = layered.setdefault(key, Terms())
        whole.fields |= terms.fields
        whole.extra |= terms.extra
        whole.said_in |= terms.said_in
    for key, terms in layered.items():
        deals[key] = _under(deals[key], terms, orders)
    return deals


def stray_lines(orders: Orders) -> set[str]:
    """The keys of rows that give a name and nothing more. Unless a spot has it, such a row is a remark."""
    bare: dict[str, bool] = {}
    for row in orders.rows("deals"):
        key = name_key(deal_name(row))
        bare[key] = bare.get(key, True) and sum(cell_text(cell) != "" for cell in row.cells) == 1
    return {key for key, only_a_name in bare.items() if only_a_name}


def _universe(row: Row) -> float | None:
    size = amount(row, "universe")
    if size is not None and size < 1:
        raise row.error("universe", "is not a number of people or homes")
    return size


def with_universes(log: Log, site: Site) -> Log:
    """Deals that are priced per point take the site's universe where they give none."""
    known = {normal_demo(demo): size for demo, size in site.ratings.universes.items()}
    deals = [d.replace(universe=known.get(d.demo)) if d.cpp and not d.universe else d for d in log.deals]
    return log if tuple(deals) == log.deals else log.replace(deals=deals)


def _impressions(row: Row, column: str) -> float | None:
    whole = amount(row, column, most=MAX_IMPRESSIONS)
    thousands = amount(row, f"{column} (000)", 1000, MAX_IMPRESSIONS)
    if whole is not None and thousands is not None and abs(whole - thousands) > 500:
        raise row.error(column, "disagrees with the figure in thousands in the same row")
    return thousands if whole is None else whole


def _under(deal: Deal, terms: Terms, orders: Orders) -> Deal:
    fields = dict(terms.fields)
    first, last = fields.get("first_date", deal.first_date), fields.get("last_date", deal.last_date)
    if first and last and last < first:
        column = "last_date" if "last_date" in fields else "first_date"
        raise terms.said_in[column].error(column, "makes the flight end before it starts")
    if fields.get("cpp") and not fields.get("cpm", deal.cpm):
        fields.setdefault("guaranteed", False)
    if "weight" in fields:
        fields |= {"weight_by_staff": True, "weight_reason": "Set by staff in the order files."}
    deal = deal.replace(**fields, extra={**deal.extra, **terms.extra})
    if "guarantee" in fields and not (deal.last_date or deal.units or deal.weight_by_staff):
        orders.warn(
            f"{terms.said_in['guarantee'].place}: deal {deal.id} has a guarantee but no end",
            "Give its `last_date` or its `units`. Until then its weight is 1.",
        )
    return deal


def check_deals(deals: dict[str, Deal], spots: Sequence[Spot], orders: Orders) -> None:
    """Report deals that no spot has, and freeze those whose missing CPM would count as worthless."""
    rows = orders.rows("deals")
    settled = {name_key(deal_name(row)) for row in rows if row.text("cpm")}
    sold: dict[str | None, list[str]] = {}
    for spot in spots:
        sold.setdefault(spot.deal, []).append(spot.id)
    for row in rows:
        key = name_key(deal_name(row))
        deal = deals[key]
        if deal.id not in sold:
            if not row.id("contract"):
                orders.matched("deals", row, (), f"deal {deal.id}")
        elif deal.guaranteed and not deal.cpm and key not in settled:
            settled.add(key)
            message = f"{row.place}: deal {deal.id} is guaranteed, but has no CPM"
            orders.fault(message, "Give its `cpm`, or set `guaranteed` to no.", sold[deal.id])
