"""Averages over ranges of dates. They give a forecast its starting level, and are never a day's audience."""

import datetime as dt
from dataclasses import dataclass

import pandas as pd

from traffic_opt.base.clock import Ticks
from traffic_opt.model.rating_columns import COLUMNS, LAST_DATE, WEEKDAYS
from traffic_opt.model.ratings import Ratings

_MONDAY = dt.date(2001, 1, 1)
_ONE_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True, eq=False, kw_only=True)
class WithAverages(Ratings):
    """A history with averages. They stay out of `table`, which posting and realised figures use."""

    averages: pd.DataFrame


def average_demos(history: Ratings) -> set[str]:
    return set(history.averages["demo"]) if isinstance(history, WithAverages) else set()


class UsualWeeks:
    """Each range's averages, laid out on the days of a week."""

    def __init__(self, history: WithAverages) -> None:
        self._newest_first: list[tuple[dt.date, Ratings]] = []
        rest = history.averages[history.averages["value"].notna()]
        while len(rest):
            # The early rows of one report move to the broadcast date before, and so end a day sooner.
            last = rest[LAST_DATE].max()
            together = rest[LAST_DATE] >= last - _ONE_DAY
            self._newest_first.append((last.date(), Ratings(_week(rest[together]), history.unit)))
            rest = rest[~together]

    def audience_at(self, demo: str, date: dt.date, start: Ticks, end: Ticks) -> float | None:
        """From the latest range that ended before the date, and has that weekday and time."""
        weekday = _MONDAY + dt.timedelta(days=date.weekday())
        for last, week in self._newest_first:
            if last < date and (audience := week.audience_at(demo, weekday, start, end)) is not None:
                return audience
        return None


def _week(averages: pd.DataFrame) -> pd.DataFrame:
    weekdays = averages[WEEKDAYS].astype(int)
    # Of two averages for one time, that of Monday to Friday says more than that of the whole week.
    rows = averages.assign(bits=weekdays, breadth=weekdays.map(int.bit_count))
    rows = rows.sort_values(["breadth", "date"], ascending=[True, False], kind="stable")
    # A row may run into the next broadcast day, so the week has a day more at each end.
    days = [
        rows[rows["bits"] & 1 << day % 7 > 0].assign(date=pd.Timestamp(_MONDAY) + day * _ONE_DAY)
        for day in range(-1, 8)
    ]
    return pd.concat(days).drop_duplicates(["date", "start", "end", "demo"])[list(COLUMNS)]
