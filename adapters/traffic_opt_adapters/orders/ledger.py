"""Which rows of `deals`, `lines`, `spots` and `bin` speak of each item."""

from collections.abc import Iterable
from enum import IntEnum, auto
from pathlib import Path

from traffic_opt.api import DAY, InputError, Log, Spot, format_length, name_key
from traffic_opt.tables import Row
from traffic_opt_adapters.orders.columns import RESTRICTIONS
from traffic_opt_adapters.orders.deals import deal_name
from traffic_opt_adapters.orders.matching import Contracts, Index, SpotIds, contract_words
from traffic_opt_adapters.orders.orders import Doubt, Orders
from traffic_opt_adapters.orders.terms import Terms, read_terms
from traffic_opt_adapters.orders.tightening import NAMES, stated_in

_STATED_BY_DEALS = (RESTRICTIONS - {"first_date", "last_date"}) | {*NAMES}


class Rank(IntEnum):
    """From the widest row to the narrowest, which wins."""

    CONTRACT_DEAL = auto()
    CONTRACT = auto()
    LINE_DEAL = auto()
    LINE = auto()
    HOUSE_NUMBER = auto()
    BIN = auto()
    SPOT = auto()


class _Layers:
    """Terms by item and rank. Within a rank, the log's own table wins over a standing one."""

    def __init__(self, orders: Orders) -> None:
        self.orders = orders
        self.ranks: dict[str, dict[tuple[Rank, bool], Terms]] = {}

    def give(self, items: Iterable[str], rank: Rank, row: Row, terms: Terms) -> None:
        key = rank, self.orders.is_override(row)
        for item in items:
            self.ranks.setdefault(item, {}).setdefault(key, Terms()).add(terms)

    def of(self, item: str) -> list[Terms]:
        return [terms for _, terms in sorted(self.ranks.get(item, {}).items())]


class Ledger:
    """The terms that rows give to each item."""

    def __init__(self, log: Log, orders: Orders) -> None:
        self.log, self.orders = log, orders
        self.items = dict(log.item_by_id)
        self.terms, self.deal_terms = _Layers(orders), _Layers(orders)
        self.rows_of_deals: dict[str, list[tuple[Row, Terms]]] = {}
        self.logged = log.spot_by_id
        self.contracts = Contracts({spot.id: (spot.contract, spot.line) for spot in log.spots})

    def spot_terms(self, row: Row, *ids: str) -> Terms:
        """With the contract and line as the log spells them, so that 441 and 00441 stay one contract."""
        terms = read_terms(row, self.log, self.orders, "contract", "line", *ids)
        if row.id("contract") and (same := self.contracts.whole(row)):
            terms.fields["contract"] = self.logged[same[0]].contract
            if row.id("line") and (same := self.contracts.find(row)):
                terms.fields["line"] = self.logged[same[0]].line
        return terms

    def current(self, item: str, name: str) -> str:
        said = (terms.fields[name] for terms in reversed(self.terms.of(item)) if name in terms.fields)
        return str(next(said, getattr(self.items[item], name, "")))

    def is_for_this_log(self, row: Row) -> bool:
        channel = name_key(row.text("channel"))
        return row.date("date") in (None, self.log.day.date) and channel in ("", name_key(self.log.channel))

    def read_bin(self) -> None:
        in_log = SpotIds(self.items.values())
        added: dict[str, Row] = {}
        for row in filter(self.is_for_this_log, self.orders.rows_in_force("bin", "spot")):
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
            terms = self.spot_terms(row, "house_number")
            if date := row.date("date"):
                terms.extra["date"] = date.isoformat()  # tells the host that staff chose this log
            self.terms.give(items, Rank.BIN, row, terms)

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
                raise row.error(None, "the row gives neither a spot nor a house number")
            self.terms.give(items, rank, row, self.spot_terms(row))
            self.orders.matched("spots", row, items, what)

    def read_contracts(self) -> None:
        sold = Contracts({id: (self.current(id, "contract"), self.current(id, "line")) for id in self.items})
        for row in self.orders.rows("deals"):
            stated = self.stated_by_deal(row)
            if row.id("contract") or row.id("line"):
                rank = Rank.LINE_DEAL if row.id("line") else Rank.CONTRACT_DEAL
                terms = Terms({"deal": deal_name(row)}, said_in={"deal": row})
                items = self.give_by_contract(sold, row, rank, terms)
                self.deal_terms.give(items if stated else (), rank, row, stated or terms)
            if stated:
                self.rows_of_deals.setdefault(name_key(deal_name(row)), []).append((row, stated))
        for row in self.orders.rows("lines"):
            terms = read_terms(row, self.log, self.orders)
            self.give_by_contract(sold, row, Rank.LINE if row.id("line") else Rank.CONTRACT, terms)

    def stated_by_deal(self, row: Row) -> Terms | None:
        """The restrictions and names in a row of deals. Its dates only pace the deal."""
        if (
            row.table.columns.keys().isdisjoint(_STATED_BY_DEALS)
            and row.table not in self.orders.doubtful_columns
        ):
            return None
        terms = stated_in(row, self.log, self.orders, with_dates=False)
        terms.add(Terms.of(row, {name: row.text(name) for name in NAMES}))
        terms.extra = {}  # they are the deal's
        return terms

    def terms_of_its_deal(self, spot: Spot) -> list[Terms]:
        """Its contract's rows, and its deal's rows that name no contract; failing both, all its deal's."""
        rows, by_contract = self.rows_of_deals.get(name_key(spot.deal or ""), []), self.deal_terms.of(spot.id)
        whole = Terms()
        general = [(row, terms) for row, terms in rows if not row.id("contract")]
        for _, terms in general if general or by_contract else rows:
            try:
                whole.add(terms)
            except InputError as error:
                whole.doubts.append(
                    Doubt(f"{Path(error.file).name}, {error.place}: {error.cause}", "Correct one of them.")
                )
        return [whole, *by_contract] if rows or by_contract else []

    def give_by_contract(self, sold: Contracts, row: Row, rank: Rank, terms: Terms) -> list[str]:
        items = sold.find(row)
        self.terms.give(items, rank, row, terms)
        table = "lines" if rank in (Rank.CONTRACT, Rank.LINE) else "deals"
        self.orders.matched(table, row, items, contract_words(row))
        return items
