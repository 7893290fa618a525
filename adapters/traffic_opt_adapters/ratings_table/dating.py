"""Which date, or range of dates, each value is of."""

from collections.abc import Sequence

import numpy as np

from traffic_opt.tables import Cell, Row, Sheet, Table, cell_text
from traffic_opt_adapters.ratings_table.cells import Numbers, distinct, parsed
from traffic_opt_adapters.ratings_table.date_texts import (
    Span,
    as_title,
    contradicts,
    day_number,
    is_date,
    is_date_and_time,
    is_partial_date,
    is_range,
    mentions_date,
    read_spans,
    without_export_dates,
)
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.words import DATE_CAPTIONS, NUMBER, WEEKDAY, key

UNDATED = -(10**6)
"""Stands for both dates where a lower block of a sheet has fewer dates across than the first."""
# An `End Date` on the next day is a telecast's that ran past midnight.
_SHORTEST_RANGE = {"lastdate": 1, "enddate": 2}


def row_dates(sheet: Sheet, header: Header, table: Table) -> Numbers:
    """Each row's first and last date: from its own cell, or from a title or a name."""
    if "date" not in header.labels:
        return _from_titles(sheet, header, table)
    index = header.labels["date"]
    rows, codes = distinct(table, index, fill_down=True)
    if any(isinstance(cell := row.cell(index), str) and is_range(cell) for row in rows):
        if stray := next((row for row in rows if not mentions_date(row.text(index))), None):
            raise stray.error(index, "is neither a date nor a range of dates")
        spans = np.array(read_spans([(row.line, row.text(index)) for row in rows], table))[codes]
    else:
        spans = np.array([[day_number(row, index)] * 2 for row in rows])[codes]
    for at, heading in enumerate(table.header):
        if shortest := _SHORTEST_RANGE.get(key(heading)):

            def last_day(row: Row, at: int = at) -> int:
                return day_number(row, at) if row.text(at) else UNDATED

            last = parsed(table, at, last_day)
            spans[:, 1] = np.where(last - spans[:, 0] >= shortest, last, spans[:, 1])
    return spans


def column_dates(sheet: Sheet, header: Header, table: Table, columns: Sequence[int]) -> list[Numbers]:
    """For each column under a date, each row's first and last date. Lower blocks may have new dates."""
    tier = max(range(header.first, header.last + 1), key=lambda at: sum(map(is_date, sheet.rows[at])))
    places = [at for at, cell in enumerate(sheet.rows[tier]) if is_date(cell)]
    blocks = [(sheet.lines[tier], sheet.rows[tier])]
    blocks += [(line, row) for line, row in _between_rows(sheet, header, table) if any(map(is_date, row))]
    texts = {
        (line, at): cell_text(cell) for line, row in blocks for at, cell in enumerate(row) if is_date(cell)
    }
    if stray := next((line for line, at in texts if at not in places), None):
        raise sheet.error(stray, "the row has a date in a column where the first row of dates has none")
    given = [(line, text) for (line, _), text in texts.items()]
    spans = dict(zip(texts, read_spans(given, table), strict=True))
    block_of = _block_of(table, [line for line, _ in blocks])
    # A date is written once, over the first of its columns.
    starts = [max(at for at in places if at <= column) for column in columns]
    return [
        np.array([spans.get((line, at), (UNDATED,) * 2) for line, _ in blocks])[block_of] for at in starts
    ]


def _from_titles(sheet: Sheet, header: Header, table: Table) -> Numbers:
    headings = [text for stack in header.stacks for text in stack]
    weekdays = [text for text in headings if len(text) > 1 and WEEKDAY.fullmatch(text)]
    # One weekday alone may be a station, such as SUN.
    if days := [*filter(is_partial_date, headings), *(weekdays if len(weekdays) > 1 else ())]:
        raise table.error(f"the heading {days[0]!r} is not a whole date. Write it like 2026-03-02.")
    for at, cell in enumerate(table.rows[0].cells):
        if is_date(cell) or is_date_and_time(cell):
            raise table.rows[0].error(at, "looks like a date. Name its column as `date` in a layout.")
    lines = [(line, _text_of(row)) for line, row in _between_rows(sheet, header, table)]
    sections = [(line, text) for line, text in lines if mentions_date(text)]
    starts, spans = [line for line, _ in sections], read_spans(sections, table)
    if not starts or starts[0] > table.rows[0].line:
        starts, spans = [0, *starts], [_opening_dates(sheet, header, table), *spans]
    return np.array(spans)[_block_of(table, starts)]


def _opening_dates(sheet: Sheet, header: Header, table: Table) -> Span:
    above = zip(sheet.lines[: header.first], map(_text_of, sheet.rows[: header.first]), strict=True)
    titles = [(line, text) for line, text in above if mentions_date(text)]
    captioned = [(line, text) for line, text in titles if key(text.partition(":")[0]) in DATE_CAPTIONS]
    found = dict(zip(read_spans(captioned or titles, table), captioned or titles, strict=True))
    names = [as_title(name) for name in (sheet.name or "", sheet.file.stem)]
    named = [(None, name) for name in names if mentions_date(name)]
    # `March 2026` over `Monday, March 2, 2026` or in the name of a file with a sheet for each day.
    spans = sorted([*found] or read_spans(named[:1], table), key=lambda span: span[1] - span[0])
    if not spans:
        cause = "no column, title, sheet name or file name gives the date"
        raise table.error(f"{cause}. Name the file for its date, such as 2026-03-02{sheet.file.suffix}.")
    for title in () if found else map(without_export_dates, header.titles):
        if contradicts(title, spans[0]):
            cause = f"the title {title!r:.60} disagrees with the name {named[0][1]!r}"
            raise table.error(f"{cause}. Write the title's dates in full, like 2026-03-02.")
    for first, last in spans[1:]:
        if not first <= spans[0][0] <= spans[0][1] <= last:
            (_, one), (line, other) = found[spans[0]], found[first, last]
            raise sheet.error(
                line, f"the titles {one!r:.60} and {other!r:.60} disagree on the date. Keep one."
            )
    return spans[0]


def _text_of(row: list[Cell]) -> str:
    return without_export_dates(" ".join(filter(None, map(cell_text, row))))


def _between_rows(sheet: Sheet, header: Header, table: Table) -> list[tuple[int, list[Cell]]]:
    """The lines that have neither a time nor a figure, from the header to the last row that has both."""
    timed = {row.line for row in table.rows}
    below = zip(sheet.lines[header.last + 1 :], sheet.rows[header.last + 1 :], strict=True)
    return [
        (line, row)
        for line, row in below
        if line not in timed and line < table.rows[-1].line
        if any(map(is_date, row[1:])) or not any(NUMBER.fullmatch(cell_text(cell)) for cell in row)
    ]


def _block_of(table: Table, starts: list[int]) -> Numbers:
    return np.searchsorted(starts, [row.line for row in table.rows]) - 1
