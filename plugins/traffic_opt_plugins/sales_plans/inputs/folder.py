"""Finding a table by name: a CSV file, an xlsx file, or a sheet of any workbook in the folder."""

import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from traffic_opt.api import InputError, Site, name_key
from traffic_opt.tables import Book, Column, Table, find_table, read_book

_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls"}
_WORKBOOKS = {".xlsx", ".xlsm"}


def _key(name: str) -> str:
    """`Rate Card`, `rate_card` and `rate-card` are one name."""
    return re.sub(r"[ _.-]+", "", name_key(name))


class Folder:
    def __init__(self, path: Path, site: Site) -> None:
        self.path, self.site = path, site
        try:
            # Excel keeps a lock file, ~$name.xlsx, beside an open workbook.
            self._files = sorted(
                file
                for file in path.iterdir()
                if file.suffix.lower() in _SUFFIXES
                and not file.name.startswith(("~$", "."))
                and file.is_file()
            )
        except OSError as error:
            raise InputError(path, None, f"is not a folder that can be read ({error.strerror})") from None

    @cached_property
    def _workbooks(self) -> dict[Path, Book]:
        return {file: read_book(file, self.site) for file in self._files if file.suffix.lower() in _WORKBOOKS}

    def _find(self, name: str) -> list[Book]:
        found = {
            file: Book(file, sheets)
            for file, book in self._workbooks.items()
            if (sheets := tuple(s for s in book.sheets if not s.hidden and _key(s.name or "") == _key(name)))
        }
        for file in self._files:
            if _key(file.stem) == _key(name) and file not in found:
                found[file] = self._workbooks.get(file) or read_book(file, self.site)
        return list(found.values())

    def has(self, name: str) -> bool:
        # A text file is not opened, or its warnings would be given twice.
        return any(_key(file.stem) == _key(name) for file in self._files) or bool(self._find(name))

    def optional(self, name: str, columns: Sequence[Column]) -> Table | None:
        found = self._find(name)
        if len(found) > 1:
            both = f"{found[0].file.name} and {found[1].file.name}"
            raise InputError(self.path, None, f"{both} both hold the table {name!r}. Keep one of them.")
        if not found:
            return None
        table = find_table(found[0], columns, self.site)
        table.drop_footer()
        return table

    def table(self, name: str, columns: Sequence[Column]) -> Table:
        table = self.optional(name, columns)
        if table is None:
            cause = f"has no {name}.csv, no {name}.xlsx, and no workbook with a sheet {name!r}"
            raise InputError(self.path, None, cause)
        return table
