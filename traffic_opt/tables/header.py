"""Finding a table's header among title rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from traffic_opt.base.errors import did_you_mean
from traffic_opt.model import name_key
from traffic_opt.tables.grid import Cell, Sheet
from traffic_opt.tables.values import parse_text

MAX_TITLE_ROWS = 100


@dataclass(frozen=True)
class Column:
    """A column that a reader expects. Case, spaces, underscores, hyphens and dots do not count in names."""

    name: str
    aliases: Sequence[str] = ()
    required: bool = False
    fill_down: bool = False
    """A label that is written once for several rows: a blank cell repeats the one above."""
    loose: Sequence[str] = ()
    """Headings that give the column only if no other does. Such a column also stays in `Table.others`."""
    by_name: bool = True
    """Its name is a heading too."""


@lru_cache(maxsize=4096, typed=True)
def heading_key(cell: Cell) -> str:
    return re.sub(r"[ _.:*?-]+|\(\$\)", "", name_key(parse_text(cell)))


def find_header(sheet: Sheet, columns: Sequence[Column]) -> tuple[int, dict[str, int], set[int]]:
    """The row that names the most columns, the index of each of those in it, and which are named firmly."""
    if not sheet.rows:
        raise sheet.error(None, "the sheet is empty")
    firm = {heading_key(alias): column.name for column in columns for alias in column.aliases}
    firm |= {heading_key(column.name): column.name for column in columns if column.by_name}
    names = {heading_key(heading): column.name for column in columns for heading in column.loose} | firm
    required = {column.name for column in columns if column.required}
    named = [[names.get(heading_key(cell)) for cell in row] for row in sheet.rows[: MAX_TITLE_ROWS + 1]]
    # Width breaks a tie, since a title may be one word that is also a column's name.
    at = max(
        range(len(named)),
        key=lambda i: (required <= set(named[i]), len(set(named[i]) - {None}), _filled(sheet.rows[i]) > 1),
    )
    found: dict[str, int] = {}
    for index, name in enumerate(firm.get(heading_key(cell)) for cell in sheet.rows[at]):
        if name in found:
            raise sheet.error(
                sheet.lines[at], f"columns {found[name] + 1} and {index + 1} both give {name!r}"
            )
        if name is not None:
            found[name] = index
    firmly = set(found.values())
    for index, name in enumerate(named[at]):
        if name is not None:
            found.setdefault(name, index)
    if not found:
        expected = ", ".join(column.name for column in columns)
        raise sheet.error(None, f"no row is a header with any of the columns {expected}")
    if missing := sorted(required - set(found)):
        spare = [parse_text(cell) for cell, name in zip(sheet.rows[at], named[at], strict=True) if not name]
        hint = next((f" Is it {text!r}?" for text in spare if did_you_mean(text.lower(), missing[:1])), "")
        raise sheet.error(sheet.lines[at], f"the header has no column {missing[0]!r}.{hint}")
    return at, found, firmly


def _filled(row: Sequence[Cell]) -> int:
    return sum(parse_text(cell) != "" for cell in row)
