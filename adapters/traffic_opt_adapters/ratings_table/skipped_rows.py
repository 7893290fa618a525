"""Rows that are no period's rating: those without a time, and averages among the telecasts."""

import numpy as np
from numpy.typing import NDArray

from traffic_opt.tables import Row, Table, cell_text
from traffic_opt_adapters.ratings_table.cells import with_text
from traffic_opt_adapters.ratings_table.date_texts import is_date
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import NUMBER, SUMMARY, TOTAL, key, label_key

Warnings = list[tuple[str, str]]
"""Messages and their remedies."""
_SHOWN_ROWS = 5
_REPEATED_LABELS = ("date", "station", "market", "stream", "demo")


def skip_rows(
    table: Table, untimed: NDArray[np.bool_], labels: dict[str, int], layout: Layout, warnings: Warnings
) -> NDArray[np.bool_]:
    """Takes them out of the table, and tells which rows stay."""
    summaries = _summaries(table, labels, layout) & ~untimed
    skipped = untimed | summaries
    if not skipped.any():
        return ~skipped
    timeless, named = [], []
    for at in np.flatnonzero(skipped).tolist():
        row = table.rows[at]
        if any(_is_declared_total(cell_text(cell), layout) for cell in row.cells):
            continue
        if summaries[at]:
            named.append(row)
        elif any(NUMBER.fullmatch(cell_text(cell)) for cell in row.cells):
            timeless.append(row)
        if at + 1 < len(table.rows):
            table.rows[at + 1] = _with_labels_of(row, table.rows[at + 1], labels)
    remedy = "give the words that it starts with as `totals` in a layout."
    if timeless:
        message = _not_read(timeless, "no time", labels["start"])
        warnings.append((message, f"Give each row its time. For a total, {remedy}"))
    if named:
        message = _not_read(named, "the name of a total", labels.get("program", 0))
        warnings.append((message, f"To skip a total quietly, {remedy}"))
    table.rows = [row for row, gone in zip(table.rows, skipped.tolist(), strict=True) if not gone]
    return ~skipped


def warn_of_undated_columns(table: Table, header: Header, warnings: Warnings) -> None:
    """Where dates run across, a column without one is not read."""
    for index, stack in enumerate(header.stacks[header.labels["start"] + 1 :], header.labels["start"] + 1):
        if index in header.labels.values() or any(is_date(text) or TOTAL.fullmatch(text) for text in stack):
            continue
        if any(NUMBER.fullmatch(cell_text(row.cell(index))) for row in table.rows):
            place = f"{table.sheet.file.name}, {table.sheet.place(table.sheet.lines[0])}, column {index + 1}"
            warnings.append((f"{place} has no date, and was not read", "Give it its date, or delete it."))


def _summaries(table: Table, labels: dict[str, int], layout: Layout) -> NDArray[np.bool_]:
    """Rows such as `Daily average` that have a time. `Total Divas` is a program."""
    found = np.zeros(len(table.rows), bool)
    indexes = {labels["program"]} if "program" in labels else set()
    # A station or a daypart may rightly be called Total.
    if layout.totals or (0 not in labels.values() and label_key(table.header[0]) != "daypart"):
        indexes.add(0)
    for index in indexes:
        cells = {row.cells[index] for row in table.rows if index < len(row.cells)}
        texts = (cell for cell in cells if isinstance(cell, str) and not cell.isdigit())
        totals = {
            text for text in texts if SUMMARY.fullmatch(text.strip()) or _is_declared_total(text, layout)
        }
        if totals:
            found |= [row.cell(index) in totals for row in table.rows]
    return found & ~found.all()


def _is_declared_total(text: str, layout: Layout) -> bool:
    return bool(layout.totals) and key(text).startswith(tuple(filter(None, map(key, layout.totals))))


def _with_labels_of(skipped: Row, below: Row, labels: dict[str, int]) -> Row:
    """A date or a station that is written once still counts for the rows below."""
    for role in _REPEATED_LABELS:
        if (index := labels.get(role)) is None or index == labels["start"] or cell_text(below.cell(index)):
            continue
        text = cell_text(skipped.cell(index))
        if is_date(text) if role == "date" else not (TOTAL.fullmatch(text) or SUMMARY.fullmatch(text)):
            below = with_text(below, index, text)
    return below


def _not_read(rows: list[Row], fault: str, telling: int) -> str:
    first = next(filter(None, map(cell_text, [rows[0].cell(telling), *rows[0].cells])))
    place = f"{rows[0].place} ({first!r:.40})"
    if len(rows) == 1:
        return f"{place} has {fault}, and was not read"
    lines = ", ".join(str(row.line) for row in rows[1:_SHOWN_ROWS]) + (", …" * (len(rows) > _SHOWN_ROWS))
    return f"{place} and {len(rows) - 1:,} more ({lines}) have {fault}, and were not read"
