"""Dayparts as quarter hours, since a forecaster places a row at its middle."""

import numpy as np
import pandas as pd

from traffic_opt.base.clock import DAY, HOUR, Ticks
from traffic_opt.forecasting.history import QUARTER_HOUR


def without_dayparts(table: pd.DataFrame, day_start: Ticks) -> pd.DataFrame:
    """A row of over an hour with no program gives its value to the quarter hours that no shorter row has."""
    lengths = table["end"] - table["start"]
    is_daypart = (lengths > HOUR) & (table["program"] == "")
    if not is_daypart.any():
        return table
    rows = table.assign(is_daypart=is_daypart).iloc[lengths.argsort(kind="stable")]
    midnights = rows["date"].to_numpy("datetime64[D]").astype(np.int64) * DAY
    # A row has the quarter hours whose middles it holds.
    first, stop = (
        (midnights + rows[edge].to_numpy(np.int64) + QUARTER_HOUR // 2 - 1) // QUARTER_HOUR
        for edge in ("start", "end")
    )
    counts = stop - first
    numbers = np.arange(counts.sum()) + np.repeat(stop - counts.cumsum(), counts)
    quarters = rows.iloc[np.repeat(np.arange(len(rows)), counts)].assign(moment=numbers * QUARTER_HOUR)
    quarters = quarters.drop_duplicates(["demo", "moment"])
    quarters = quarters[quarters["is_daypart"]]
    days = (quarters["moment"].to_numpy() - day_start) // DAY
    starts = quarters["moment"].to_numpy() - days * DAY
    dates = days.astype("datetime64[D]").astype("datetime64[ns]")
    quarters = quarters.assign(date=dates, start=starts, end=starts + QUARTER_HOUR)
    both = pd.concat([table[~is_daypart], quarters[table.columns]])
    return both.sort_values(["date", "start", "end", "demo"], ignore_index=True)
