"""Tables for people to open in a spreadsheet. Text never becomes a formula, and numbers stay numbers."""

import csv
import datetime as dt
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

Rows = Iterable[Sequence[object]]

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAMES = re.compile(r"[\\/*?:\[\]'\x00-\x1f]")
_LONGEST_SHEET_NAME = 31


def csv_bytes(header: Sequence[str], rows: Rows) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that looks like a formula gets an apostrophe in front."""
    out = io.StringIO()
    csv.writer(out).writerows([_csv_cell(value) for value in row] for row in chain([header], rows))
    return out.getvalue().encode("utf-8-sig", "replace")


def xlsx_bytes(sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """A workbook with a header and rows under each sheet name."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, (header, rows) in sheets.items():
        title = _NOT_IN_SHEET_NAMES.sub(" ", _NOT_IN_XML.sub(" ", name))[:_LONGEST_SHEET_NAME].strip()
        sheet = book.create_sheet(title or None)
        sheet.freeze_panes = "A2"
        headings = [_xlsx_cell(sheet, heading) for heading in header]
        for column, (cell, heading) in enumerate(zip(headings, header, strict=True), 1):
            cell.font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(column)].width = min(max(len(heading) + 3, 14), 60)
        sheet.append(headings)
        for row in rows:
            sheet.append([_xlsx_cell(sheet, value) for value in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def unguarded(text: str) -> str:
    """Text without the apostrophe that `csv_bytes` put in front."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def _plain(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | Decimal) and not math.isfinite(value):
        return None
    if value is None or isinstance(value, int | float | Decimal):
        return value
    if isinstance(value, dt.date | dt.time) and getattr(value, "tzinfo", None) is None:
        return value
    return str(value)


def _csv_cell(value: object) -> object:
    value = _plain(value)
    if isinstance(value, float) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", str(value)):
        return f"{value}0"  # 1.234 alone would be a thousand to half the world
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _xlsx_cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    value = _plain(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
    cell.data_type = "s"
    return cell
