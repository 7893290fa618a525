"""The deals table."""

from collections.abc import Sequence

from traffic_opt.api import Deal, Spot, name_key
from traffic_opt.tables import Row, normal_demo
from traffic_opt_adapters.orders.finding import Orders
from traffic_opt_adapters.orders.terms import Terms, amount


def deal_name(row: Row) -> str:
    name = row.id("deal") or "/".join(filter(None, [row.id("contract"), row.id("line")]))
    if not name:
        raise row.error(None, "gives neither a deal nor a contract")
    return name


def read_deals(own: Sequence[Deal], orders: Orders) -> dict[str, Deal]:
    """The log's deals and the table's, under the `name_key` of their ids."""
    deals = {name_key(deal.id): deal for deal in own}
    said: dict[str, Terms] = {}
    for row in orders.rows("deals"):
        name = deal_name(row)
        deals.setdefault(name_key(name), Deal(id=name))
        cells = {
            "demo": normal_demo(row.text("demo")),
            "cpm": amount(row, "cpm"),
            "weight": amount(row, "weight"),
            "guaranteed": row.yes_no("guaranteed"),
        }
        said.setdefault(name_key(name), Terms()).add(Terms.of(row, cells))
    for key, terms in said.items():
        deals[key] = deals[key].replace(**terms.fields, extra={**deals[key].extra, **terms.extra})
    return deals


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
                orders.unmatched(row, f"deal {deal.id}")
        elif deal.guaranteed and not deal.cpm and key not in settled:
            settled.add(key)
            message = f"{row.place}: deal {deal.id} is guaranteed, but has no CPM"
            orders.fault(message, "Give its `cpm`, or set `guaranteed` to no.", sold[deal.id])
