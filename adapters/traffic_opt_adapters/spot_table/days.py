"""Sorting a table's rows into channels and broadcast days."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from traffic_opt.api import DAY, HOUR, BroadcastDay, InputError, Site, Source, Ticks, name_key
from traffic_opt.tables import Cell, Row, Table, cell_text
from traffic_opt_adapters.spot_table.settings import Settings


class Timed(NamedTuple):
    row: Row
    date: dt.date
    clock: Ticks


@dataclass
class Day:
    channel: str
    day: BroadcastDay
    rows: list[Timed] = field(default_factory=list)
    """In the file's order, with hours past 24 after midnight."""


def find_days(table: Table, source: Source, site: Site, settings: Settings) -> list[Day]:
    """The days that fit the source's channel and date. If none does, the error lists those there are."""
    channels: dict[str, list[Row]] = {}
    unnamed = settings.channel or source.channel or "unnamed"
    for row in table:
        if _is_an_event(row):
            name = row.need(row.text, "channel") if "channel" in table.columns else unnamed
            channels.setdefault(name_key(name), []).append(row)
    if not channels:
        raise table.error("no row below the header has a start time")
    names = {key: rows[0].text("channel") or unnamed for key, rows in channels.items()}
    if source.channel is not None and name_key(source.channel) not in channels:
        cause = f"has no channel {source.channel!r:.40}. Choose from: {', '.join(names.values())}"
        raise InputError(source.path, None, cause)
    days = [
        day
        for key, rows in channels.items()
        if source.channel is None or key == name_key(source.channel)
        for day in _days(names[key], list(_timed(rows, source)), site, settings)
    ]
    if chosen := [day for day in days if source.date in (None, str(day.day.date))]:
        return chosen
    raise InputError(source.path, None, f"has no rows for {source.date}. Choose from: {listed(days)}")


def listed(days: list[Day]) -> str:
    dates: dict[str, list[str]] = {}
    for day in days:
        dates.setdefault(day.channel, []).append(str(day.day.date))
    return ", ".join(
        f"{channel} on {min(on)}" if len(on) == 1 else f"{channel} from {min(on)} to {max(on)}"
        for channel, on in dates.items()
    )


def _is_an_event(row: Row) -> bool:
    """Footnotes and totals are not. Any other row with a length needs a start, or a spot would go unseen."""
    start, length = row.cell("start"), row.cell("length")
    if isinstance(start, float) or re.match(r"\s*\d", start):
        return True
    filled = [text for cell in row.cells if (text := cell_text(cell))]
    return bool(cell_text(length)) and not re.match(r"(?i)(grand |sub-?)?total", filled[0])


def _timed(rows: list[Row], source: Source) -> Iterator[Timed]:
    dates: dict[Cell, dt.date] = {}
    for row in rows:
        column = "date" if "date" in row.table.columns else "start"
        if (cell := row.cell(column)) not in dates:
            if column == "date" or re.match(r"\d+[-/.]\d+[-/.]\d+[ T]", cell_text(cell)) or _is_a_date(cell):
                dates[cell] = row.need(row.date, column)
            elif source.date:
                dates[cell] = dt.date.fromisoformat(source.date)
            else:
                raise row.table.error("no column gives the date. Give --date, or name the column.")
        yield Timed(row, dates[cell], row.need(row.time, "start"))


def _is_a_date(cell: Cell) -> bool:
    return isinstance(cell, float) and bool(re.match(r"\d{4}-", cell_text(cell)))


def _small_hours(rows: list[Timed], site: Site, settings: Settings) -> str:
    """Whether a time before the day's start has the broadcast date or the calendar's, or opens its day."""
    clocks = [one.clock for one in rows]
    if settings.dates:
        return settings.dates
    if min(clocks) >= site.day_start or DAY <= max(clocks) < min(clocks) + DAY:
        return "opening"
    steps_back = [
        (one, two) for one, two in pairwise(rows) if one.date == two.date and two.clock < one.clock - HOUR
    ]
    if any(not two.clock < site.day_start <= one.clock for one, two in steps_back):
        early = next(one for one in rows if one.clock < site.day_start)
        cause = "may be before or after its date's broadcast day, as the rows are not in time order."
        raise early.row.error(
            "start", f'{cause} Set `dates` to "broadcast" or "calendar" in [plugins.spot_table].'
        )
    if steps_back:
        return "broadcast"
    return "opening" if len({one.date for one in rows}) == 1 else "calendar"


def _days(channel: str, rows: list[Timed], site: Site, settings: Settings) -> list[Day]:
    meaning = _small_hours(rows, site, settings)
    by_date: dict[dt.date, list[Timed]] = {}
    for row, date, clock in rows:
        if not dt.MINYEAR < date.year < dt.MAXYEAR:
            raise row.error(None, f"the date {date} is out of range")
        if clock < site.day_start and meaning != "opening":
            date, clock = date - dt.timedelta(days=meaning == "calendar"), clock + DAY
        by_date.setdefault(date, []).append(Timed(row, date, clock))
    days = []
    for date, held in sorted(by_date.items()):
        opens = min(site.day_start, min(one.clock for one in held) // HOUR * HOUR)
        days.append(Day(channel, BroadcastDay(date=date, time_zone=site.time_zone, starts_at=opens), held))
    return days
