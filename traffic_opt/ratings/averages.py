"""Averages over ranges of dates. They give a forecast its starting level, and are never a day's audience."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from traffic_opt.base.clock import Ticks
from traffic_opt.model.rating_columns import COLUMNS, LAST_DATE, WEEKDAYS
from traffic_opt.model.ratings import Ratings

_MONDAY = dt.date(2001, 1, 1)
_ONE_DAY = pd.Timedelta(days=1)


class UsualWeek(NamedTuple):
    """The averages of one range of dates, laid out on the days of an arbitrary week."""

    last_date: dt.date
    ratings: Ratings


@dataclass(frozen=True, eq=False, kw_only=True)
class WithAverages(Ratings):
    """A history with averages. They stay out of `table`, which posting and realised figures use."""

    weeks: tuple[UsualWeek, ...]
    """The latest comes first."""

    @cached_property
    def demos(self) -> tuple[str, ...]:
        averaged = (demo for week in self.weeks for demo in week.ratings.demos)
        return tuple(sorted({*self.table["demo"].unique(), *averaged}))

    def average_at(self, demo: str, date: dt.date, start: Ticks, end: Ticks) -> float | None:
        """From the latest range that ended before the date, and has that weekday and time."""
        weekday = _MONDAY + dt.timedelta(days=date.weekday())
        earlier = (week.ratings for week in self.weeks if week.last_date < date)
        found = (ratings.audience_at(demo, weekday, start, end) for ratings in earlier)
        return next((audience for audience in found if audience is not None), None)


def usual_weeks(averages: pd.DataFrame) -> tuple[UsualWeek, ...]:
    weeks, rest = [], averages[averages["value"].notna()]
    while len(rest):
        # The early rows of one report move to the broadcast date before, and so end a day sooner.
        last = rest[LAST_DATE].max()
        together = rest[LAST_DATE] >= last - _ONE_DAY
        weeks.append(UsualWeek(last.date(), Ratings(_on_weekdays(rest[together]), "impressions")))
        rest = rest[~together]
    return tuple(weeks)


def _on_weekdays(averages: pd.DataFrame) -> pd.DataFrame:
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
