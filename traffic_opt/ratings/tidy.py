"""Ratings as a file for people, one row for each observation."""

from typing import Any

from traffic_opt.base.clock import SECOND, Ticks, format_clock
from traffic_opt.model.rating_columns import COLUMNS, SERIES
from traffic_opt.model.ratings import Ratings
from traffic_opt.tables import csv_bytes, xlsx_bytes


def _clock(ticks: Ticks) -> str:
    return format_clock(ticks) + (f"{ticks % SECOND / SECOND:.4f}"[1:] if ticks % SECOND else "")


def tidy_bytes(ratings: Ratings, suffix: str) -> bytes:
    names = [*COLUMNS, *(["universe"] if "universe" in ratings.table else [])]
    table = ratings.table[names].copy()
    table["date"] = table["date"].dt.strftime("%Y-%m-%d")
    for edge in ("start", "end"):
        table[edge] = table[edge].map({ticks: _clock(int(ticks)) for ticks in table[edge].unique()})
    header = [ratings.unit if name == "value" else name for name in names]
    rows = zip(*(table[name].tolist() for name in names), strict=True)
    return xlsx_bytes({"ratings": (header, rows)}) if suffix == ".xlsx" else csv_bytes(header, rows)


def summary(ratings: Ratings) -> dict[str, Any]:
    table = ratings.table
    dates = [f"{date:%Y-%m-%d}" for date in table["date"].agg(["min", "max"])] if len(table) else []
    return {
        "observations": len(table),
        "missing": int(table["value"].isna().sum()),
        "unit": ratings.unit,
        "dates": dates,
        **{f"{label}s": sorted(filter(None, table[label].unique())) for label in (*SERIES, "demo")},
    }
