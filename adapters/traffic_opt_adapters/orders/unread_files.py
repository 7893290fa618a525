"""Files and sheets that were not read. One that is named like an order table stops the run."""

import datetime as dt
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from traffic_opt.api import InputError, Source, name_key
from traffic_opt.tables import TableFolder
from traffic_opt_adapters.orders.columns import TABLES
from traffic_opt_adapters.orders.file_names import (
    is_another_days,
    is_respelled,
    is_same_series,
    is_the_date,
    table_meant,
    without_prefix,
)
from traffic_opt_adapters.orders.orders import Orders
from traffic_opt_adapters.orders.peeking import first_headings, is_log_or_output, sheet_names

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_ALWAYS_TABLES = {*SUFFIXES, ".ods", ".xlsb", ".numbers", ".gsheet"} - {".txt"}
_KEY_HEADINGS = {
    "contract",
    "deal",
    "spot",
    "order",
    "housenumber",
    "kind",
    "minutes",
    "program",
    "advertiser",
}
_OTHER_LOGS = (".xml", ".bxf", ".json", ".sch", ".ver")
_NEVER_TABLES = (*_OTHER_LOGS, ".html", ".md", ".toml", ".py", ".db", ".log", ".bak", ".tmp")
_IGNORE = "If it is no order table, move it, or list it in `ignore` under [plugins.orders]."
_MOST_NAMED = 10


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError:
        return []


