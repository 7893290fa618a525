"""The log's items under the terms of `deals`, `lines`, `spots` and `bin`."""

from collections.abc import Iterable, Mapping
from enum import IntEnum, auto
from typing import Any

from traffic_opt.api import DAY, Deal, Filler, FixedItem, Item, Log, Spot, format_length, name_key
from traffic_opt.tables import Row
from traffic_opt_adapters.orders.deals import deal_name
from traffic_opt_adapters.orders.finding import Orders
from traffic_opt_adapters.orders.matching import Contracts, Index, SpotIds, contract_words
from traffic_opt_adapters.orders.terms import Terms, layered_windows, read_terms


class Rank(IntEnum):
    """From the widest row to the narrowest, which wins."""

    CONTRACT_DEAL = auto()
    CONTRACT = auto()
    LINE_DEAL = auto()
    LINE = auto()
    HOUSE_NUMBER = auto()
    BIN = auto()
    SPOT = auto()


class _Ledger:
    """The terms that rows give to each item."""

    def __init__(self, log: Log, orders: Orders) -> None:
        self.orders, self.day_start = orders, log.day.starts_at
        self.items = dict(log.item_by_id)
        self.ranks: dict[str, dict[Rank, Terms]] = {}
        self.logged = log.spot_by_id
        self.contracts = Contracts({spot.id: (spot.contract, spot.line) for spot in log.spots})

    def spot_terms(self, row: Row, *ids: str) -> Terms:
        """With the contract and line as the log spells them, so that 441 and 00441 stay one contract."""
        terms = read_terms(row, self.day_start, "contract", "line", *ids)
        if row.id("contract") and (same := self.contracts.whole(row)):
            terms.fields["contract"] = self.logged[same[0]].contract
            if row.id("line") and (same := self.contracts.find(row)):
                terms.fields["line"] = self.logged[same[0]].line
        return terms

    def give(self, items: Iterable[str], rank: Rank, terms: Terms) -> None:
        for item in items:
            self.ranks.setdefault(item, {}).setdefault(rank, Terms()).add(terms)

    def layers(self, item: str) -> list[Terms]:
        return [terms for _, terms in sorted(self.ranks.get(item, {}).items())]

    def current(self, item: str, name: str) -> str:
        said = (terms.fields[name] for terms in reversed(self.layers(item)) if name in terms.fields)
        return str(next(said, getattr(self.items[item], name, "")))

    def read_bin(self) -> None:
        in_log = SpotIds(self.items.values())
        added: dict[str, Row] = {}
        for row in self.orders.rows("bin"):
            name, length = row.need(row.id, "spot"), row.need(row.length, "length")
            if not 0 < length <= DAY:
                raise row.error("length", "is not the length of a spot")
            if in_log.knows(row, "spot"):
                items = self.placed(row, in_log.find(row, "spot"), length)
            elif name in added:
                raise row.error("spot", f"is also in row {added[name].line}. Each spot needs its own id.")
            else:
                added[name], items = row, [name]
                self.items[name] = Spot(id=name, length=length)
            self.give(items, Rank.BIN, self.spot_terms(row, "house_number"))

    def placed(self, row: Row, items: list[str], length: int) -> list[str]:
        """Says so where a bin row that is not added may be another spot than the log's."""
        remedy = "If it is another spot, give it an id of its own."
        if not items:
            message = "is a spot number of another contract line in the log, and was not added"
            self.orders.warn(f"{row.place}: {row.id('spot')} {message}", remedy)
        elif abs((own := self.items[items[0]].length) - length) > length // 100:
            message = (
                f"is already in the log, where it runs {format_length(own)}, not {format_length(length)}"
            )
            self.orders.warn(f"{row.place}: {row.id('spot')} {message}", remedy)
        return items

    def read_spots(self) -> None:
        ids = SpotIds(self.items.values())
        houses = Index((self.current(item, "house_number"), item) for item in self.items)
        for row in self.orders.rows("spots"):
            if row.id("spot"):
                items, rank, what = ids.find(row, "spot"), Rank.SPOT, f"spot {row.id('spot')}"
            elif house := row.id("house_number"):
                items, rank, what = (
                    houses.find(row, "house_number"),
                    Rank.HOUSE_NUMBER,
                    f"house number {house}",
                )
            else:
                raise row.error(None, "gives neither a spot nor a house number")
            self.give(items, rank, self.spot_terms(row))
            if not items:
                self.orders.unmatched(row, what)

    def read_contracts(self) -> None:
        sold = Contracts({id: (self.current(id, "contract"), self.current(id, "line")) for id in self.items})
        for row in self.orders.rows("deals"):
            if row.id("contract") or row.id("line"):
                terms = Terms({"deal": deal_name(row)}, said_in={"deal": row})
                self.give_by_contract(
                    sold, row, Rank.LINE_DEAL if row.id("line") else Rank.CONTRACT_DEAL, terms
                )
        for row in self.orders.rows("lines"):
            terms = read_terms(row, self.day_start)
            self.give_by_contract(sold, row, Rank.LINE if row.id("line") else Rank.CONTRACT, terms)

    def give_by_contract(self, sold: Contracts, row: Row, rank: Rank, terms: Terms) -> None:
        items = sold.find(row)
        self.give(items, rank, terms)
        if not items:
            self.orders.unmatched(row, contract_words(row))


def items_with_terms(log: Log, deals: Mapping[str, Deal], orders: Orders) -> list[Item]:
    """Every item of the log, and the spots of the bin."""
    ledger = _Ledger(log, orders)
    ledger.read_bin()
    ledger.read_spots()
    ledger.read_contracts()
    return [_under(item, ledger.layers(item.id), deals, orders) for item in ledger.items.values()]


def _under(item: Item, layers: list[Terms], deals: Mapping[str, Deal], orders: Orders) -> Item:
    if not layers:
        return item
    fields: dict[str, Any] = {name: getattr(item, name) for name in type(item).model_fields}
    for terms in layers:
        fields |= terms.fields | {"extra": {**fields["extra"], **terms.extra}}
    if isinstance(item, Spot) or (isinstance(item, Filler) and "deal" in fields):
        if deal := deals.get(name_key(fields["deal"] or "")):
            fields["deal"] = deal.id
        return Spot(**fields | {"windows": layered_windows(fields.get("windows", ()), layers)})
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
