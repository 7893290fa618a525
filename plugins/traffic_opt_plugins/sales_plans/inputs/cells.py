"""Cells that many of the planners' tables have, and how a message lists them."""

import datetime as dt
import re
from collections.abc import Sequence

from traffic_opt.api import InputError
from traffic_opt.tables import Row

LARGEST = 1e10
MOST_LISTED = 6


def some(texts: Sequence[str]) -> str:
    more = f"; and {len(texts) - MOST_LISTED} more" if len(texts) > MOST_LISTED else ""
    return "; ".join(texts[:MOST_LISTED]) + more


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


def total(row: Row, column: str) -> float | None:
    """A budget or a target. None has three decimals, so `30,000` is thousands unless the site says not."""
    try:
        return amount(row, column, 1e12)
    except InputError:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text := row.text(column), re.ASCII):
            return float(text.replace(",", ""))
        raise


def percent(row: Row, column: str) -> float | None:
    """From 0 to 100. So `7.692` has decimals, where elsewhere it might be thousands."""
    if found := re.fullmatch(r"(\d{1,3})[.,](\d{3}) ?%?", row.text(column), re.ASCII):
        value: float | None = float(".".join(found.groups()))
    else:
        value = row.percent(column)
    if value is not None and not 0 <= value <= 100:
        raise row.error(column, "is not between 0% and 100%")
    return value
