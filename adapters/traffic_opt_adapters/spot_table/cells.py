"""A row's start and length, which playout systems give as time code."""

import re

from traffic_opt.api import HOUR, MINUTE, SECOND, Ticks
from traffic_opt.tables import Cell, Row, cell_text

_TIME_CODE = re.compile(r"(?:\S+[ T])?([0-4]?\d):([0-5]\d):([0-5]\d)[:;]([0-5]\d)")
_CLOCK = re.compile(r"\d:[0-5]\d|^\d{1,4} ?[apx]m?$", re.IGNORECASE)
_FIGURE = re.compile(r'\s*(?:=")?:?\d')
_DATED = re.compile(r"\d+[-/.]\d+[-/.]\d+[ T]\d")


def looks_like_a_time(cell: Cell) -> bool:
    return bool(_CLOCK.search(cell_text(cell)))


def starts_with_a_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or cell[:1].isdecimal() or bool(_FIGURE.match(cell))


def has_its_date(cell: Cell) -> bool:
    """Whether a cell of times holds a date as well."""
    text = cell_text(cell)
    return bool(_DATED.match(text) or (isinstance(cell, float) and re.match(r"\d{4}-", text)))


def _time_code(row: Row, column: str, *, exact: bool) -> tuple[Ticks, int] | None:
    """The whole seconds, and the frames."""
    cell = row.cell(column)
    if not (isinstance(cell, str) and len(cell) > 9 and (match := _TIME_CODE.fullmatch(cell_text(cell)))):
        return None
    hours, minutes, seconds, frames = map(int, match.groups())
    if frames and exact:
        cause = "has frames, which a table's moves cannot keep. Export the log in whole seconds, or as BXF."
        raise row.error(column, cause)
    return hours * HOUR + minutes * MINUTE + seconds * SECOND, frames


def time_in(row: Row, column: str, *, exact: bool = True) -> Ticks | None:
    """Posting needs no frames, so they are dropped unless the time has to be `exact`."""
    code = _time_code(row, column, exact=exact)
    return code[0] if code else row.time(column)


def length_in(row: Row, column: str, *, exact: bool = True) -> Ticks | None:
    """Time code is rounded to the second, whatever its rate: 00:00:19;29 was sold as a :20."""
    code = _time_code(row, column, exact=exact)
    return code[0] + (code[1] >= 15) * SECOND if code else row.length(column)
