"""The rows under a ratings header, without totals and footnotes."""

import re

from traffic_opt.api import Site
from traffic_opt.tables import Cell, Column, Sheet, Table, cell_text
from traffic_opt_adapters.ratings_table.date_texts import is_date
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import MISSING, NUMBER, TOTAL, US_REPORT

_SAMPLE_ROWS = 200
_DECIMAL = re.compile(r"\d+([.,])\d\d?")
_FIGURE = re.compile(r"[\d\s.,:/%+\-–]*\d[\d\s.,:/%+\-–apm]*", re.IGNORECASE)


def body_table(sheet: Sheet, header: Header, site: Site, layout: Layout) -> Table:
    tiers = sheet.rows[header.first : header.last + 1]
    titles = sheet.rows[: header.first]
    below = range(header.last + 1, len(sheet.rows))
    start = header.labels["start"]
    date = header.labels.get("date", start)
    kept = [
        at
        for at in below
        for row in [sheet.rows[at]]
        if _is_timed(row, date, start) or not (row in tiers or row in titles or _is_note(row, header))
    ]
    headings: list[Cell] = list(header.headings)
    headings[start] = headings[start] or "time"  # the corner beside a row of dates
    rows = [headings, *(sheet.rows[at] for at in kept)]
    lines = [sheet.lines[at] for at in (header.last, *kept)]
    american = any(US_REPORT.search(text) for text in (*header.titles, *header.headings))
    order = layout.date_order or ("month-first" if american else site.date_order)
    mark = (
        _decimal_mark(rows[1 : _SAMPLE_ROWS + 1], header) or site.decimal_mark or ("." if american else None)
    )
    return Table(
        Sheet(sheet.file, sheet.name, rows, lines, sheet.merged),
        [Column(str(headings[date]))],
        site.model_copy(update={"date_order": order, "decimal_mark": mark}),
        blanks=(*MISSING, *layout.missing),
    )


def _decimal_mark(rows: list[list[Cell]], header: Header) -> str | None:
    """A rating of 0.9 shows that the 1,204 beside it is over a thousand."""
    labels = set(header.labels.values())
    texts = {
        cell for row in rows for at, cell in enumerate(row) if at not in labels and isinstance(cell, str)
    }
    marks = {match[1] for text in texts if (match := _DECIMAL.fullmatch(text.strip()))}
    return marks.pop() if len(marks) == 1 else None


def _is_timed(row: list[Cell], date: int, start: int) -> bool:
    """A quick way past most rows."""
    if len(row) <= max(date, start):
        return False
    day, time = row[date], row[start]
    return (not isinstance(day, str) or day[:1].isdigit()) and (
        not isinstance(time, str) or time[:1].isdigit()
    )


def _is_note(row: list[Cell], header: Header) -> bool:
    filled = {index: text for index, cell in enumerate(row) if (text := cell_text(cell))}
    start = header.labels["start"]
    if any(TOTAL.fullmatch(filled.get(index, "")) for index in (header.labels.get("date", start), start)):
        return True
    if start not in filled and TOTAL.fullmatch(filled.get(0, "")):
        return True
    if not filled or max(filled) > 1:
        return not filled
    # A footnote is words in the first cell or two. A row with merged labels and no value starts further in.
    if is_date(filled.get(header.labels.get("date", -1), "")):  # it may date the rows below
        return False
    if start == 0 and NUMBER.fullmatch(filled.get(1, "")):
        return False
    return 0 in filled and not any(_FIGURE.fullmatch(filled.get(index, "")) for index in (0, start))
