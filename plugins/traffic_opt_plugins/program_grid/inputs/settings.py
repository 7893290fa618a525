"""The settings table: one name and one value in each row."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from traffic_opt.api import did_you_mean
from traffic_opt.tables import Column, Row, word_key
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.problems import read_each

OBJECTIVES = ("ratings", "revenue", "profit", "judgment")
COLUMNS = [Column("setting", ["name"], required=True), Column("value", required=True)]


@dataclass(frozen=True)
class Settings:
    objective: str | None = None
    slot_minutes: int = 30
    estimator: str = "shows"
    caution: float = 0.3
    """A change from today's grid counts so many standard errors below its estimate."""
    keep_strips: bool = True
    competition: float | None = None
    """The percent of its rating that a show loses to an average competitor of its own type."""
    most_moves: int | None = None
    weeks: int | None = None
    universe: float | None = None
    """The homes or people of whom a rating point is one in a hundred."""
    demo: str | None = None
    """Which of the site's ratings are the history."""
    cpm: float | None = None
    ad_minutes_per_hour: float | None = None
    week_of: dt.date | None = None
    channel: str | None = None
    time_zone: ZoneInfo | None = None


def _choice(row: Row, choices: Sequence[str]) -> str:
    word = row.text("value").casefold().replace("judgement", "judgment")
    if word not in choices:
        raise row.error("value", f"is not one of {', '.join(choices)}")
    return word


def _zone(row: Row) -> ZoneInfo:
    try:
        return ZoneInfo(row.text("value"))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise row.error("value", "is not a time zone name like America/New_York") from None


def _slot_minutes(row: Row) -> int:
    minutes = cells.length(row, "value")
    if minutes < 5 or 60 % minutes:
        raise row.error("value", "must be 5 minutes or more, and divide an hour")
    return minutes


def _monday(row: Row) -> dt.date:
    date = row.need(row.date, "value")
    return date - dt.timedelta(days=date.weekday())


_READERS: Mapping[str, Callable[[Row], object]] = {
    "objective": lambda row: _choice(row, OBJECTIVES),
    "slot minutes": _slot_minutes,
    "estimator": lambda row: _choice(row, ("shows", "auto", "ols", "gls")),
    "caution": lambda row: cells.amount(row, "value", 0, 3),
    "keep strips": lambda row: row.yes_no("value"),
    "competition": lambda row: cells.percent(row, "value", 90),
    "most moves": lambda row: cells.whole(row, "value", 0, 2016),
    "weeks": lambda row: cells.whole(row, "value", 1, 53),
    "universe": lambda row: cells.amount(row, "value", 1),
    "demo": lambda row: row.text("value"),
    "cpm": lambda row: cells.amount(row, "value"),
    "ad minutes per hour": lambda row: cells.amount(row, "value", 0, 60),
    "week of": _monday,
    "channel": lambda row: row.text("value"),
    "time zone": _zone,
}


def read_settings(folder: GridFolder) -> Settings:
    names = {word_key(name): name for name in _READERS}
    found: dict[str, Any] = {}

    def read(row: Row) -> None:
        text = row.need(row.text, "setting")
        if (name := names.get(word_key(text))) is None:
            hint = did_you_mean(text.lower(), _READERS) or f" They are: {', '.join(_READERS)}."
            raise row.error("setting", f"is not a setting.{hint}")
        if (field := name.replace(" ", "_")) in found:
            raise row.error("setting", "is given twice")
        if row.text("value"):
            found[field] = _READERS[name](row)

    read_each(folder.optional("settings", COLUMNS) or (), read)
    if "time_zone" in folder.site.model_fields_set:
        found.setdefault("time_zone", ZoneInfo(folder.site.time_zone))
    return Settings(**found)
