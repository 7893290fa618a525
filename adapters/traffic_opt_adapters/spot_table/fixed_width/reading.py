"""A fixed-width file's lines as a table's rows."""

import re
from contextlib import suppress
from itertools import groupby, pairwise
from pathlib import Path

from traffic_opt.api import SECOND, InputError, Site, format_clock
from traffic_opt.tables import Book, Cell, Row, Sheet, Table
from traffic_opt_adapters.spot_table.cells import length_in, starts_with_a_figure, time_in
from traffic_opt_adapters.spot_table.columns import Warn
from traffic_opt_adapters.spot_table.events import matches
from traffic_opt_adapters.spot_table.fixed_width.layouts import RULE, TO_THE_END, FixedText, Offsets, cut
from traffic_opt_adapters.spot_table.header_row import STAMP_PREFIX, with_header
from traffic_opt_adapters.spot_table.headings import STAMP
from traffic_opt_adapters.spot_table.left_out import listed_rows, warn_of
from traffic_opt_adapters.spot_table.settings import Settings, Span

_MARKER = "marker"


def _sheet(text: FixedText, file: Path) -> Sheet:
    sheet = Sheet(file, None)
    for number, line in enumerate(text.lines, 1):
        if line.strip(" \t\r\n\x1a\f") and not RULE.fullmatch(line):
            sheet.rows.append([cut(line, span) for span in text.spans])
            sheet.lines.append(number)
    return sheet


def ruled_book(text: FixedText, file: Path) -> Book:
    """A report whose row of dashes gives its columns."""
    if stamps := {line.find(STAMP_PREFIX) for line in text.lines} - {-1}:
        left, _ = text.spans.pop()
        text.spans += [(left, min(stamps) - left), (min(stamps) + len(STAMP_PREFIX), TO_THE_END)]
    sheet = _sheet(text, file)
    if stamps:
        rule = next(number for number, line in enumerate(text.lines, 1) if RULE.fullmatch(line))
        sheet.rows[sum(line < rule for line in sheet.lines) - 1][-1] = STAMP
    return Book(file, (sheet,))


def by_offsets(text: FixedText, file: Path, site: Site, settings: Settings, warn: Warn) -> Table:
    fields = _with_unique_ids(text) if text.preset and "id" not in settings.offsets else dict(text.fields)
    end = max(offset + width for offset, width in text.fields.values())
    stamped_at = min({line.find(STAMP_PREFIX) for line in text.lines} - {-1}, default=TO_THE_END)
    if stamped_at < TO_THE_END:
        fields[STAMP] = stamped_at + len(STAMP_PREFIX), TO_THE_END
    spare = _spare_spans(text, fields, max(stamped_at, end))
    text.spans = [*fields.values(), *spare]
    names = [*fields, *(f"offset {offset}" for offset, _ in spare)]
    table = with_header(_sheet(text, file), site, names)
    table.columns = {name: index for index, name in enumerate(fields)}
    table.others = {index: name for index, name in enumerate(names) if index >= len(fields)}
    items = {row.line for row in table if any(starts_with_a_figure(row.cell(n)) for n in ("start", "length"))}
    warn_of([row for row in table if row.line not in items], warn)
    table.rows = [row for row in table if row.line in items]
    for row in table:
        _unpack_length(row, text, settings)
    if "kind" not in fields and "house_number" in fields:
        _add_column(table, "kind", [_kind(row, settings) for row in table])
        if markers := [row for row in table if row.cell("kind") == _MARKER]:
            message = (
                f"the cart has no digit in {listed_rows(markers)}, which is taken for a marker, not a spot"
            )
            warn(message, "If that is wrong, list such carts in `commercial` under [plugins.spot_table].")
    if "break" not in fields and "status" not in fields:
        _find_stepped_breaks(table, text)
    return table


def _with_unique_ids(text: FixedText) -> dict[str, Span]:
    """Vendors fill a preset's id fields as they like. One that repeats names copy, not a spot."""
    fields = dict(text.fields)
    spans = [fields.pop(name) for name in ("id", "copy_code") if name in fields]
    for span in spans:
        values = [value for line in text.lines if (value := cut(line.partition(STAMP_PREFIX)[0], span))]
        unique = values and len(set(values)) == len(values) and " " not in "".join(values)
        if unique and "id" not in fields:
            fields["id"] = span
        elif span == text.fields.get("copy_code"):
            fields["copy_code"] = span
    return fields


def _spare_spans(text: FixedText, fields: Offsets, end: int) -> list[Span]:
    """The stretches between the fields that hold any text. It follows its spot."""
    width = min(max(len(line.rstrip()) for line in text.lines), end)
    used = {at for offset, size in fields.values() for at in range(offset, min(offset + size, width))}
    runs = (list(run) for taken, run in groupby(range(width), used.__contains__) if not taken)
    spans = ((run[0], len(run)) for run in runs)
    return [span for span in spans if any(cut(line, span) for line in text.lines)]


def _unpack_length(row: Row, text: FixedText, settings: Settings) -> None:
    index = row.table.columns["length"]
    digits = str(row.cells[index])
    if not re.fullmatch(r"\d{3,6}", digits, re.ASCII):
        return
    if text.packed_lengths:  # 0060 is a minute too
        hours, minutes, seconds = (int(digits.zfill(6)[at : at + 2]) for at in (0, 2, 4))
        row.cells[index] = str(hours * 3600 + minutes * 60 + seconds)
    elif digits.startswith("0") and int(digits) >= 100 and not settings.length_digits:
        cause = 'may be seconds, or minutes and seconds. Set `length_digits` to "seconds" or "MMSS"'
        raise row.error("length", f"{cause} under [plugins.spot_table].")


def _add_column(table: Table, name: str, cells: list[Cell]) -> None:
    """A column that the file only implies, and that is never written."""
    table.columns[name] = len(table.header)
    table.header.append(name)
    for row, cell in zip(table, cells, strict=True):
        row.cells = [*row.cells, cell]


def _kind(row: Row, settings: Settings) -> str:
    """The cart says what an item is. A word in its place, such as BREAK, is a marker for playout."""
    cart = row.text("house_number")
    if matches(cart, (*settings.fixed, *settings.filler, *settings.program)):
        return cart
    if "commercial" in settings.model_fields_set and matches(cart, settings.commercial):
        return cart
    if any(map(str.isdigit, cart)):
        return next(iter(settings.commercial), "")
    row.cells[row.table.columns["length"]] = row.cell("length") or "0"
    return _MARKER


def _find_stepped_breaks(table: Table, text: FixedText) -> None:
    """Some systems give a break's spots one start, or starts a second apart, only to keep their order."""
    timed = []
    for row in table:
        with suppress(InputError):  # it is reported when the row is read
            if (start := time_in(row, "start", exact=False)) is not None:
                timed.append((row, start, length_in(row, "length", exact=False) or 0))
    pairs = [(two[1] - one[1], one[2]) for one, two in pairwise(timed)]
    stepped = [gap // SECOND for gap, length in pairs if gap in (0, SECOND) and length > SECOND]
    if len(stepped) <= sum(gap == length > SECOND for gap, length in pairs):
        return
    step, labels = max(stepped), {}
    first, opens, before = timed[0][0], timed[0][1], timed[0][1]
    for row, start, _ in timed:
        if not 0 <= start - before <= SECOND:
            first, opens = row, start
        before, text.steps[row.line] = start, (first.line, step)
        row.cells[table.columns["start"]] = first.cell("start")
        labels[row.line] = format_clock(opens)
    _add_column(table, "break", [labels.get(row.line, "") for row in table])
