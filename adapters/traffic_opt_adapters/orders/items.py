"""The log's items under their terms."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from traffic_opt.api import MINUTE, Deal, Filler, FixedItem, Item, Log, Separation, Spot, name_key
from traffic_opt_adapters.orders.ledger import Ledger
from traffic_opt_adapters.orders.orders import Doubt, Orders
from traffic_opt_adapters.orders.terms import Terms, layered_fields
from traffic_opt_adapters.orders.tightening import terms_in_log_columns, tightened
from traffic_opt_adapters.orders.windows import layered_windows


def log_with_terms(log: Log, file: Path, deals: Mapping[str, Deal], orders: Orders) -> Log:
    """With the spots of the bin, and every item under its terms."""
    ledger = Ledger(log, orders)
    ledger.read_bin()
    ledger.read_spots()
    ledger.read_contracts()
    logged = {item: terms for items, terms in terms_in_log_columns(log, file, orders) for item in items}
    items, separations = [], list(log.separations)
    for item in ledger.items.values():
        layers, own = ledger.terms.of(item.id), [logged[item.id]] if item.id in logged else []
        item = _under(item, layers, deals, orders)
        if isinstance(item, Spot):
            for more in filter(None, (ledger.terms_of_its_deal(item), own)):
                item = tightened(item, more, log, orders)
                layers += more
            separations += _separations(item, layers, orders)
        elif isinstance(item, Filler) and own and own[0].fields.get("locked"):
            item = FixedItem(**dict(item))
        for terms in layers:
            orders.freeze(terms.doubts, [item.id])
        items.append(item)
    return log.replace(**Log.by_kind(items), separations=list(dict.fromkeys(separations)))


def _separations(spot: Spot, layers: list[Terms], orders: Orders) -> list[Separation]:
    if not (least := max((terms.separation for terms in layers), default=0)):
        return []
    if not spot.advertiser:
        doubt = Doubt("A separation is given for spots that have no advertiser.", "Give their advertiser.")
        orders.freeze([doubt], [spot.id])
        return []
    return [Separation(by="advertiser", between=(spot.advertiser,) * 2, minutes=least / MINUTE)]


def _under(item: Item, layers: list[Terms], deals: Mapping[str, Deal], orders: Orders) -> Item:
    if not layers:
        return item
    fields: dict[str, Any] = {name: getattr(item, name) for name in type(item).model_fields}
    fields = layered_fields(fields, layers)
    for terms in layers:
        fields["extra"] = {**fields["extra"], **terms.extra}
    if isinstance(item, Spot) or (isinstance(item, Filler) and "deal" in fields):
        if deal := deals.get(name_key(fields["deal"] or "")):
            fields["deal"] = deal.id
        return Spot(
            **fields
            | {"windows": layered_windows(fields.get("windows", ()), [one.windows for one in layers])}
        )
    unused = fields.keys() - Item.model_fields.keys() - {"locked"}
    if unused or any(terms.windows for terms in layers):
        what, remedy = (
            ("a filler", "Give it a deal, if it is a paid spot.")
            if isinstance(item, Filler)
            else ("a fixed item", "If it is a paid spot, correct how the log's reader tells them apart.")
        )
        orders.warn(
            f"{item.title or item.id} is {what}, so the order files' terms do not apply to it", remedy
        )
    kind = FixedItem if fields.get("locked") else type(item)
    return kind(**{name: fields[name] for name in Item.model_fields})
