"""Finding the items that a row means."""

import re
from collections.abc import Iterable, Mapping

from traffic_opt.api import Item, Spot, name_key
from traffic_opt.tables import Row


def loose_key(key: str) -> str:
    """A number as a spreadsheet leaves it: 007 and 7.0 are 7, 4,502 is 4502. A UUID needs no prefix."""
    number = re.fullmatch(r"([1-9]\d{0,2}(?:[,. ]\d{3})+|\d+)(?:[.,]00?)?", key)
    if number:
        return re.sub(r"\D", "", number[1]).lstrip("0") or "0"
    return key.removeprefix("urn:uuid:")


class Index:
    """Item ids under names. The very name is best; then any case; then any leading zeros."""

    def __init__(self, named: Iterable[tuple[str, str]]) -> None:
        self._exact: dict[str, list[str]] = {}
        for name, item in named:
            if name:
                self._exact.setdefault(name, []).append(item)
        self._alike: dict[str, list[str]] = {}
        for name in self._exact:
            self._alike.setdefault(loose_key(name_key(name)), []).append(name)

    def find(self, row: Row, column: str) -> list[str]:
        name = row.id(column)
        if name in self._exact:
            return self._exact[name]
        alike = self._alike.get(loose_key(name_key(name)), [])
        alike = [other for other in alike if name_key(other) == name_key(name)] or alike
        if len(alike) > 1:
            raise row.error(column, f"may mean {alike[0]!r} or {alike[1]!r}. Write it as the log does.")
        return self._exact[alike[0]] if alike else []


class Contracts:
    """Items by contract and line."""

    def __init__(self, sold: Mapping[str, tuple[str, str]]) -> None:
        self._sold = sold
        self._contracts = Index((contract, item) for item, (contract, _) in sold.items())

    def whole(self, row: Row) -> list[str]:
        row.need(row.id, "contract")
        return self._contracts.find(row, "contract")

    def find(self, row: Row) -> list[str]:
        items = self.whole(row)
        return (
            Index((self._sold[item][1], item) for item in items).find(row, "line")
            if row.id("line")
            else items
        )


def contract_words(row: Row) -> str:
    return f"contract {row.id('contract')}" + (f", line {row.id('line')}" if row.id("line") else "")


class SpotIds:
    """Items by event id, or failing that by the traffic system's spot number."""

    def __init__(self, items: Iterable[Item]) -> None:
        items = list(items)
        self._spots = {item.id: item for item in items if isinstance(item, Spot)}
        self._ids = Index((item.id, item.id) for item in items)
        self._references = Index((spot.reference, spot.id) for spot in self._spots.values())

    def knows(self, row: Row, column: str) -> bool:
        return bool(self._ids.find(row, column) or self._references.find(row, column))

    def find(self, row: Row, column: str) -> list[str]:
        by_id, numbered = self._ids.find(row, column), self._references.find(row, column)
        exact = any(self._spots[item].reference == row.id(column) for item in numbered)
        if by_id and (by_id == [row.id(column)] or not exact):
            return by_id
        # Some systems number spots from 1 in each line.
        spots = [self._spots[item] for item in numbered]
        for term in ("contract", "line"):
            if given := loose_key(name_key(row.id(term))):
                spots = [spot for spot in spots if loose_key(name_key(getattr(spot, term))) in (given, "")]
        if len({(spot.contract, spot.line) for spot in spots}) > 1:
            raise row.error(column, "is a spot number in several contract lines. Give `contract` and `line`.")
        return [spot.id for spot in spots]
