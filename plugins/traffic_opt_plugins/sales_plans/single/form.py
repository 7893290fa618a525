"""The table `request`: one field to a row."""

import re
from collections.abc import Callable
from typing import TypeVar

from traffic_opt.api import did_you_mean, name_key
from traffic_opt.tables import Cell, Column, Row, TableFolder, cell_text
from traffic_opt_plugins.sales_plans.inputs import amount, percent
from traffic_opt_plugins.sales_plans.inputs.cells import total
from traffic_opt_plugins.sales_plans.single.request import PENALTIES, TOLERANCES, Basis, Pricing

T = TypeVar("T")

_COLUMNS = [Column("field", ["item", "name", "setting"], required=True), Column("value", required=True)]
PARTIES = ("agency", "buyer", "brand", "seller", "salesperson", "outlet", "syscode")
_FIELDS = (
    *("client", "category", "deal", "demo", "budget", "impressions", "units", "cpm"),
    *("first date", "last date", "options", "gap", "show basis", "week basis", "length basis"),
    *("negotiated cpm", "pricing", "spread", "cap", "revision", *PARTIES),
    *(f"{kind} {what}" for kind in PENALTIES for what in ("tolerance", "penalty")),
)
_ALIASES = {
    "advertiser": "client",
    "product": "category",
    "demographic": "demo",
    "total budget": "budget",
    "start date": "first date",
    "end date": "last date",
    "station": "outlet",
    "network": "outlet",
    "budget tolerance": "total tolerance",
}
_BASES: dict[str, Basis] = {
    "units": "units",
    "impressions": "impressions",
    "dollars": "dollars",
    "$": "dollars",
}


def parse_basis(cell: Cell) -> Basis:
    word = name_key(cell_text(cell)).strip("% ")
    if basis := _BASES.get(word) or _BASES.get(f"{word}s"):
        return basis
    raise ValueError("is not units, impressions or dollars")


def parse_pricing(cell: Cell) -> Pricing:
    word = name_key(cell_text(cell))
    if word in ("card", "rate card"):
        return "card"
    if word == "negotiated":
        return "negotiated"
    raise ValueError("is not card or negotiated")


class Form:
    def __init__(self, folder: TableFolder) -> None:
        self.table = folder.table("request", _COLUMNS)
        self.rows: dict[str, Row] = {}
        for row in self.table:
            name = re.sub(r"[ _:-]+", " ", name_key(row.need(row.text, "field"))).strip()
            name = _ALIASES.get(name, name)
            if name not in _FIELDS:
                raise row.error("field", f"is not a field of a request.{did_you_mean(name, _FIELDS)}")
            if self.rows.setdefault(name, row) is not row:
                raise row.error("field", "is given twice")

    def get(self, name: str, read: Callable[[Row, str], T | None], default: T) -> T:
        value = read(self.rows[name], "value") if name in self.rows else None
        return default if value is None or value == "" else value

    def required(self, name: str) -> str:
        if text := self.get(name, Row.text, ""):
            return text
        raise self.table.sheet.error(None, f"the field {name!r} is required")

    def amount(self, name: str, default: float = 0.0) -> float:
        if name in ("budget", "impressions", "units"):
            return self.get(name, total, default)
        return self.get(name, lambda row, column: amount(row, column, 1e12), default)

    def tolerance(self, kind: str, own: float | None = None) -> tuple[float, bool]:
        """A row's own, else the request's, else the usual one; and whether it is the usual one."""
        given = self.get(f"{kind} tolerance", percent, None) if own is None else own
        return (TOLERANCES[kind], True) if given is None else (given, False)

    def basis(self, kind: str) -> Basis:
        row = self.rows.get(f"{kind} basis")
        return (row.get("value", parse_basis) if row else None) or "units"
