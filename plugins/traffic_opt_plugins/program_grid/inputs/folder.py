"""The director's folder, in which each table is a file of a known name."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path

from traffic_opt.api import InputError, Site, name_key
from traffic_opt.tables import Column, Table, find_table, read_book

TABLES = (
    "settings", "week", "shows", "today", "edited", "restrictions",
    "history", "coefficients", "lead-ins", "comparisons", "categories",
)  # fmt: skip
XMLTV_SUFFIXES = (".xml", ".xmltv")
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", *XMLTV_SUFFIXES)


def word_key(text: str) -> str:
    return re.sub(r"[\s_.-]+", "", name_key(text))


def _misspelling_of(text: str, names: Iterable[str]) -> str | None:
    by_key = {word_key(name): name for name in names}
    close = get_close_matches(word_key(text), by_key, n=1, cutoff=0.82)
    return by_key[close[0]] if close else None


class Folder:
    """Most tables and columns are optional, so a misspelt one is refused: it would be missed in silence."""

    def __init__(self, path: Path, site: Site) -> None:
        self.path, self.site = path, site
        try:
            files = sorted(file for file in path.iterdir() if file.suffix.lower() in SUFFIXES)
        except OSError as error:
            raise InputError(path, None, f"cannot be read as a folder: {error.strerror}") from None
        files = [file for file in files if not file.name.startswith(("~$", "."))]  # editors' lock files
        names = {word_key(name): name for name in TABLES}
        self.files: dict[str, Path] = {}
        for file in files:
            name = names.get(word_key(file.stem))
            if name and self.files.setdefault(name, file) != file:
                raise InputError(file, None, f"{self.files[name].name} is the same table. Keep one of them.")
        for file in files:
            if meant := _misspelling_of(file.stem, set(TABLES) - set(self.files)):
                raise InputError(file, None, f"is not a table's name. Did you mean {meant}{file.suffix}?")

    def table(self, name: str, columns: Sequence[Column]) -> Table | None:
        if name not in self.files:
            return None
        table = find_table(read_book(self.files[name], self.site), columns, self.site)
        table.drop_footer()
        absent = [column.name for column in columns if column.name not in table.columns]
        for heading in table.others.values():
            if meant := _misspelling_of(heading, absent):
                raise table.error(f"there is no column {heading!r}. Did you mean {meant!r}?")
        return table

    def need(self, name: str, columns: Sequence[Column]) -> Table:
        table = self.table(name, columns)
        if table is None:
            cause = f"has no {name}.csv or {name}.xlsx. `traffic-opt grid --template FOLDER` writes examples."
            raise InputError(self.path, None, cause)
        if not table.rows:
            raise table.error("there are no rows below the header")
        return table
