"""A planning result as a workbook: a summary, then a sheet for each table."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

from traffic_opt.base.text import printable
from traffic_opt.model.planning import PlanningResult, PlanningTable
from traffic_opt.planning.cells import Cell, cells_of, figure_columns

CREATOR = "traffic-opt planning"
FILLS = ("FFFBEF", "FEEBC0", "FDCB85", "F89C5B", "E8683F")  # as in plans.css
LONGEST_NAME = 31
WIDEST_COLUMN = 60


def _sheet_name(number: int, title: str) -> str:
    """The number keeps names apart, and keeps a workbook among the tables from being read as one of them."""
    words = re.sub(r"[\\/*?:\[\]']", " ", printable(title)).split()  # Excel bars these
    return " ".join([f"{number}.", *words])[:LONGEST_NAME].rstrip()


def _text(sheet: Any, row: int, column: int, text: str) -> Any:
    cell = sheet.cell(row, column, printable(text))
    cell.data_type = "s"  # never a formula
    return cell


def _put(sheet: Any, row: int, column: int, cell: Cell) -> Any:
    if not cell.is_number:
        return _text(sheet, row, column, cell.text) if cell.text else sheet.cell(row, column)
    number = sheet.cell(row, column, cell.value)
    number.number_format = f"#,##0.{'0' * cell.decimals}".rstrip(".")
    return number


def _fill_table(sheet: Any, table: PlanningTable) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    rows, bold, right = cells_of(table), Font(bold=True), Alignment(horizontal="right")
    fills, figures = [PatternFill("solid", fgColor=colour) for colour in FILLS], figure_columns(rows)
    for index, name in enumerate(table.header):
        heading = _text(sheet, 1, index + 1, name)
        heading.font = bold
        if index in figures:
            heading.alignment = right
        widest = max(map(len, [name, *(row[index].text for row in rows)]))
        sheet.column_dimensions[heading.column_letter].width = min(widest + 3, WIDEST_COLUMN)
    for number, row in enumerate(rows, 2):
        for column, cell in enumerate(row, 1):
            written = _put(sheet, number, column, cell)
            if cell.shade is not None:
                written.fill = fills[cell.shade]
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"


def _fill_summary(sheet: Any, result: PlanningResult) -> None:
    """The tables' notes are here too, so that each of their sheets sorts and filters cleanly."""
    from openpyxl.styles import Alignment, Font

    notes = [f"{table.title}: {table.note}" for table in result.tables if table.note]
    sheet.column_dimensions["A"].width = 2 * WIDEST_COLUMN
    _text(sheet, 1, 1, result.title).font = Font(bold=True, size=14)
    for number, line in enumerate([*result.lines, "", *notes], 2):
        _text(sheet, number, 1, line).alignment = Alignment(wrap_text=True, vertical="top")
    sheet.freeze_panes = "A2"


def workbook_bytes(result: PlanningResult) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.properties.creator = CREATOR
    book.worksheets[0].title = "Summary"
    _fill_summary(book.worksheets[0], result)
    for number, table in enumerate(result.tables, 1):
        _fill_table(book.create_sheet(_sheet_name(number, table.title)), table)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def is_our_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return f">{CREATOR}<".encode() in properties.read(10_000)
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile):
        return False
