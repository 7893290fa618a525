"""Each row's clock times, as the file writes them. A blank time never repeats the one above."""

import re
from contextlib import suppress

import numpy as np

from traffic_opt.api import InputError, Ticks
from traffic_opt.tables import Row, Table, cell_text
from traffic_opt_adapters.ratings_table.cells import Numbers, distinct, parsed, with_text
from traffic_opt_adapters.ratings_table.date_texts import is_date
from traffic_opt_adapters.ratings_table.half_days import BLANK, TimeColumn, settle_half_days
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import daypart_in, label_key

_RANGE = re.compile(r"(?!\d+[-/.]\d+[-/.]\d+[ T])(?![\d.]+[eE]-)[^-–—~]+(?:[-–—~]| to )[^-–—~]+")
_WORD = re.compile(r"(?!days?,|noon|midnight)(?<![a-z])[a-z]{3}|(?![a-z])[^\W\d]", re.IGNORECASE)


def read_times(table: Table, labels: dict[str, int], layout: Layout) -> tuple[Numbers, Numbers]:
    """Starts and ends. A row that has no time starts at BLANK, and one that gives no end ends there."""
    dated = labels.get("date") == labels["start"]
    columns = [_time_column(table, labels[role], dated) for role in ("start", "end") if role in labels]
    unread = columns[0].spans[:, 0] == BLANK
    # Among plain times, a name such as `M-Su 6a-2a` is that of an average.
    if unread.all() or label_key(table.header[labels["start"]]) == "daypart":
        for at in np.flatnonzero(unread):
            columns[0].spans[at] = daypart_times(columns[0].rows[at], labels["start"])
    if (columns[0].spans == BLANK).all():
        raise table.rows[0].error(labels["start"], "is not a time like 8p or 20:00, and no other row has one")
    settle_half_days(columns, layout)
    start, end = columns[0].spans[columns[0].codes].T
    for column in columns[1:]:
        first, last = column.spans[column.codes].T
        end = np.select([last != BLANK, first != BLANK], [last, first], end)
    endless = end == BLANK
    if "length" in labels and endless.any():
        endless &= parsed(table, labels["length"], lambda row: not row.text(labels["length"]))
    if {"end", "length"} & set(labels) and not endless[start != BLANK].all():
        start = np.where(endless, BLANK, start)
    return start, end


def daypart_times(row: Row, index: int) -> tuple[Ticks, Ticks]:
    """The range in a name such as `M-F 6a-9a`."""
    with suppress(InputError):
        return with_text(row, index, daypart_in(row.text(index))[1]).time_range(index) or (BLANK, BLANK)
    return BLANK, BLANK


def _time_column(table: Table, index: int, dated: bool) -> TimeColumn:
    rows, codes = distinct(table, index)
    return TimeColumn(index, rows, codes, np.array([_span(row, index, dated) for row in rows]))


def _span(row: Row, index: int, dated: bool) -> tuple[Ticks, Ticks]:
    text = cell_text(row.cell(index))
    try:
        if _RANGE.fullmatch(text):
            return row.time_range(index) or (BLANK, BLANK)
        time = row.time(index)
    except InputError:
        # `25:61` is a mistake, while `Whole day` and `24 hours` name rows of another kind.
        if text[:1].isdigit() and not _WORD.search(text) and not is_date(text):
            raise
        return BLANK, BLANK
    # A date alone is midnight only in a column of dates and times.
    if time is None or (time == 0 and not dated and is_date(text)):
        return BLANK, BLANK
    return time, BLANK
