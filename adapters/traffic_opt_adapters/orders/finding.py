"""Which order files belong to a log."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from traffic_opt.api import Finding, InputError, Site, did_you_mean, name_key
from traffic_opt.tables import Row, Sheet, Table, find_table, read_book
from traffic_opt_adapters.orders.columns import TABLES

RULE = "orders"
_SUFFIXES = (".csv", ".xlsx")


@dataclass
class Orders:
    """A log's order tables, and what has been noticed in them so far."""

    tables: dict[str, Table] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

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
    files = _table_files(log_file, site, folder)
    orders = Orders()
    for prefix in (f"{log_file.stem}.", ""):
        for name, columns in [(only, TABLES[only])] if only else TABLES.items():
            if name not in orders.tables and (file := _only(files, prefix + name, _SUFFIXES)):
                orders.tables[name] = find_table(read_book(file, site, warn=orders.warn), columns, site)
        if not only and (file := _only(files, f"{prefix}orders", (".xlsx",))):
            for sheet in read_book(file, site).sheets:
                _take_sheet(orders, sheet, site)
    for name, table in orders.tables.items():
        _warn_of_misspelt_columns(orders, name, table)
        table.drop_footer(orders.warn)
    return orders


def _table_files(log_file: Path, site: Site, folder: Path | None) -> list[Path]:
    if folder is None:
        beside = _listing(log_file.parent)
        inner = [path for path in beside if path.name.casefold() == "orders"]
        found = beside + [path for place in inner for path in _listing(place)]
    elif (site.folder / folder).is_dir():
        found = _listing(site.folder / folder)
    else:
        raise InputError(site.file, "plugins.orders.folder", f"there is no folder {site.folder / folder}")
    # A spreadsheet log may itself be called spots.xlsx.
    itself = log_file.resolve()
    return [path for path in found if path.suffix.lower() in _SUFFIXES and path.resolve() != itself]


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise InputError(folder, None, f"cannot be searched for order files: {error.strerror}") from None


def _only(files: list[Path], stem: str, suffixes: tuple[str, ...]) -> Path | None:
    found = [
        file for file in files if name_key(file.stem) == name_key(stem) and file.suffix.lower() in suffixes
    ]
    if len(found) > 1:
        raise InputError(found[0], None, f"{found[1]} gives the same orders. Keep one of them.")
    return found[0] if found else None


def _take_sheet(orders: Orders, sheet: Sheet, site: Site) -> None:
    name = name_key(sheet.name or "")
    if name in TABLES:
        if name not in orders.tables and sheet.rows:
            orders.tables[name] = Table(sheet, TABLES[name], site)
    elif sheet.rows and not sheet.hidden:
        orders.warn(
            f"{sheet.file.name}: the sheet {sheet.name!r} was not read.{did_you_mean(name, TABLES)}",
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