class UnreadFiles:
    def __init__(self, source: Source, date: dt.date, orders: Orders, tables: TableFolder) -> None:
        self.source, self.log, self.orders, self.tables = source, source.path, orders, tables
        self.date = date
        self.is_whole = len(tables.names) == 1
        """The log states all its terms, so only files with the very name of a table concern it."""
        self.names = [*tables.names] if self.is_whole else [*tables.names, "orders"]

    def check(self, *, beside_the_log: bool) -> None:
        unread = []
        opened = {table.sheet.file for tables in self.orders.tables.values() for table in tables}
        opened.update(self.tables.workbooks())
        # Only a workbook can be half read, and the list is slow to make in a folder of many days.
        for file, sheet, *_ in (
            self.tables.unread() if any(".xls" in one.suffix.lower() for one in opened) else ()
        ):
            if sheet is not None:
                self._refuse_if_named(file, sheet, self._meant_by_sheet(sheet))
                unread.append(f"{file.name} (sheet {sheet})")
        files = [file for file in self._files(beside_the_log) if file not in opened]
        saved_as = {(file.parent, name_key(file.stem)): file for file in opened}
        for file in files:
            if file.suffix.lower() == ".xls" and (saved := saved_as.get((file.parent, name_key(file.stem)))):
                self._name_old_workbook(file, saved)
            elif self._is_stray(file):
                unread.append(file.name)
        if self.is_whole:
            self._name_unwanted(files)
            return
        self._check_the_log_workbook()
        if unread:
            more = f" and {len(unread) - _MOST_NAMED} more" if unread[_MOST_NAMED:] else ""
            self.orders.warn(
                f"Not read: {', '.join(unread[:_MOST_NAMED])}{more}.",
                f"The order tables are {', '.join(self.tables.names)}. {_IGNORE}",
            )
        if not beside_the_log and self.tables.path.resolve() != self.log.parent.resolve():
            self._check_beside_the_log()

    def _name_old_workbook(self, old: Path, saved: Path) -> None:
        """An export often stays beside the copy that was saved from it. A later export outdates the copy."""
        if old.stat().st_mtime > saved.stat().st_mtime:
            self.orders.warn(
                f"{old.name} was not read, though it is newer than {saved.name}, which was.",
                "Keep only the one that is up to date.",
            )
        else:
            self.orders.assume(f"{old.name} was not read, since {saved.name} is taken to be its saved copy.")

    def _name_unwanted(self, files: list[Path]) -> None:
        """Whoever puts a lock beside a day file must learn that it does not hold."""
        stems = self._stems_of({*TABLES, "orders"} - {*self.names})
        named = (file for file in files if name_key(file.stem) in stems and file.suffix.lower() in SUFFIXES)
        if unread := [file.name for file in named if file != self.log]:
            self.orders.warn(
                f"Not read: {', '.join(unread)}. A traffic-day/1 file takes no order file but copy.",
                "Put their terms in the day file. If they are for other logs, move them, "
                "or give the day file a folder of its own.",
            )

    def _stems_of(self, tables: Iterable[str]) -> set[str]:
        return {f"{prefix}{name}" for name in tables for prefix in ("", f"{name_key(self.log.stem)}.")}

    @cached_property
    def _beside(self) -> list[Path]:
        return _entries(self.log.parent)

    @cached_property
    def _stems_beside(self) -> set[str]:
        return {name_key(path.stem) for path in self._beside}

    @cached_property
    def _terms_stems(self) -> set[str]:
        """Not `spots` or `orders`, as a log or a TIP message may well be called."""
        return self._stems_of({*self.names} - {"spots", "orders"})

    @cached_property
    def _log_headings(self) -> list[str]:
        return first_headings(self.source.data)

    @cached_property
    def _ratings(self) -> set[Path]:
        site = self.orders.site
        return {(site.folder / name).resolve() for name in site.ratings.files or ()}

    def _files(self, beside_the_log: bool) -> Iterator[Path]:
        for path in self._beside if beside_the_log else _entries(self.tables.path):
            if self.tables.ignores(path.name):
                continue
            if path.suffix or not path.is_dir():
                yield path
            elif beside_the_log and table_meant(path.name.lower().replace("files", ""), ["orders"]):
                yield from (file for file in _entries(path) if not self.tables.ignores(file.name))

    def _is_stray(self, file: Path) -> bool:
        """Whether it is a table that nothing accounts for."""
        suffix = file.suffix.lower()
        if suffix in (".xml", ".json") and name_key(file.stem) in self._terms_stems:
            return file.name != self.log.name
        if suffix in _NEVER_TABLES or suffix.endswith("~") or self._is_another_logs(file):
            return False
        if not file.is_file() or is_log_or_output(file, self._log_headings):
            return False
        if file.resolve() in {self.log.resolve(), *self._ratings}:
            return False
        self._refuse_if_named(file, None, self._meant_by_file(file))
        for sheet in sheet_names(file):
            if not self.tables.ignores(sheet):
                self._refuse_if_named(file, sheet, self._meant_by_sheet(sheet))
        return suffix in _ALWAYS_TABLES or not _KEY_HEADINGS.isdisjoint(first_headings(file))

    def _meant_by_file(self, file: Path) -> str | None:
        name = file.name if file.suffix[1:].lower() in self.names else file.stem
        prefix, _, rest = name.rpartition(".")
        return table_meant(
            rest if is_respelled(prefix, self.log.stem) else without_prefix(name, self.log.stem), self.names
        )

    def _is_another_logs(self, file: Path) -> bool:
        """Another log of this one's series, or an order file that has another log's prefix."""
        if is_same_series(file.name, self.log.name):
            return True
        prefix, _, rest = file.stem.rpartition(".")
        stem, prefix = name_key(self.log.stem), name_key(prefix)
        if not prefix or prefix == stem or prefix.startswith(f"{stem}.") or prefix in self.names:
            return False
        if name_key(rest) not in self.names and not table_meant(rest, self.names):
            return False
        # An export that is sent again as `tuesday-2` would otherwise lose the files of `tuesday`.
        if stem.startswith(prefix) and not stem[len(prefix)].isalnum():
            return False
        return prefix in self._stems_beside or (
            is_another_days(prefix, stem) and not is_the_date(prefix, self.date)
        )

    def _meant_by_sheet(self, sheet: str) -> str | None:
        return table_meant(sheet, self.tables.names)

    def _refuse_if_named(self, file: Path, sheet: str | None, table: str | None) -> None:
        if table is None:
            return
        if found := self.orders.tables.get(table):
            cure = f"That table comes from {found[-1].sheet.file.name}, so put all of its rows there."
        elif table == "orders":
            cure = "Save it as orders.xlsx with a sheet for each table, or as one table, such as lines.csv."
        else:
            place = file.parent.name.casefold() == "orders" or file.parent == self.tables.path
            where = "" if place else " in a folder named orders"
            cure = f"Save it as {table}.csv or {table}.xlsx{where}, or as the sheet {table!r} of orders.xlsx."
        cause = f"it was not read, but is named like {table!r}. {cure} {_IGNORE}"
        raise InputError(file, sheet and f"sheet {sheet!r}", cause)

    def _check_the_log_workbook(self) -> None:
        if len(sheets := sheet_names(self.source.data)) > 1:
            for sheet in sheets:
                # The log's own sheet may well be called Spots.
                if (table := self._meant_by_sheet(sheet)) != "spots" and not self.tables.ignores(sheet):
                    self._refuse_if_named(self.log, sheet, table)

    def _check_beside_the_log(self) -> None:
        stems = self._stems_of(self.names)
        for file in self._beside:
            named = name_key(file.stem) in stems and file.suffix.lower() in SUFFIXES
            if named and file.name != self.log.name and not self.tables.ignores(file.name):
                self.orders.warn(
                    f"{file.name}, beside the log, was not read. The orders folder is {self.tables.path}.",
                    f"Move it to that folder. {_IGNORE}",
                )
