"""The cells of an .xls workbook, from Excel 2003 or before, as an xlsx workbook would give them."""

import io
from pathlib import Path
from typing import Any

import xlrd

from traffic_opt.base.errors import InputError
from traffic_opt.tables.grid import MAX_CELLS, Book, Cell, Merged, Sheet, too_many
from traffic_opt.tables.workbook import BUILT_IN_FORMATS, Style, number_style


def read_old_workbook(data: bytes, file: Path) -> Book:
    try:
        return Book(file, tuple(_sheets(data, file)))
    except InputError:
        raise
    except Exception as error:  # xlrd meets damage with errors of every kind
        # An xlsx workbook with a password is wrapped in the same container as an old one.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(file, None, "it has a password. Save a copy without one.") from None
        raise InputError(
            file, None, f"it is not an old .xls workbook, or is damaged: {error!s:.100}"
        ) from None


def _sheets(data: bytes, file: Path) -> list[Sheet]:
    _refuse_endless_stream(data)
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    codes = {number: found.format_str or "" for number, found in book.format_map.items()} | BUILT_IN_FORMATS
    styles = {
        index: number_style(codes.get(style.format_key, ""), book.datemode == 1)
        for index, style in enumerate(book.xf_list)
    }
    sheets, cells = [], 0
    for number in range(book.nsheets):
        old = book.sheet_by_index(number)
        cells += old.nrows + sum(map(old.row_len, range(old.nrows)))
        if cells > MAX_CELLS:
            raise too_many(file, "cells", MAX_CELLS)
        sheets.append(_sheet(old, file, styles))
        book.unload_sheet(number)
    return sheets


def _refuse_endless_stream(data: bytes) -> None:
    """xlrd follows a small stream's chain of sectors until memory runs out, if damage made it a ring."""
    if not data.startswith(xlrd.compdoc.SIGNATURE):
        return
    container = xlrd.compdoc.CompDoc(data, logfile=io.StringIO())
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors form a ring")
                seen.add(sector)
                sector = container.SSAT[sector]


def _sheet(old: Any, file: Path, styles: dict[int, Style]) -> Sheet:
    merged = [Merged(top + 1, left, bottom, right - 1) for top, bottom, left, right in old.merged_cells]
    sheet = Sheet(file, old.name, merged=merged, hidden=old.visibility != 0)
    for at in range(old.nrows):
        row = [_cell(cell, styles) for cell in old.row(at)]
        if any(not isinstance(cell, str) or cell.strip() for cell in row):
            while row[-1] == "":
                row.pop()
            sheet.rows.append(row)
            sheet.lines.append(at + 1)
    return sheet


def _cell(cell: Any, styles: dict[int, Style]) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return styles.get(cell.xf_index, float)(float(cell.value))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return str(cell.value)
