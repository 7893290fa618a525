"""Sorting a table's rows into channels and broadcast days."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from traffic_opt.api import DAY, HOUR, BroadcastDay, InputError, Site, Source, name_key
from traffic_opt.tables import Row, Table
from traffic_opt_adapters.spot_table.dating import Dates, Timed, read_clocks
from traffic_opt_adapters.spot_table.left_out import is_an_event
from traffic_opt_adapters.spot_table.settings import Settings


@dataclass
class Day:
    channel: str
    day: BroadcastDay
    rows: list[Timed] = field(default_factory=list)
    """In the file's order, with hours past 24 after midnight."""


def find_days(table: Table, source: Source, site: Site, settings: Settings) -> list[Day]:
    """The days that fit the source's channel and date. If none does, the error lists those there are."""
    days, dates = [], Dates(table, source, settings)
    for channel, rows in by_channel(table, filter(is_an_event, table), source, settings).items():
        clocks = read_clocks(rows, site, exact=True)
        timed = [Timed(row, dates.of(row), clock) for row, clock in zip(rows, clocks, strict=True)]
        days += in_days(channel, timed, site, settings.dates or small_hours(timed, site))
    return on_the_date(days, source)


def by_channel(table: Table, rows: Iterable[Row], source: Source, settings: Settings) -> dict[str, list[Row]]:
    """Under each channel's first spelling. Only the source's, if it names one."""
    channels: dict[str, list[Row]] = {}
    unnamed = settings.channel or source.channel or "unnamed"
    for row in rows:
        name = row.need(row.text, "channel") if "channel" in table.columns else unnamed
        channels.setdefault(name_key(name), []).append(row)
    if not channels:
        raise table.error("no row below the header has a start time")
    names = {key: held[0].text("channel") or unnamed for key, held in channels.items()}
    if source.channel is None:
        return {names[key]: held for key, held in channels.items()}
    if (key := name_key(source.channel)) not in channels:
        cause = f"it has no channel {source.channel!r:.40}. Choose from: {', '.join(names.values())}"
        raise InputError(source.path, None, cause)
    return {names[key]: channels[key]}


def on_the_date(days: list[Day], source: Source) -> list[Day]:
    if chosen := [day for day in days if source.date in (None, str(day.day.date))]:
        return chosen
    raise InputError(source.path, None, f"it has no rows for {source.date}. Choose from: {listed(days)}")


def listed(days: list[Day]) -> str:
    dates: dict[str, list[str]] = {}
    for day in days:
        dates.setdefault(day.channel, []).append(str(day.day.date))
    return ", ".join(
        f"{channel} on {min(on)}" if len(on) == 1 else f"{channel} from {min(on)} to {max(on)}"
        for channel, on in dates.items()
    )


def small_hours(rows: list[Timed], site: Site) -> str:
    """Whether a time before the day's start has the broadcast date or the calendar's, or opens its day."""
    clocks = [one.clock for one in rows]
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


def in_days(channel: str, rows: list[Timed], site: Site, meaning: str) -> list[Day]:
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
