"""The director's folder, in which each table is a file of a known name."""

from collections.abc import Sequence
from pathlib import Path

from traffic_opt.api import InputError, Site
from traffic_opt.tables import Column, Table, TableFolder, misspelling_of
from traffic_opt_plugins.program_grid.model import listed

TABLES = (
    "settings", "week", "shows", "today", "edited", "restrictions",
    "history", "coefficients", "lead-ins", "comparisons", "categories", "competitors", "season", "specials",
)  # fmt: skip
_LATER_TABLES = ("competitors", "season", "specials")
"""Older folders may have files with names like these, so such a file is only named as unread."""
XMLTV_SUFFIXES = (".xml", ".xmltv")
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", *XMLTV_SUFFIXES)


class GridFolder(TableFolder):
    """Most tables and columns are optional, so a misspelt one is refused: it would be missed in silence."""

    def __init__(self, path: Path, site: Site) -> None:
        super().__init__(path, site, TABLES, suffixes=SUFFIXES)
        self.files = {name: source.file for name in TABLES if (source := self.find(name))}
        self.notes: list[str] = []
        """On the columns that were passed over, in the tables that have been read."""
        for file, _, meant, _ in self.unread():
            if meant in _LATER_TABLES:
                continue
            if meant and meant not in self.files:
                raise InputError(file, None, f"it is not a table's name. Did you mean {meant}{file.suffix}?")

    @property
    def has_ratings(self) -> bool:
        return bool(self.files.keys() & {"history", "coefficients"})

    @property
    def has_judgments(self) -> bool:
        return bool(self.files.keys() & {"comparisons", "categories"})

    def is_listing(self, name: str) -> bool:
        return name in self.files and self.files[name].suffix.lower() in XMLTV_SUFFIXES

    def strays(self) -> list[str]:
        """The files that are none of the tables."""
        return sorted({one.file.name for one in self.unread() if one.file not in self.files.values()})

    def optional(self, name: str, columns: Sequence[Column]) -> Table | None:
        if (table := super().optional(name, columns)) is None:
            return None
        absent = [column.name for column in columns if column.name not in table.columns]
        for heading in table.others.values():
            if meant := misspelling_of(heading, absent):
                raise table.error(f"there is no column {heading!r}. Did you mean {meant!r}?")
        filled = [
            f"{heading!r:.60}"
            for index, heading in table.others.items()
            if index not in table.columns.values() and any(row.cell(index) != "" for row in table)
        ]
        if filled:
            self.notes.append(f"These columns of {table.sheet.file.name} were not read: {listed(filled)}.")
        return table

    def table(self, name: str, columns: Sequence[Column]) -> Table:
        table = self.optional(name, columns)
        if table is None:
            cause = (
                f"it has no {name}.csv or {name}.xlsx. `traffic-opt grid --template FOLDER` writes examples."
            )
            raise InputError(self.path, None, cause)
        if not table.rows:
            raise table.error("there are no rows below the header")
        return table
