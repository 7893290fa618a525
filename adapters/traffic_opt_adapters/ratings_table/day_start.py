"""Which rows of the small hours belong to the morning after their date."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from traffic_opt.api import DAY, HOUR, Ticks
from traffic_opt.tables import Table
from traffic_opt_adapters.ratings_table.cells import Numbers, distinct
from traffic_opt_adapters.ratings_table.half_days import BLANK
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.row_times import daypart_times
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import LOCAL_TV_VIEW

_LATEST_DAY_START = 6 * HOUR
_DAY_STARTS = [hour * HOUR for hour in (0, 2, 3, 4, 5, 6)]
_LOCAL_TV_VIEW_DAY_START = 3 * HOUR
_REMEDY = (
    'Set `day_start` in a layout to the time at which the file\'s dates turn, or "00:00" for calendar dates.'
)


def next_morning(table: Table, header: Header, rows: pd.DataFrame, layout: Layout) -> NDArray[np.bool_]:
    """`rows` has each row's series, day, start and end."""
    start, end = rows["start"].to_numpy(), rows["end"].to_numpy()
    if header.labels.get("date") == header.labels["start"]:
        return np.zeros(len(start), bool)
    if (turn := layout.day_start) is not None:
        # A daypart such as 3a-2a opens its date, even where the dates turn a little later.
        opens = (end != BLANK) & ((end - start) % DAY > 2 * (turn - start)) & ("program" not in header.labels)
        return np.asarray((start < turn) & ~(opens & ((end - start) % DAY > HOUR)))
    if not (start < max(_LATEST_DAY_START, table.site.day_start)).any() or (start >= DAY).any():
        return np.zeros(len(start), bool)
    turn = _shown_by_dayparts(table, header, start, end)
    return np.asarray(start < (_shown_by_order(table, rows) if turn is None else turn))


def _shown_by_dayparts(table: Table, header: Header, start: Numbers, end: Numbers) -> Ticks | None:
    """Dayparts come in the order of their names, which says nothing. But none lies across the day's start."""
    if (index := header.column("daypart")) is None or (end == BLANK).any():
        return None
    names = distinct(table, index, fill_down=True)[0]
    own = set(zip(start.tolist(), end.tolist(), strict=True))
    dayparts = set(map(partial(daypart_times, index=index), names)) - {(BLANK, BLANK)}
    long = {(first, last) for first, last in own if (last - first - 1) % DAY >= HOUR}
    if not dayparts and (not long or "program" in header.labels):
        return None
    possible = [
        turn
        for turn in _DAY_STARTS
        if not any(0 < (turn - first) % DAY <= (last - first - 1) % DAY for first, last in dayparts or long)
    ]
    if any(map(LOCAL_TV_VIEW.search, (*header.titles, *header.headings))):
        if _LOCAL_TV_VIEW_DAY_START in possible:
            return _LOCAL_TV_VIEW_DAY_START
        possible = [turn for turn in possible if turn] or possible
    if possible and not ((start >= possible[0]) & (start < possible[-1])).any():
        return possible[0]
    if long:
        raise table.error(
            f"the dayparts do not show which date the hours after midnight belong to. {_REMEDY}"
        )
    return None


def _shown_by_order(table: Table, rows: pd.DataFrame) -> Ticks:
    """The time before which a row belongs to the next morning, as the order of a date's rows shows it."""
    rows = rows[["series", "day", "start"]].drop_duplicates()
    small = rows["start"] < max(_LATEST_DAY_START, table.site.day_start)
    days = rows.groupby(["series", "day"])["start"]
    falls = (days.diff() < 0).groupby([rows["series"], rows["day"]]).cumsum()
    wrapped = falls > 0
    if not (wrapped & small).any():
        return 0
    turn = int(rows["start"][wrapped].max()) + 1
    if falls.max() > 1 or not small[wrapped].all() or (rows["start"][~wrapped] < turn).any():
        cause = "the rows are not in order of time, so the hours after midnight may belong to either date."
        raise table.error(f"{cause} {_REMEDY}")
    return turn
