"""The pairs table."""

from collections.abc import Iterator

from traffic_opt.api import BIN, Link, Log, name_key
from traffic_opt.tables import Row
from traffic_opt_adapters.orders.matching import Contracts, SpotIds, contract_words
from traffic_opt_adapters.orders.orders import Orders

_KINDS = ("piggyback", "sandwich", "bookend", "consecutive")


def read_pairs(log: Log, orders: Orders) -> list[Link]:
    """The log's links and the table's. Pairs by id come first, and their spots are not paired again."""
    links = list(log.links)
    rows = orders.rows("pairs")
    ids = SpotIds(log.spots)
    for row in rows:
        if row.id("first") or row.id("second"):
            links += _by_ids(row, ids, orders)
    sold = Contracts({spot.id: (spot.contract, spot.line) for spot in log.spots})
    for row in sorted(rows, key=lambda row: not row.id("line")):
        if not (row.id("first") or row.id("second")):
            taken = {spot for link in links for spot in (link.first, link.second)}
            links += _by_contract(row, sold.find(row), taken, log, orders)
    return list(dict.fromkeys(links))


def pair_kind(row: Row) -> str:
    kind = name_key(row.need(row.text, "kind")).replace("-", "").replace(" ", "")
    kind = kind.removesuffix("breaks").removesuffix("s")
    if kind not in _KINDS:
        raise row.error("kind", f"is not one of {', '.join(_KINDS)}")
    return kind


def _link(kind: str, first: str, second: str) -> Link:
    return Link.model_validate({"kind": kind, "first": first, "second": second})


def _by_ids(row: Row, ids: SpotIds, orders: Orders) -> Iterator[Link]:
    kind, first, second = pair_kind(row), ids.find(row, "first"), ids.find(row, "second")
    for column, found in (("first", first), ("second", second)):
        if len(found) > 1:
            raise row.error(column, "is the number of several spots. Give the event id.")
    if first and first == second:
        raise row.error("second", "is the same spot as the first")
    if first and second:
        yield _link(kind, first[0], second[0])
    elif first or second:
        absent = row.id("second" if first else "first") or "its other half"
        _half_missing(row, (first or second)[0], f"{absent} is not a spot in the log or the bin", orders)
    else:
        orders.unmatched(row, f"spot {row.id('first')} or {row.id('second')}")


def _by_contract(row: Row, spots: list[str], taken: set[str], log: Log, orders: Orders) -> Iterator[Link]:
    kind, free = pair_kind(row), set(spots) - taken
    orders.matched("pairs", row, spots, contract_words(row))
    waiting: list[str] = []
    for place, items in log.lineup.items():
        here = [item for item in items if item in free]
        if kind == "consecutive" and place != BIN:
            count = min(len(waiting), len(here))
            pairs = list(zip(waiting, here, strict=False))
            alone, waiting = waiting[count:], here[count:]
        else:
            pairs = _within(here, log, from_the_ends=kind == "bookend")
            paired = {spot for pair in pairs for spot in pair}
            alone, waiting = waiting + [spot for spot in here if spot not in paired], []
        yield from (_link(kind, first, second) for first, second in pairs)
        for spot in alone:
            _half_missing(row, spot, f"no other spot of {contract_words(row)} airs with it", orders)


def _within(spots: list[str], log: Log, *, from_the_ends: bool) -> list[tuple[str, str]]:
    if from_the_ends and spots and log.place_of[spots[0]] != BIN:
        return [(spots[index], spots[-1 - index]) for index in range(len(spots) // 2)]
    return list(zip(spots[::2], spots[1::2], strict=False))


def _half_missing(row: Row, spot: str, why: str, orders: Orders) -> None:
    message = f"{row.place}: spot {spot} is half of a {pair_kind(row)} pair, but {why}"
    orders.fault(message, "Schedule the other half, or correct the row.", [spot])
