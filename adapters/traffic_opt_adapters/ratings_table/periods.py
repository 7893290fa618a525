"""When each row aired, on the site's broadcast day."""

import datetime as dt
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from traffic_opt.api import DAY, HOUR, MINUTE, SECOND, Ticks
from traffic_opt.tables import Row, Table, cell_text
from traffic_opt_adapters.ratings_table.cells import parsed
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import key

Numbers = NDArray[np.int64]
_NO_END = -1
_LATEST_DAY_START = 6 * HOUR
_LONGEST_TELECAST = 6 * HOUR
_RANGE = re.compile(r"(?!\d+[-/.]\d+[-/.]\d+[ T])(?![\d.]+[eE]-)[^-–—~]+(?:[-–—~]| to )[^-–—~]+")
_MINUTES_BY_HEADING = {"minute": 1, "quarterhour": 15, "qtrhr": 15, "qh": 15, "halfhour": 30}


def read_periods(table: Table, labels: dict[str, int], series: Numbers, layout: Layout) -> pd.DataFrame:
    """The columns date, start and end. `series` numbers the rows that share a station, a demo and so on."""
    day = parsed(table, labels["date"], lambda row: _day_number(row, labels["date"]), fill_down=True)
    start, end = parsed(table, labels["start"], lambda row: _span(row, labels["start"]), fill_down=True).T
    turn = 0 if labels["date"] == labels["start"] else layout.day_start
    if turn is None:
        turn = _day_start_shown(table, series, day, start)
    moment = day * DAY + start + np.where(start < turn, DAY, 0)
    if "end" in labels:
        end = parsed(table, labels["end"], lambda row: _end(row, labels["end"]), fill_down=True)
    if (end != _NO_END).all():
        length = _lengths(table, start, end)
    elif "length" in labels:
        length = parsed(table, labels["length"], lambda row: _length(row, labels["length"]), fill_down=True)
    elif (end != _NO_END).any():
        raise table.rows[int(end.argmin())].error(labels["start"], "has no end, though other rows have")
    else:
        length = _lengths_from_starts(table, labels, series, moment, layout)
    day = (moment - table.site.day_start) // DAY
    start = moment - day * DAY
    dates = day.astype("datetime64[D]").astype("datetime64[ns]")
    return pd.DataFrame({"date": dates, "start": start, "end": start + length})


def _day_number(row: Row, index: int) -> int:
    date = row.need(row.date, index)
    if not 1950 <= date.year <= 2200:
        raise row.error(index, "is not a likely date")
    return (date - dt.date(1970, 1, 1)).days


def _span(row: Row, index: int) -> tuple[Ticks, Ticks]:
    if _RANGE.fullmatch(cell_text(row.cell(index))):
        return row.need(row.time_range, index)
    return row.need(row.time, index), _NO_END


def _end(row: Row, index: int) -> Ticks:
    first, last = _span(row, index)
    return first if last == _NO_END else last


def _length(row: Row, index: int) -> Ticks:
    length = row.length(index, MINUTE)
    if not length or length > DAY:
        raise row.error(index, "is not a length in minutes, up to a day")
    return length


def _lengths(table: Table, start: Numbers, end: Numbers) -> Numbers:
    length = (end - start) % DAY
    # Some reports name the last second or the last minute: 20:14:59, or 20:14.
    if (end % MINUTE == 59 * SECOND).all():
        return length + SECOND
    if not length.any() or (not (start % (5 * MINUTE)).any() and (end % (5 * MINUTE) == 4 * MINUTE).all()):
        return length + MINUTE
    length[end - start == DAY] = DAY
    if not length.all():
        raise table.rows[int(length.argmin())].error(None, "ends when it starts")
    return length


def _day_start_shown(table: Table, series: Numbers, day: Numbers, start: Numbers) -> Ticks:
    """The time before which a row belongs to the next morning, as the order of a date's rows shows it."""
    small = start < max(_LATEST_DAY_START, table.site.day_start)
    if not small.any() or (start >= DAY).any():
        return 0
    rows = pd.DataFrame({"series": series, "day": day, "start": start, "small": small}).drop_duplicates()
    days = rows.groupby(["series", "day"])["start"]
    falls = (days.diff() < 0).groupby([rows["series"], rows["day"]]).cumsum()
    wrapped = falls > 0
    if not (wrapped & rows["small"]).any():
        return 0
    turn = int(rows["start"][wrapped].max()) + 1
    if falls.max() > 1 or not rows["small"][wrapped].all() or (rows["start"][~wrapped] < turn).any():
        cause = "the rows are not in order of time, so the hours after midnight may belong to either date."
        raise table.error(
            f'{cause} Set `day_start` in a layout: "00:00" for calendar dates, or "05:00", say.'
        )
    return turn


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
