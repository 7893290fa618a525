"""Many files as one history."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd

from traffic_opt.base.clock import SECOND, format_clock
from traffic_opt.base.errors import InputError
from traffic_opt.model.rating_columns import COLUMNS, LAST_DATE, WEEKDAYS
from traffic_opt.model.ratings import Ratings
from traffic_opt.ratings.averages import WithAverages, usual_weeks
from traffic_opt.ratings.out_of_line import HeldBack, hold_back
from traffic_opt.ratings.select_series import in_impressions, one_series
from traffic_opt.settings.site import Site

_KEY = ["date", "start", "end", "demo"]
_AVERAGE_KEY = [*_KEY, LAST_DATE, WEEKDAYS]


def merged(
    files: Sequence[tuple[Path, Ratings]], site: Site, channel: str | None, origin: Path
) -> tuple[Ratings, tuple[HeldBack, ...]]:
    """One series in impressions. A later file's value replaces an earlier one's, but its gap does not."""
    tables = [ratings.table.assign(file=number) for number, (_, ratings) in enumerate(files)]
    table = one_series(pd.concat(tables, ignore_index=True), site, channel, origin)
    parts, averages = [], []
    for number, (path, ratings) in enumerate(files):
        part = table[table["file"] == number]
        if (part["demo"] == "").any():
            raise InputError(path, None, "it does not say which demo it measures. Set `demo` in its layout.")
        part = in_impressions(part, path) if ratings.unit == "rating" else part
        if LAST_DATE in ratings.table:
            averages.append(_without_conflicts(part[part[LAST_DATE].notna()], _AVERAGE_KEY, path, site))
            part = part[part[LAST_DATE].isna()]
        parts.append(_without_conflicts(part, _KEY, path, site))
    in_line, held_back = hold_back(pd.concat(parts, ignore_index=True), [path for path, _ in files], site)
    measured = _restated(in_line, _KEY)[list(COLUMNS)]
    if any(map(len, averages)):
        weeks = usual_weeks(_restated(pd.concat(averages, ignore_index=True), _AVERAGE_KEY))
        return WithAverages(measured, "impressions", weeks=weeks), held_back
    return Ratings(measured, "impressions"), held_back


def _restated(table: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    gaps = table["value"].isna()
    table = pd.concat([table[gaps], table[~gaps]]).drop_duplicates(key, keep="last")
    return table.sort_values(key, ignore_index=True)


def _without_conflicts(table: pd.DataFrame, key: list[str], file: Path, site: Site) -> pd.DataFrame:
    """Two values for one period are refused, except in the hour that the clocks repeat: that has the mean."""
    if not table.duplicated(key).any():
        return table
    values = table.groupby(key)["value"]
    for row in table[values.transform("nunique") > 1].to_dict("records"):
        wall = row["date"].to_pydatetime() + dt.timedelta(seconds=row["start"] / SECOND)
        wall = wall.replace(tzinfo=ZoneInfo(site.time_zone))
        if wall.utcoffset() == wall.replace(fold=1).utcoffset():
            when = f"{row['date']:%Y-%m-%d} {format_clock(row['start'])}"
            cause = f"{row['demo']} has two values. Keep one, or map the column that tells them apart."
            raise InputError(file, when, f"{cause} If the clocks went back then, set `time_zone`.")
    return table.assign(value=values.transform("mean"))
