"""Whether times without am or pm are of a 24-hour clock. It is never guessed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import HOUR
from traffic_opt.tables import Row
from traffic_opt_adapters.ratings_table.cells import Numbers
from traffic_opt_adapters.ratings_table.settings import Layout

BLANK = -1
_HALF_DAY = 12 * HOUR
_MARKED = re.compile(r"\d ?[apxnm](?![a-z]{2})|noon|midnight", re.IGNORECASE)
# A leading zero, a date before the time, or a fraction of a day.
_OF_24_HOURS = re.compile(r"(?<![\d:.,])0\d|\d[-/]\d\d?[-/]\d|^\d+[.,]\d{3}|^0[.,]")
_REMEDY = (
    'Add am and pm, or set `earliest_time` in a layout to the time from which the rows run, such as "20:00".'
)


@dataclass(frozen=True)
class TimeColumn:
    index: int
    rows: list[Row]
    """The first row of each distinct cell."""
    codes: NDArray[np.intp]
    """For every row of the table, which of those it has."""
    spans: Numbers
    """Each distinct cell's start and end, or BLANK."""


def settle_half_days(columns: Sequence[TimeColumn], layout: Layout) -> None:
    """Moves times from 1:00 to 12:59 to where the layout says, or refuses them if nothing shows the clock."""
    unmarked = [_unmarked(column) for column in columns]
    plain = np.concatenate([column.spans[at] for column, at in zip(columns, unmarked, strict=True)])
    plain = plain[plain != BLANK]
    if not len(plain) or (plain < HOUR).any() or (plain >= 13 * HOUR).any():
        return
    bare = [(column, at) for column, ats in zip(columns, unmarked, strict=True) for at in ats]
    if (earliest := layout.earliest_time) is not None:
        for column, at in bare:
            start, end = column.spans[at]
            settled = earliest + (start - earliest) % _HALF_DAY
            column.spans[at] = settled, BLANK if end == BLANK else settled + (end - start) % _HALF_DAY
        return
    marked = sum((column.spans[:, 0] != BLANK).sum() for column in columns) > len(bare)
    shown = any(_is_written_in_24_hours(column.rows[at], column.index) for column, at in bare)
    if marked or not shown or _one_follows_twelve(columns):
        column, at = bare[0]
        raise column.rows[at].error(column.index, f"may be am or pm. {_REMEDY}")


def _unmarked(column: TimeColumn) -> list[int]:
    cells = (row.cell(column.index) for row in column.rows)
    return [
        at
        for at, cell in enumerate(cells)
        if column.spans[at, 0] != BLANK and not (isinstance(cell, str) and _MARKED.search(cell))
    ]


def _is_written_in_24_hours(row: Row, index: int) -> bool:
    cell = row.cell(index)
    return not isinstance(cell, str) or bool(_OF_24_HOURS.search(cell.strip()))


def _one_follows_twelve(columns: Sequence[TimeColumn]) -> bool:
    """As when 12:30 and 1:00 are typed into a spreadsheet, which stores the second as one in the morning."""
    times = np.hstack([column.spans[column.codes] for column in columns]).ravel()
    hours = times[times != BLANK] // HOUR
    return bool(((hours[:-1] >= 11) & (hours[1:] <= 2)).any())
