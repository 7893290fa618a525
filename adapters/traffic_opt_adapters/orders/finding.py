"""Which order files belong to a log."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from traffic_opt.api import Finding, InputError, OrderTable, Site, did_you_mean, name_key
from traffic_opt.tables import Row, Table, TableFolder
from traffic_opt_adapters.orders.columns import TABLES

RULE = "orders"


@dataclass
class Orders:
    """A log's order tables, and what has been noticed in them so far."""

    tables: dict[str, Table] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    sources: list[OrderTable] = field(default_factory=list)

    def rows(self, table: str) -> list[Row]:
        return self.tables[table].rows if table in self.tables else []

    def warn(self, message: str, remedy: str) -> None:
        self.findings.append(Finding(kind="warning", rule=RULE, message=message, remedy=remedy))

    def fault(self, message: str, remedy: str, items: Iterable[str]) -> None:
        self.findings.append(
            Finding(kind="fault", rule=RULE, message=message, remedy=remedy, items=tuple(items))
        )

    def unmatched(self, row: Row, what: str) -> None:
        self.warn(
            f"{row.place}: nothing in the log matches {what}", "Correct the row, if it is for this day."
        )


def find_orders(log_file: Path, site: Site, folder: Path | None, only: str | None = None) -> Orders:
    """`only` names the one table that is wanted, which must then be a file of its own."""
    orders = Orders()
    path = log_file.parent if folder is None else site.folder / folder
    if not path.is_dir():
        if folder is None:
            return orders
        raise InputError(site.file, "plugins.orders.folder", f"there is no folder {path}")
    names = [only] if only else list(TABLES)
    tables = TableFolder(
        path,
        site,
        names,
        workbook=None if only else "orders",
        subfolder="orders" if folder is None else None,
        log=log_file,
        warn=orders.warn,
    )
    _warn_of_unknown_sheets(orders, tables)
    for name in names:
        if (table := tables.optional(name, TABLES[name])) is not None:
            orders.tables[name] = table
            file, sheet = tables.read[name]
            orders.sources.append(OrderTable(table=name, file=file.relative_to(path).as_posix(), sheet=sheet))
            _warn_of_misspelt_columns(orders, name, table)
    return orders


def _warn_of_unknown_sheets(orders: Orders, tables: TableFolder) -> None:
    workbooks = tables.workbooks()
    for unread in tables.unread():
        name = name_key(unread.sheet or "")
        if unread.file in workbooks and name not in TABLES:
            orders.warn(
                f"{unread.file.name}: the sheet {unread.sheet!r} was not read.{did_you_mean(name, TABLES)}",
                f"The sheets that are read are {', '.join(TABLES)}.",
            )


def _warn_of_misspelt_columns(orders: Orders, name: str, table: Table) -> None:
    absent = [column.name for column in TABLES[name] if column.name not in table.columns]
    for heading in table.others.values():
        if close := get_close_matches(name_key(heading), absent, n=1, cutoff=0.8):
            orders.warn(
                f"{table.sheet.file.name}: the column {heading!r} of {name} is not known. "
                f"Did you mean {close[0]!r}?",
                "Rename it, unless it is a column of your own.",
            )
