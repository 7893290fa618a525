"""Finding a spot table among a file's sheets, titles and totals, with or without a header."""

from dataclasses import replace
from functools import lru_cache

from traffic_opt.api import InputError, Site
from traffic_opt.tables import Book, Cell, Column, Sheet, Table, cell_text, find_table
from traffic_opt_adapters.spot_table.cells import looks_like_a_time, starts_with_a_figure
from traffic_opt_adapters.spot_table.columns import Warn
from traffic_opt_adapters.spot_table.headings import KNOWN_KEYS, STAMP, heading_key
from traffic_opt_adapters.spot_table.settings import Settings

STAMP_PREFIX = f"{STAMP}="
"""Marks an id in a file that has no header to name its column."""
_TITLE_ROWS = 100


@lru_cache(maxsize=4096)
def _column(key: str) -> Column:
    """Loosely, since a heading may occur twice."""
    return Column(key, loose=(key,), by_name=False)


def _any_of(keys: set[str]) -> list[Column]:
    return list(map(_column, sorted(keys - {""})))


def _known(row: list[Cell], keys: set[str]) -> int:
    return len({heading_key(cell_text(cell)) for cell in row} & keys)


def wanted_keys(settings: Settings) -> set[str]:
    mapped = {heading_key(one) for one in settings.columns.values() if isinstance(one, str) and one}
    return mapped | KNOWN_KEYS


def by_headings(book: Book, site: Site, settings: Settings, warn: Warn) -> Table | None:
    keys = wanted_keys(settings)
    sheets = tuple(_without_second_table(sheet, keys, warn) for sheet in book.sheets)
    try:
        return find_table(replace(book, sheets=sheets), _any_of(keys), site)
    except InputError as error:
        if error.cause.startswith(("no row is a header", "it is empty", "the sheet is empty")):
            return None
        raise


def _without_second_table(sheet: Sheet, keys: set[str], warn: Warn) -> Sheet:
    """Report servers end with a small table of totals, after a blank line."""
    rows, lines = sheet.rows, sheet.lines
    gaps = [at for at in range(max(len(rows) - _TITLE_ROWS, 1), len(rows)) if lines[at] - lines[at - 1] > 1]
    if not gaps or sheet.hidden:
        return sheet
    header = max(range(len(rows[: _TITLE_ROWS + 1])), key=lambda at: _known(rows[at], keys))
    body = rows[header + 1 : header + _TITLE_ROWS]
    for at in (at for at in gaps if at > header + 1):
        headings = [cell for cell in rows[at] if cell_text(cell)]
        if len(headings) < 2 or rows[at] == rows[header] or any(map(starts_with_a_figure, headings)):
            continue
        timed = {index for row in body[: at - header - 1] for index in _timed_cells(row)}
        if timed and not any(timed & _timed_cells(row) for row in rows[at:]):
            message = f"the rows from {sheet.place(lines[at])} on look like a second table, and were not read"
            warn(message, "If they are totals, nothing is wrong.")
            return replace(sheet, rows=rows[:at], lines=lines[:at])
    return sheet


def _timed_cells(row: list[Cell]) -> set[int]:
    return {index for index, cell in enumerate(row) if looks_like_a_time(cell)}


def by_numbers(book: Book, site: Site, settings: Settings) -> tuple[Table, bool] | None:
    """The table of a map that numbers `start`, and whether it has a header."""
    numbers = [one - 1 for name in ("start", "length") if isinstance(one := settings.columns.get(name), int)]

    def figures(row: list[Cell]) -> list[bool]:
        return [index < len(row) and starts_with_a_figure(row[index]) for index in numbers]

    keys = wanted_keys(settings)
    found = []
    for sheet in (sheet for sheet in book.sheets if not sheet.hidden):
        opening = sheet.rows[: _TITLE_ROWS + 1]
        first = next((at for at, row in enumerate(opening) if all(figures(row))), None)
        if first is None:
            continue
        # A row that is wrong in only one of the two is a damaged spot, not a title.
        while first and any(figures(opening[first - 1])) and len(opening[first - 1]) > max(numbers):
            first -= 1
        titles = [at for at in range(first) if len(opening[at]) > numbers[0]]
        header = max(titles, key=lambda at: (max(_known(opening[at], keys), 1), at), default=None)
        found.append((sheet, header, first))
    if len(found) > 1:  # their headings may tell them apart
        return None
    for sheet, header, first in found:
        if header is None:
            return with_header(
                replace(sheet, rows=sheet.rows[first:], lines=sheet.lines[first:]), site
            ), False
        body = replace(sheet, rows=sheet.rows[header:], lines=sheet.lines[header:])
        return Table(body, _any_of({heading_key(cell_text(cell)) for cell in body.rows[0]}), site), True
    return None


def with_header(sheet: Sheet, site: Site, names: list[str] | None = None) -> Table:
    """A table of rows that have no header."""
    rows = sheet.rows
    header: list[Cell] = list(names or (f"column {at + 1}" for at in range(max(map(len, rows)))))
    stamps = {len(row) - 1 for row in rows if str(row[-1]).startswith(STAMP_PREFIX)}
    if stamps:
        header[max(stamps)] = STAMP
        rows = [[*row[:-1], _without_prefix(row[-1])] for row in rows]
    sheet = replace(sheet, rows=[header, *rows], lines=[sheet.lines[0], *sheet.lines])
    return Table(sheet, _any_of({heading_key(str(cell)) for cell in header}), site)


def _without_prefix(cell: Cell) -> Cell:
    return cell.removeprefix(STAMP_PREFIX) if isinstance(cell, str) else cell
