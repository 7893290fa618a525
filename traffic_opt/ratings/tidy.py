"""Ratings as a file for people, one row for each observation."""

from typing import Any

import pandas as pd

from traffic_opt.base.clock import SECOND, Ticks, format_clock
from traffic_opt.model.rating_columns import COLUMNS, LAST_DATE, SERIES, WEEKDAYS
from traffic_opt.model.ratings import Ratings
from traffic_opt.tables import csv_bytes, xlsx_bytes

_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _clock(ticks: Ticks) -> str:
    return format_clock(ticks) + (f"{ticks % SECOND / SECOND:.4f}"[1:] if ticks % SECOND else "")


def _weekdays(bits: float) -> str:
    return " ".join(name for day, name in enumerate(_DAY_NAMES) if int(bits) >> day & 1)


def tidy_bytes(ratings: Ratings, suffix: str) -> bytes:
    names = [*COLUMNS, *(name for name in ("universe", LAST_DATE, WEEKDAYS) if name in ratings.table)]
    table = ratings.table[names].copy()
    table["date"] = table["date"].dt.strftime("%Y-%m-%d")
    if LAST_DATE in table:
        table[LAST_DATE] = table[LAST_DATE].dt.strftime("%Y-%m-%d").fillna("")
        table[WEEKDAYS] = table[WEEKDAYS].fillna(0).map(_weekdays)
    for edge in ("start", "end"):
        table[edge] = table[edge].map({ticks: _clock(int(ticks)) for ticks in table[edge].unique()})
    header = [ratings.unit if name == "value" else name for name in names]
    rows = zip(*(table[name].tolist() for name in names), strict=True)
    return xlsx_bytes({"ratings": (header, rows)}) if suffix == ".xlsx" else csv_bytes(header, rows)


def summary(ratings: Ratings) -> dict[str, Any]:
    table = ratings.table
    last_dates = table[LAST_DATE].dropna() if LAST_DATE in table else table["date"][:0]
    span = pd.concat([table["date"], last_dates]).agg(["min", "max"])
    dates = [f"{date:%Y-%m-%d}" for date in span] if len(table) else []
    return {
        "observations": len(table),
        "missing": int(table["value"].isna().sum()),
        "averages": len(last_dates),
        "unit": ratings.unit,
        "dates": dates,
        **{f"{label}s": sorted(filter(None, table[label].unique())) for label in (*SERIES, "demo")},
        "warnings": [f"{message}. {remedy}" for message, remedy in ratings.warnings],
    }
