"""The cells of an xlsx workbook.

openpyxl is not used here. Its full load makes an object for every cell of a merged range, however large, and
its streaming load drops merged ranges. Both give a formula that was never calculated as an empty cell.
"""

import posixpath
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.tables.archive import DAMAGE, Archive, Attributes
from traffic_opt.tables.grid import (
    MAX_CELL_CHARACTERS,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Book,
    Cell,
    HoursAndMinutes,
    Merged,
    Percentage,
    Serial,
    Sheet,
    too_many,
)
from traffic_opt.tables.values import UNCALCULATED

Style = Callable[[float], Cell]

BUILT_IN_FORMATS = (
    dict.fromkeys((9, 10), "0%")
    | dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
    | dict.fromkeys((18, 20, 32), "h:mm")
    | dict.fromkeys((19, 21, 33, 34, 35, 45, 46, 47), "h:mm:ss")
)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_ESCAPE = re.compile(r"_x((?!D[89A-F])[0-9A-F]{4})_")
_DAYS_TO_1904 = 1462
_DIGITS = "0123456789"


def read_workbook(data: bytes, file: Path) -> Book:
    try:
        return Book(file, tuple(_sheets(Archive(data, file))))
    except DAMAGE as error:
        raise InputError(file, None, f"it is not an xlsx workbook, or is damaged: {error!s:.100}") from None


def _sheets(archive: Archive) -> list[Sheet]:
    main = next((part for kind, part in _related(archive, "").values() if kind == "officeDocument"), None)
    if main is None:
        raise ValueError("it names no workbook part")
    related = _related(archive, main)
    parts = dict(related.values())
    listed = archive.elements(main, "workbook/workbookPr", "sheets/sheet")
    from_1904 = any(fields.get("date1904") in ("1", "true") for _, fields in listed)
    reader = _CellReader(archive, _styles(archive, parts["styles"], from_1904) if "styles" in parts else {})
    if "sharedStrings" in parts:
        reader.read(parts["sharedStrings"], Sheet(archive.file, None))
    return [
        reader.read(related[fields["id"]][1], Sheet(archive.file, fields["name"], hidden=hidden))
        for name, fields in listed
        if name == "sheet" and related[fields["id"]][0] == "worksheet"
        for hidden in [fields.get("state", "visible") != "visible"]
    ]


def _related(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that this one points to, by id."""
    folder, name = posixpath.split(part)
    links = archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationships/Relationship")
    return {
        link["Id"]: (
            link["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for _, link in links
    }


def _styles(archive: Archive, part: str, from_1904: bool) -> dict[str, Style]:
    found = archive.elements(part, "numFmts/numFmt", "cellXfs/xf")
    codes = BUILT_IN_FORMATS | {int(f["numFmtId"]): f["formatCode"] for name, f in found if name == "numFmt"}
    used = [int(fields.get("numFmtId", 0)) for name, fields in found if name == "xf"]
    return {str(at): number_style(codes.get(number, ""), from_1904) for at, number in enumerate(used)}


def number_style(code: str, from_1904: bool) -> Style:
    """What a number format says about the meaning of its numbers."""
    code = _LITERALS.sub("", code[:255].lower()).partition(";")[0]
    if re.fullmatch("00+", code):  # an id whose leading zeros are only in its format
        return lambda value: f"{value:0{len(code)}.0f}" if value.is_integer() else value
    if "d" in code or "y" in code or "mmm" in code:
        return (lambda value: Serial(value + _DAYS_TO_1904)) if from_1904 else Serial
    if "s" in code:
        return Serial
    if "h" in code:
        return HoursAndMinutes
    return Percentage if "%" in code else float


@lru_cache(maxsize=MAX_COLUMNS)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters!r:.20} is not a column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _merged(reference: str) -> Merged:
    first, _, last = reference.replace("$", "").partition(":")
    (top, left), (bottom, right) = (
        (int(corner[len(letters) :]), _column_index(letters))
        for corner in (first, last or first)
        for letters in [corner.rstrip(_DIGITS)]
    )
    return Merged(top, left, bottom, right)


class _CellReader:
    """Reads the shared strings, then each sheet. The stored dimension is often wrong, and is never used."""

    def __init__(self, archive: Archive, styles: dict[str, Style]) -> None:
        self.archive, self.styles = archive, styles
        self.strings: list[str] = []
        self.row: list[Cell] = []
        self.cell: Attributes = {}
        self.value = ""
        self.formula = self.phonetic = False
        self.line = self.column = self.cells = 0

    def read(self, part: str, sheet: Sheet) -> Sheet:
        self.sheet, self.line = sheet, 0
        self.archive.stream(part, self.start, self.end)
        return sheet

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            self.cell, self.value, self.formula = attributes, "", False
            at = attributes.get("r")
            self.column = _column_index(at.rstrip(_DIGITS)) if at else self.column + 1
        elif name == "v":
            pass
        elif name == "row":
            line = int(attributes.get("r", self.line + 1))
            if line <= self.line:
                raise ValueError(f"row {line} is out of order")
            if line > MAX_ROWS:
                raise too_many(self.archive.file, "rows", MAX_ROWS)
            self.row, self.column, self.line = [], -1, line
        elif name == "si":
            self.value = ""
        elif name == "f":
            self.formula = True
        elif name == "rPh":
            self.phonetic = True
        elif name == "mergeCell":
            self.count(4)
            self.sheet.merged.append(_merged(attributes["ref"]))

    def end(self, name: str, text: str) -> None:
        if name == "v":
            self.value = text
        elif name == "c":
            if (cell := self.finished_cell()) != "":
                gap = self.column - len(self.row)
                if gap:
                    self.pad(gap)
                self.row.append(cell)
            else:
                self.count(1)
        elif name == "row":
            self.count(len(self.row))
            if any(not isinstance(cell, str) or cell.strip() for cell in self.row):
                self.sheet.rows.append(self.row)
                self.sheet.lines.append(self.line)
        elif name == "t" and not self.phonetic:
            self.value += _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
            if len(self.value) > MAX_CELL_CHARACTERS:
                raise too_many(self.archive.file, "characters in a cell", MAX_CELL_CHARACTERS)
        elif name == "si":
            self.count(1)
            self.strings.append(self.value)
        elif name == "rPh":
            self.phonetic = False

    def finished_cell(self) -> Cell:
        kind = self.cell.get("t", "n")
        if not self.value:
            return UNCALCULATED if self.formula and kind != "str" else ""
        if self.column >= MAX_COLUMNS:
            raise too_many(self.archive.file, "columns", MAX_COLUMNS)
        if kind == "s":
            return self.strings[int(self.value)]
        if kind == "n":
            return self.styles.get(self.cell.get("s", "0"), float)(float(self.value))
        if kind == "b":
            return "TRUE" if self.value in ("1", "true") else "FALSE"
        return self.value

    def pad(self, gap: int) -> None:
        if gap < 0:
            raise ValueError(f"the cells of row {self.line} are out of order")
        self.row.extend([""] * gap)

    def count(self, cells: int) -> None:
        self.cells += cells
        if self.cells > MAX_CELLS:
            raise too_many(self.archive.file, "cells", MAX_CELLS)
