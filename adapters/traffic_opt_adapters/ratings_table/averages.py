"""Values that are averages over a range of dates, such as a month's weekdays."""

import numpy as np
import pandas as pd

from traffic_opt.api import InputError
from traffic_opt.tables import Row, Table
from traffic_opt_adapters.ratings_table.cells import Numbers, parsed, with_text
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.words import WEEKDAY_HEADINGS, daypart_in

_EVERY_DAY = 0b1111111
_WEEKDAY_OF_DAY_ZERO = 3


def dates_of(table: Table, header: Header, spans: Numbers, shift: Numbers) -> pd.DataFrame:
    """The column `date`, with `last_date` and `weekdays` if any row is an average.

    `shift` is the days by which each row moves to reach the site's broadcast day.
    """
    first, last = spans.T
    if (first == last).all() and ("date" in header.labels or header.column("day") is None):
        return pd.DataFrame({"date": _as_dates(first + shift)})
    weekdays = _weekdays(table, header)
    week = first[:, None] + np.arange(7)
    counted = (weekdays[:, None] >> (week + _WEEKDAY_OF_DAY_ZERO) % 7 & 1).astype(bool) & (
        week <= last[:, None]
    )
    counted[(first == last) & ("date" in header.labels), 0] = True
    if not counted.any(axis=1).all():
        row = table.rows[int(counted.any(axis=1).argmin())]
        raise row.error(None, "the row is for weekdays that are not among its dates")
    # The Tuesdays of one week are one day's ratings.
    only = first + counted.argmax(axis=1)
    single = (counted.sum(axis=1) == 1) & (last < only + 7)
    dates = pd.DataFrame({"date": _as_dates(np.where(single, only, first) + shift)})
    if single.all():
        return dates
    shifted = (weekdays << shift % 7 | weekdays >> (7 - shift % 7)) & _EVERY_DAY
    last_dates = _as_dates(last + shift).where(~single)
    return dates.assign(last_date=last_dates, weekdays=np.where(single, np.nan, shifted))


def _as_dates(days: Numbers) -> "pd.Series[pd.Timestamp]":
    return pd.Series(days.astype("datetime64[D]").astype("datetime64[ns]"))


def _weekdays(table: Table, header: Header) -> Numbers:
    """A bit for each weekday, from Monday: from a column of days, or from a daypart such as `M-F 6a-9a`."""
    own = header.column(*WEEKDAY_HEADINGS)
    own = None if own == header.labels.get("date") else own
    index = next(at for at in (own, header.column("daypart"), header.labels["start"]) if at is not None)

    def bits(row: Row) -> int:
        try:
            days = (row if index == own else with_text(row, index, daypart_in(row.text(index))[0])).weekdays(
                index
            )
        except InputError:
            if index == own:
                raise
            return _EVERY_DAY  # a daypart with a name, such as Prime
        return sum(1 << day for day in days) if days else _EVERY_DAY

    return parsed(table, index, bits, fill_down=True)
