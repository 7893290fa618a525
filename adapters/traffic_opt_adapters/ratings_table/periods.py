"""When each row aired, on the site's broadcast day."""

import numpy as np
import pandas as pd

from traffic_opt.api import DAY, HOUR, MINUTE, SECOND, Ticks
from traffic_opt.tables import Row, Table
from traffic_opt_adapters.ratings_table.cells import Numbers, parsed
from traffic_opt_adapters.ratings_table.day_start import next_morning
from traffic_opt_adapters.ratings_table.half_days import BLANK
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import key

_LONGEST_TELECAST = 6 * HOUR
_MINUTES_BY_HEADING = {"minute": 1, "quarterhour": 15, "qtrhr": 15, "qh": 15, "halfhour": 30}


def read_periods(table: Table, header: Header, rows: pd.DataFrame, layout: Layout) -> tuple[Numbers, ...]:
    """The days by which each row's date moves to the site's broadcast date, and its start and end on that.

    `rows` has the day, start and end as written, and a `series` for rows that share a station and so on.
    """
    labels = header.labels
    series, day, start, end = (rows[name].to_numpy(np.int64) for name in ("series", "day", "start", "end"))
    clock = start + np.where(next_morning(table, header, rows, layout), DAY, 0)
    moment, ended = day * DAY + clock, end != BLANK
    length = _lengths(table, start, end, dayparts=header.column("daypart") is not None)
    if "length" in labels and not ended.all():
        given = parsed(table, labels["length"], lambda row: _length(row, labels["length"]))
        if not (length := np.where(ended, length, given)).all():
            raise table.rows[int(length.argmin())].error(labels["length"], "is empty, but is required")
    elif not ended.any():
        length = _lengths_from_starts(table, labels, series, moment, layout)
    elif (~ended).sum() > ended.sum():  # minutes below quarter hours
        length[~ended] = _lengths_from_starts(table, labels, series[~ended], moment[~ended], layout)
    elif not ended.all():
        raise table.rows[int(ended.argmin())].error(labels["start"], "has no end, though other rows have")
    shift = (clock - table.site.day_start) // DAY
    # A whole day that starts a little before the site's stays on its date.
    shift += clock - shift * DAY + length > 2 * DAY
    return shift, clock - shift * DAY, clock - shift * DAY + length


def _length(row: Row, index: int) -> Ticks:
    length = row.length(index, MINUTE)
    if length is not None and not 0 < length <= DAY:
        raise row.error(index, "is not a length in minutes, up to a day")
    return length or 0


def _lengths(table: Table, start: Numbers, end: Numbers, *, dayparts: bool) -> Numbers:
    """Zero for the rows that give no end."""
    length = (end - start) % DAY
    ended = end != BLANK
    starts, ends = start[ended], end[ended]
    # Some reports name the last second or the last minute: 20:14:59, or 20:14.
    if (ends % MINUTE == 59 * SECOND).all():
        length += SECOND
    elif dayparts and (length == 0).any() and len(set(starts[starts == ends])) <= 2:  # 5a-5a
        length[length == 0] = DAY
    elif (starts == ends).all() or (
        not (starts % (5 * MINUTE)).any() and (ends % (5 * MINUTE) == 4 * MINUTE).all()
    ):
        length += MINUTE
    else:
        length[end - start == DAY] = DAY
    if (empty := ended & (length == 0)).any():
        raise table.rows[int(empty.argmax())].error(None, "the row ends when it starts")
    return np.where(ended, length, 0)


def _lengths_from_starts(
    table: Table, labels: dict[str, int], series: Numbers, moment: Numbers, layout: Layout
) -> Numbers:
    if minutes := layout.minutes or _MINUTES_BY_HEADING.get(key(table.header[labels["start"]])):
        return np.full(len(moment), minutes * MINUTE)
    rows = pd.DataFrame({"series": series, "moment": moment})
    starts = rows.drop_duplicates().sort_values(["series", "moment"])
    starts["gap"] = -starts.groupby("series")["moment"].diff(-1)
    gaps = starts["gap"][starts["gap"] <= _LONGEST_TELECAST]
    if len(gaps):
        step = int(gaps.min())
        telecasts = "program" in labels and step > 15 * MINUTE
        if step <= HOUR and gaps.median() == step and not (gaps % step).any() and not telecasts:
            return np.full(len(moment), step)
        if "program" in labels:  # a telecast lasts until the next one
            starts["gap"] = gaps.reindex(starts.index).fillna(gaps.median())
            return rows.merge(starts, how="left")["gap"].to_numpy(np.int64)
    raise table.error(
        "the rows do not show how long each lasts. Add an end column, or set `minutes` in a layout."
    )
