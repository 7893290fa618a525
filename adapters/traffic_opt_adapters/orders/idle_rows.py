"""Whether a row that matches nothing is for another day, or may be a slip for something in this log."""

import datetime as dt
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

from traffic_opt.api import Log, Spot, name_key
from traffic_opt.tables import Row
from traffic_opt_adapters.orders.columns import RESTRICTIONS
from traffic_opt_adapters.orders.matching import loose_key
from traffic_opt_adapters.orders.orders import Orders

_LOOKALIKES = str.maketrans("oil", "011")
_BY_CONTRACT = ("deals", "lines", "pairs")
_NAMES = ("id", "reference", "house_number", "copy_code", "contract", "deal", "advertiser", "brand")


def _key(name: str) -> str:
    return loose_key(name_key(name))


def _parts(key: str) -> list[str]:
    return [part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", key)]


def _same_but_for_spelling(one: str, other: str) -> bool:
    """`#100` and `1OO` for `100`; `C-13` for `C013`."""
    plain = [re.sub(r"[\W_]", "", key).translate(_LOOKALIKES) for key in (one, other)]
    return plain[0] == plain[1] or _parts(one) == _parts(other)


def _one_slip_apart(one: str, other: str) -> bool:
    """A mark is dropped, added, mistyped or swapped with the next."""
    at = next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), None)
    if at is None:
        return abs(len(one) - len(other)) <= 1
    one, other = one[at:], other[at:]
    return one[1:] in (other, other[1:]) or one == other[1:] or one == other[1::-1] + other[2:]


def _nearly(one: str, other: str) -> bool:
    """One slip apart, or one name within the other, as `100` is in `100-1`."""
    short, long = sorted((_parts(one), _parts(other)), key=len)
    return _one_slip_apart(one, other) or short in (long[: len(short)], long[-len(short) :])


def _grouped(spots: Iterable[Spot], field: str) -> dict[str, list[Spot]]:
    groups: dict[str, list[Spot]] = {}
    for spot in spots:
        if name := getattr(spot, field):
            groups.setdefault(_key(name), []).append(spot)
    return groups


def _locks(row: Row) -> bool:
    return bool(row.text("locked") and row.yes_no("locked")) or bool(row.text("movable"))


class IdleRows:
    """Contracts are numbered in order, so a near miss alone says little.

    It counts where the spots that it nearly names were left with no row, or where no deal knows the name.
    """

    def __init__(self, log: Log, orders: Orders) -> None:
        self.log, self.orders = log, orders
        self.by = {field: _grouped(log.spots, field) for field in _NAMES}

    def report(self) -> None:
        for row, what, table in self.orders.missed:
            if self._is_suspect(row, table):
                self.orders.unmatched(row, what)
            else:
                self.orders.pass_over(row, what)

    @cached_property
    def _listed(self) -> dict[str, set[tuple[str, str]]]:
        """The contracts and lines that each table names. A line stands for its contract too."""
        return {
            table: {
                (_key(row.id("contract")), line)
                for row in self.orders.rows(table)
                for line in ("", _key(row.id("line")))
                if row.id("contract")
            }
            for table in (*_BY_CONTRACT, "bin")
        }

    def _has_no_row(self, spots: Sequence[Spot], table: str) -> bool:
        if table == "deals":
            return any(spot.deal not in self.log.deal_by_id for spot in spots)
        return any(spot.id not in self.orders.reached.get(table, ()) for spot in spots)

    def _is_suspect(self, row: Row, table: str) -> bool:
        if table != "deals" and row.table in self.orders.for_this_log:
            return True
        if table == "spots":
            return self._spot_is_suspect(row)
        if not row.id("contract"):
            return self._may_mean(_key(row.id("deal")), self.by["deal"], table)
        if table == "lines" and self._is_for_other_dates(row):
            return False
        contract, line = _key(row.id("contract")), _key(row.id("line"))
        if self._is_of_the_bin(contract, line):
            return False
        if contract in self.by["contract"]:
            return self._line_is_suspect(row, table, contract, line)
        return self._contract_is_suspect(row, table, contract)

    def _is_of_the_bin(self, contract: str, line: str) -> bool:
        """The row is there for spots of the bin table that are dated for other logs."""
        return (contract, line if contract in self.by["contract"] else "") in self._listed["bin"]

    def _is_for_other_dates(self, row: Row) -> bool:
        first, last = row.date("first_date") or dt.date.min, row.date("last_date") or dt.date.max
        return not first <= self.log.day.date <= last

    def _may_mean(self, key: str, groups: Mapping[str, Sequence[Spot]], table: str) -> bool:
        return any(
            _same_but_for_spelling(key, other) or (self._has_no_row(spots, table) and _nearly(key, other))
            for other, spots in groups.items()
        )

    def _is_another_kind_of_name(self, key: str, but: Collection[str] = ()) -> bool:
        return any(key in names for field, names in self.by.items() if field not in but)

    def _spot_is_suspect(self, row: Row) -> bool:
        if key := _key(row.id("spot")):
            # One spot airs on one day, and nothing tells a wrong id from another day's.
            restricts = any(row.text(name) for name in RESTRICTIONS if name in row.table.columns)
            groups = self.by["id"] | self.by["reference"]
            if restricts or self.orders.doubts_of(row):
                return True
        else:
            key, groups = _key(row.id("house_number")), self.by["house_number"]
        return (
            not groups
            or self._is_another_kind_of_name(key)
            or self._may_mean(key, groups, "spots")
            or (_locks(row) and any(_nearly(key, other) for other in groups))
        )

    def _named_elsewhere(self, table: str, contract: str, line: str = "") -> bool:
        return any((contract, line) in named for other, named in self._listed.items() if other != table)

    def _line_is_suspect(self, row: Row, table: str, contract: str, line: str) -> bool:
        spots = self.by["contract"][contract]
        lines = _grouped(spots, "line")
        if not all(spot.line for spot in spots) or (all(map(str.isdigit, lines)) and not line.isdigit()):
            return True
        if self._named_elsewhere(table, contract, line):
            return False
        return (
            _locks(row)
            or self._has_no_row(spots, table)
            or any(_same_but_for_spelling(line, other) for other in lines)
        )

    def _contract_is_suspect(self, row: Row, table: str, contract: str) -> bool:
        sold = self.by["contract"]
        if not sold:
            return True
        if table == "deals":
            return self._may_mean(contract, sold, table)
        bare = sum(self._has_no_row(spots, table) for spots in sold.values())
        if (contract, "") in self._listed["deals"]:
            # In a table of exceptions, most contracts have no row.
            return 2 * bare < len(sold) and self._may_mean(contract, sold, table)
        if (self._listed["deals"] or _locks(row)) and any(_nearly(contract, other) for other in sold):
            return True
        return (
            (bare > 0 and not self._named_elsewhere(table, contract))
            or self._is_another_kind_of_name(contract, but=("id", "reference"))
            or self._may_mean(contract, sold, table)
        )
