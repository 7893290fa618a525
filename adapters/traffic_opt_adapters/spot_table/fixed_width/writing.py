"""Editing a fixed-width file. A line keeps every character that its move does not change."""

import re
from collections import Counter

from traffic_opt.api import SECOND, InputError, format_clock
from traffic_opt.tables import Table, cell_text
from traffic_opt_adapters.spot_table.cells import time_in
from traffic_opt_adapters.spot_table.fixed_width.layouts import TO_THE_END, FixedText, cut
from traffic_opt_adapters.spot_table.header_row import STAMP_PREFIX
from traffic_opt_adapters.spot_table.headings import STAMP
from traffic_opt_adapters.spot_table.rows import NewRow, Plan, time_like
from traffic_opt_adapters.spot_table.settings import Span

_MAY_BE_CUT_SHORT = ("title", "advertiser", "brand", "category")


def edit_fixed_width(text: FixedText, table: Table, plan: Plan) -> bytes:
    editor = LineEditor(text, table)
    newline = next((match[0] for line in text.lines if (match := re.search(r"\r\n?|\n", line))), "\r\n")
    parts = []
    for number, line in enumerate(text.lines, 1):
        if number not in plan:
            parts.append(line)
        elif rows := [editor.render(row, number) for row in plan[number]]:
            ending = line[len(editor.body(number)) :]
            parts.append((ending.rstrip("\x1a") or newline).join(rows) + ending)
    try:
        return text.mark + "".join(parts).encode(text.encoding)
    except UnicodeEncodeError as error:
        cause = f"a spot's new text has {error.object[error.start]!r}, which {text.encoding} lacks"
        raise InputError(table.sheet.file, None, cause) from None


def _spliced(line: str, span: Span, cell: str) -> str:
    offset, width = span
    rest = line[offset + width :]
    room = width if rest else min(width, max(len(line) - offset, 0))
    return (line[:offset].ljust(offset) + cell.ljust(room) + rest) if cell.strip() or room else line


class LineEditor:
    def __init__(self, text: FixedText, table: Table) -> None:
        self.text, self.table = text, table
        self.rows = {row.line: row for row in table}
        self.names = {index: name for name, index in table.columns.items()}
        self.written = Counter[int]()
        ends = [sum(span) for span in (*text.spans, *text.fields.values()) if sum(span) < TO_THE_END]
        self.width = max([*ends, *(len(line.rstrip("\r\n")) for line in text.lines)])

    def body(self, number: int) -> str:
        return self.text.lines[number - 1].rstrip("\r\n\x1a")

    def render(self, row: NewRow, number: int) -> str:
        line, spans = self.body(row.origin), self.text.spans
        for column, source in row.copied.items():
            if column < len(spans):
                offset, width = spans[column]
                line = _spliced(line, spans[column], self.body(source)[offset : offset + width])
        # Blanks go first, since one stretch may give several fields.
        for column, value in sorted(row.values.items(), key=lambda one: one[1] != ""):
            cell = " ".join(cell_text(value).splitlines())
            if self.names.get(column) == STAMP:
                line = (
                    f"{line[: spans[column][0] - len(STAMP_PREFIX)]:{spans[column][0] - len(STAMP_PREFIX)}}"
                )
                line += STAMP_PREFIX + cell
            elif column < len(spans):
                line = _spliced(line, spans[column], self._fitted(cell, column, row.origin))
            elif column not in self.names and cell:  # a new column of ids, past all that is read
                line = f"{line:{self.width}} {STAMP_PREFIX}{cell}"
        return self._stepped(line, number)

    def _fitted(self, cell: str, column: int, origin: int) -> str:
        span, name = self.text.spans[column], self.names.get(column)
        old = cut(self.body(origin), span)
        if name == "length" and cell:
            cell = self._length_like(old, cell)
        if name in _MAY_BE_CUT_SHORT:
            return cell[: span[1]]
        if len(cell) > span[1]:
            cause = f"the {name} {cell!r:.60} does not fit its {span[1]} columns"
            raise self.table.sheet.error(origin, cause)
        return cell

    def _length_like(self, old: str, seconds: str) -> str:
        if not seconds.isdecimal():
            return seconds
        clock = format_clock(int(seconds) * SECOND)
        if old.isdecimal():
            packed = clock.replace(":", "").lstrip("0") if self.text.packed_lengths else seconds
            return packed.zfill(len(old) if old.startswith("0") or self.text.packed_lengths else 0)
        if old.count(":") == 1 and clock.startswith("00"):
            return clock[3:] if len(old) > 4 or clock[3] != "0" else clock[4:]
        return clock + old[8:] if re.fullmatch(r"\d\d:\d\d:\d\d[:;]00", old) else clock

    def _stepped(self, line: str, number: int) -> str:
        if number not in self.text.steps:
            return line
        first, step = self.text.steps[number]
        opens = self.rows[first]
        start = (time_in(opens, "start") or 0) + self.written[first] * step * SECOND
        self.written[first] += 1
        return _spliced(
            line, self.text.spans[self.table.columns["start"]], time_like(opens.text("start"), start)
        )
