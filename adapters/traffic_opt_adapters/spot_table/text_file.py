"""Editing a CSV file. Cells that do not change keep their spelling and their quotes."""

import io
import re

from traffic_opt.api import InputError
from traffic_opt.tables import Book, Cell, cell_text
from traffic_opt_adapters.spot_table.rows import NewRow, Plan


def edit_text(data: bytes, book: Book, plan: Plan) -> bytes:
    assert book.text_format
    form = book.text_format
    text = data[len(form.mark) :].decode(form.encoding)
    body = text.rstrip("\x1a")
    records, endings = _records(body, form.delimiter)

    def render(row: NewRow) -> str:
        cells = dict(enumerate(records[row.origin]))
        for column, line in row.copied.items():
            cells[column] = "".join(records[line][column : column + 1])
        cells |= {column: _quoted(value, form.delimiter) for column, value in row.values.items()}
        return form.delimiter.join(cells.get(column, "") for column in range(max(cells) + 1))

    parts = []
    for line, cells in records.items():
        if rows := [render(row) for row in plan[line]] if line in plan else [form.delimiter.join(cells)]:
            parts.append((endings[line] or form.newline).join(rows) + endings[line])
    try:
        return form.mark + ("".join(parts) + text[len(body) :]).encode(form.encoding)
    except UnicodeEncodeError as error:
        cause = (
            f"new copy or a spot from the bin has {error.object[error.start]!r}, which {form.encoding} lacks"
        )
        raise InputError(book.file, None, cause) from None


def _records(text: str, delimiter: str) -> tuple[dict[int, list[str]], dict[int, str]]:
    """Each row's cells as they are spelt, and its line end, by the line that it starts on."""
    mark = re.escape(delimiter)
    cell = re.compile(rf'( *"(?:[^"]|"")*+"|[^{mark}\r\n]*)({mark}|\r\n?|\n|\Z)')
    records: dict[int, list[str]] = {}
    endings: dict[int, str] = {}
    line, begin = 1, 0
    for match in cell.finditer(text):
        records.setdefault(line, []).append(match[1])
        if match[2] != delimiter:
            endings[line] = match[2]
            if match.end() == len(text):
                break
            line += len(io.StringIO(text[begin : match.end()], newline="").readlines())
            begin = match.end()
    return records, endings


def _quoted(value: Cell, delimiter: str) -> str:
    text = value if isinstance(value, str) else cell_text(value)
    if re.match(r"\s*[=+\-@＝＋－＠]", text):  # a spreadsheet would run it
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if set(text) & {delimiter, '"', "\r", "\n"} else text
