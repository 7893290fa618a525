"""Cells that many of the planners' tables have."""

import datetime as dt
import re

from traffic_opt.tables import Row

LARGEST = 1e10


def monday(date: dt.date) -> dt.date:
    return date - dt.timedelta(days=date.weekday())


def week_of(row: Row, column: str = "week") -> dt.date | None:
    """Any day names its week, which runs from Monday."""
    date = row.date(column)
    return None if date is None else monday(date)


def amount(row: Row, column: str | int, most: float = LARGEST) -> float | None:
    """A number that is not negative."""
    value = row.number(column)
    if value is not None and not 0 <= value <= most:
        raise row.error(column, f"is not between 0 and {most:,.0f}")
    return value


def percent(row: Row, column: str) -> float | None:
    """From 0 to 100. So `7.692` has decimals, where elsewhere it might be thousands."""
    if found := re.fullmatch(r"(\d{1,3})[.,](\d{3}) ?%?", row.text(column), re.ASCII):
        value: float | None = float(".".join(found.groups()))
    else:
        value = row.percent(column)
    if value is not None and not 0 <= value <= 100:
        raise row.error(column, "is not between 0% and 100%")
    return value
