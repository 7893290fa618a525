"""The tables that a folder for a plan or a snapshot may hold."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from traffic_opt.api import PlanningResult, Site
from traffic_opt.tables import Column, Table, TableFolder, is_demo, word_key

_MARKET = ("rate-card", "inventory", "conflicts")
_SINGLE = ("request", "shows", "lengths", "weeks", "quarters", "pins", "keep", "ranks")
_UNCERTAIN = ("breaks", "clients", "goals", "audiences")
_SNAPSHOT = ("budgets", "request-mix", "deals", "last-year", "thresholds", "show-map")
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
_FOR_PEOPLE = ("note", "notes", "comment", "comments")


class PlanFolder(TableFolder):
    """A CSV file takes the place of a sheet, so that one table of a workbook can be replaced."""

    def __init__(self, path: Path, site: Site) -> None:
        names = (*_MARKET, *_SINGLE, *_UNCERTAIN, *_SNAPSHOT)
        super().__init__(path, site, names, suffixes=_SUFFIXES, any_workbook=True)
        self._by_file_name = TableFolder(path, site, names, suffixes=_SUFFIXES)
        self.unread_columns: list[str] = []

    def optional(self, name: str, columns: Sequence[Column]) -> Table | None:
        if (table := super().optional(name, columns)) is None:
            return None
        sheet = f", sheet {table.sheet.name}" if table.sheet.name else ""
        for index, heading in table.others.items():
            is_read = index in table.columns.values() or (name == "rate-card" and is_demo(heading))
            if (
                not is_read
                and word_key(heading) not in _FOR_PEOPLE
                and any(row.cell(index) != "" for row in table)
            ):
                self.unread_columns.append(f"{table.sheet.file.name}{sheet}, column {heading!r:.60}")
        return table

    def find(self, name: str) -> Any:
        own = self._by_file_name.find(name)
        return own if own and own.file.suffix.lower() == ".csv" else super().find(name)


def plan_folder(path: Path, site: Site) -> PlanFolder:
    return PlanFolder(path, site)


def _files_read(folder: TableFolder) -> list[str]:
    return sorted({source.file.name for source in folder.read.values()})


def _unread_note(folder: PlanFolder) -> list[str]:
    """A sentence that names what was not read, or none. Of a workbook that gave nothing, only its name."""
    used, names = _files_read(folder), []
    for one in folder.unread():
        near = one.resembles or one.copy_of
        sheet = f", sheet {one.sheet}" if one.sheet and (near or one.file.name in used) else ""
        other = folder.read.get(near or "")
        remark = f" ({other.file.name} is used instead)" if other else f" (is it {near}?)" if near else ""
        names.append(f"{one.file.name}{sheet}{remark}")
    names += folder.unread_columns
    return [f"Not read: {'; '.join(dict.fromkeys(names))}."] if names else []


def with_inputs(result: PlanningResult, folder: PlanFolder, unused: Sequence[str] = ()) -> PlanningResult:
    """The result, naming the files that were read, and the files and columns that were not."""
    return replace(result, lines=[*result.lines, *unused, *_unread_note(folder)], inputs=_files_read(folder))
