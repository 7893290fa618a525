"""A schedule as a log, and a verification file as an as-run day."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any

from traffic_opt.api import (
    DAY,
    Airing,
    AsRun,
    Break,
    Filler,
    Finding,
    FixedItem,
    InputError,
    Item,
    Log,
    Site,
    Source,
    Spot,
    name_key,
)
from traffic_opt_adapters.ccms.records import FILE_NAME, Record, Schedule
from traffic_opt_adapters.ccms.settings import FORMAT, Settings

AIRED = "0001"
_GUESSED = Finding(
    kind="warning",
    rule="encoding",
    message="The schedule is not Unicode, and its names were read as latin-1.",
    remedy="Set `encoding` in traffic-opt.toml to its code page.",
)


def _channel(source: Source, settings: Settings) -> str:
    named = FILE_NAME.fullmatch(source.path.stem)
    return (
        settings.channel
        or source.channel
        or (f"{named['channel']}-{named['headend']}" if named else "unnamed")
    )


def _item(record: Record, settings: Settings) -> Item:
    fields: dict[str, Any] = {"id": record.id, "length": record.time("length")}
    fields |= {"title": record["name"], "house_number": record["spot id"]}
    fields["hard_start"] = record.start < 0  # the evening before belongs to another day's schedule
    if _matches(record["spot id"], settings.fixed):
        return FixedItem(**fields)
    if record.is_fill or _matches(record["spot id"], settings.filler):
        return Filler(**fields)
    return Spot(**fields, advertiser=record["advertiser"])


def _matches(spot_id: str, patterns: Sequence[str]) -> bool:
    """With or without the zeros that fill it."""
    names = {name_key(spot_id[zeros:]) for zeros in range(len(spot_id) - len(spot_id.lstrip("0")) + 1)}
    return any(fnmatchcase(name, name_key(pattern)) for name in names for pattern in patterns)


def read(source: Source, site: Site, settings: Settings) -> Log:
    schedule = Schedule(source, site, settings)
    items = [_item(record, settings) for record in schedule.records]
    breaks = [
        Break(
            id=name,
            start=run[0].start,
            length=sum(record.time("length") for record in run),
            items=tuple(record.id for record in run),
        )
        for name, run in schedule.breaks.items()
    ]
    return Log(
        channel=_channel(source, settings),
        day=schedule.day,
        format=FORMAT,
        timed=True,
        breaks=tuple(breaks),
        **Log.by_kind(items),
        findings=(_GUESSED,) if schedule.guessed else (),
    )


def read_verified(source: Source, site: Site, settings: Settings) -> AsRun:
    schedule = Schedule(source, site, settings)
    if not any(record["status"].strip("0") for record in schedule.records):
        raise InputError(source.path, None, "no record has a status: this is a schedule, not a .VER file")
    airings = []
    for record in schedule.records:
        if not isinstance(spot := _item(record, settings), Spot):
            continue
        aired, start, length = record["status"] == AIRED, record.start, spot.length
        if aired:
            # The cue may come on the other side of midnight.
            start += (record.time("aired time") - record.time("time") + DAY // 2) % DAY - DAY // 2
            length = record.time("aired length")
        differs = None if length == spot.length else length
        airings.append(
            Airing(spot=spot, start=start, aired=aired, aired_length=differs, status=record["status"])
        )
    return AsRun(channel=_channel(source, settings), day=schedule.day, airings=tuple(airings))
