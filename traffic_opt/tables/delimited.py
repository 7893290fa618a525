"""CSV as any program saves it: in any encoding, with commas, semicolons, tabs or bars."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import unicode_encoding
from traffic_opt.tables.grid import (
    MAX_CELL_CHARACTERS,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Book,
    Cell,
    Sheet,
    TextFormat,
    Warn,
    too_many,
)
from traffic_opt.tables.western import CODE_PAGE, guess_note, western_text

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DELIMITERS = "\t;,|"  # a tie goes to the first
_DECLARED = re.compile(r'"?sep=([\t;,|])"?[\r\n]', re.IGNORECASE)
_SAMPLE = 2**16


def read_delimited(data: bytes, file: Path, code_page: str | None, warn: Warn) -> Book:
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    text, encoding = _decode(data[len(mark) :], file, _MARKS.get(mark), code_page, warn)
    if "\0" in text:
        raise InputError(file, None, "it is neither CSV nor an xlsx workbook")
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared else _find_delimiter(text[:_SAMPLE])
    line_count = max(text.count("\n"), text.count("\r"))
    if line_count > MAX_ROWS:
        raise too_many(file, "rows", MAX_ROWS)
    if line_count + text.count(delimiter) > MAX_CELLS:
        raise too_many(file, "cells", MAX_CELLS)
    sheet = _split(text.rstrip("\x1a"), delimiter, file)
    if declared:
        del sheet.rows[0], sheet.lines[0]
    newline = re.search(r"\r\n?|\n", text)
    return Book(file, (sheet,), TextFormat(mark, encoding, delimiter, newline[0] if newline else "\r\n"))


def _decode(
    data: bytes, file: Path, marked: str | None, code_page: str | None, warn: Warn
) -> tuple[str, str]:
    encoding = marked or unicode_encoding(data)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        at = error.start
    place = "row " + str(data.count(b"\n", 0, at) + 1)
    if marked or encoding != "utf-8":
        raise InputError(file, place, f"the {encoding} text is damaged or cut short")
    if code_page is None and (text := western_text(data)):
        remedy = f'If that is right, set `encoding = "{CODE_PAGE}"` in traffic-opt.toml. If not, name yours.'
        warn(f"{file.name}: {guess_note(text)}", remedy)
        return text, CODE_PAGE
    if code_page is None:
        sample = data[max(at - 15, data.rfind(b"\n", 0, at) + 1) : at + 15].splitlines()[0]
        raise InputError(
            file,
            place,
            "the text is not Unicode, and does not say which code page it is in. Save it as UTF-8, or set "
            f'`encoding` in traffic-opt.toml: "cp1252" reads {sample.decode("cp1252", "replace")!r} here.',
        )
    try:
        return data.decode(code_page), code_page
    except (ValueError, LookupError):
        cause = f"the text is neither Unicode nor {code_page!r}, the `encoding` in traffic-opt.toml"
        raise InputError(file, place, cause) from None


def _find_delimiter(sample: str) -> str:
    """The one that cuts the most rows, and cuts them most evenly."""

    def score(delimiter: str) -> int:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            rows = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
            widths.update(len(row) for row in islice(rows, 200) if len(row) > 1)
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=score)
    return best if score(best) else ","


def _split(text: str, delimiter: str, file: Path) -> Sheet:
    sheet = Sheet(file, None)
    # Strict, or a quote that is never closed would swallow the rows below it.
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for row in reader:
            if len(row) > MAX_COLUMNS:
                raise too_many(file, "columns", MAX_COLUMNS)
            if any(map(str.strip, row)):
                cells: list[Cell] = list(row)
                sheet.rows.append(cells)
                sheet.lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        if "field limit" in str(error):
            cause = f"a cell has more than the limit of {MAX_CELL_CHARACTERS:,} characters"
            raise sheet.error(line, f"{cause}, or a quotation mark is never closed") from None
        raise sheet.error(line, f"a quotation mark is misplaced or never closed ({error})") from None
    return sheet
