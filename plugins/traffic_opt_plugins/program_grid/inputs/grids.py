"""A grid from a list of airings, from a wall chart with a column for each day, or from XMLTV."""

import datetime as dt
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from traffic_opt.api import InputError
from traffic_opt.tables import Column, Row, Table
from traffic_opt_plugins.program_grid import xmltv
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import XMLTV_SUFFIXES, GridFolder
from traffic_opt_plugins.program_grid.inputs.settings import Settings
from traffic_opt_plugins.program_grid.model import DAYS, Grid, Placement, Show, Slot, Week, clock

FULL_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
COLUMNS = [
    Column("start", ["time", "slot"], required=True),
    Column("days", ["day"]),
    Column("show", ["title", "program", "programme"]),
    *(Column(day, [name]) for day, name in zip(DAYS, FULL_DAYS, strict=True)),
]
SLACK_MINUTES = 5
"""Listings start a show at 21:01, and mean 21:00."""


class Entry(NamedTuple):
    show: Show
    start: Slot
    place: str


def _slot(week: Week, day: int, minute: int) -> Slot:
    """01:00 is in the small hours that end the day, unless the day begins that early."""
    readings = [Slot(day, minute), Slot(day, minute + DAY_MINUTES)]
    return next((slot for slot in readings if week.fits(slot, 1)), readings[0])


def _entry(row: Row, show: Show, day: int, week: Week) -> Entry:
    return Entry(show, _slot(week, day, cells.start(row, "start")), row.table.sheet.place(row.line))


def _from_list(table: Table, week: Week, catalogue: Catalogue) -> Iterator[Entry]:
    for row in table:
        for day in sorted(row.need(row.weekdays, "days")):
            yield _entry(row, catalogue.one(row, "show"), day, week)


def _from_chart(table: Table, week: Week, catalogue: Catalogue) -> Iterator[Entry]:
    """Below a show's first slot, its cells may be empty, merged, a ditto mark or its name again.

    A name in brackets, as the printed week has it, is also a show that continues.
    """
    if not set(DAYS) & set(table.columns):
        raise table.error("the header needs the columns days, start and show; or start and the weekdays")
    for day, column in enumerate(DAYS):
        running: set[tuple[str, Slot]] = set()
        for row in table:
            text = row.text(column)
            continues = text.startswith("(") and text.endswith(")") and catalogue.find(text[1:-1])
            if catalogue.find(text) or (any(map(str.isalnum, text)) and not continues):
                entry = _entry(row, catalogue.one(row, column), day, week)
                if (entry.show.name, entry.start) not in running:
                    running = {(entry.show.name, at) for at in week.covered(entry.start, entry.show.minutes)}
                    yield entry


def _dated_slot(wall: dt.datetime, week: Week) -> tuple[Slot, dt.date] | None:
    """The slot that a clock reading falls in, and its broadcast date."""
    wall += dt.timedelta(minutes=min(SLACK_MINUTES, week.slot_minutes // 2))
    minute = (wall.hour * 60 + wall.minute) // week.slot_minutes * week.slot_minutes
    for days_back in (0, 1):
        date = wall.date() - dt.timedelta(days=days_back)
        if week.fits(slot := Slot(date.weekday(), minute + days_back * DAY_MINUTES), 1):
            return slot, date
    return None


def _listed_show(file: Path, programme: xmltv.Programme, slot: Slot, catalogue: Catalogue) -> Show:
    title, start, stop = programme.titles[0], programme.start, programme.stop
    if (show := next(filter(None, map(catalogue.find, programme.titles)), None)) is None:
        raise InputError(file, programme.place, f"{title[:60]!r} {catalogue.unknown(title)}")
    if SLACK_MINUTES < (start.hour * 60 + start.minute - slot.minute) % DAY_MINUTES < 60:
        cause = f"{show.name} starts at {start:%H:%M}, and its slot at {clock(slot.minute)}"
        raise InputError(file, programme.place, f"{cause}. See the setting `slot minutes`.")
    if stop and stop.utcoffset() == start.utcoffset():
        minutes = (stop - start) // dt.timedelta(minutes=1)
        if abs(minutes - show.minutes) > 2 * SLACK_MINUTES:
            cause = f"{show.name} runs {minutes} minutes here, and {show.minutes} in the shows table"
            raise InputError(file, programme.place, cause)
    return show


def _from_listing(
    file: Path, listing: xmltv.Listing, week: Week, catalogue: Catalogue, monday: dt.date | None
) -> dict[Slot, tuple[Entry, dt.date]]:
    found: dict[Slot, tuple[Entry, dt.date]] = {}
    busy_until, offset = dt.datetime.min, None
    for programme in listing.programmes:
        wall = programme.start.replace(tzinfo=None)
        if wall < busy_until and programme.start.utcoffset() != offset:
            continue  # the hour that repeats when the clocks go back has no slots of its own
        if (dated := _dated_slot(wall, week)) is None:
            continue
        slot, date = dated
        if monday and not 0 <= (date - monday).days < 7:
            continue
        if found and (date - next(iter(found.values()))[1]).days >= 7:
            raise InputError(
                file, programme.place, "a second week begins. Choose one with the setting `week of`."
            )
        show = _listed_show(file, programme, slot, catalogue)
        if slot in found:
            raise InputError(
                file, programme.place, f"{show.name} and {found[slot][0].show.name} share {slot}"
            )
        found[slot] = Entry(show, slot, programme.place), date
        busy_until = wall + dt.timedelta(minutes=show.minutes - SLACK_MINUTES)
        offset = programme.start.utcoffset()
    if not found:
        cause = "no programme starts in the week's hours. See the settings `week of` and `time zone`."
        raise InputError(file, None, cause)
    return found


def _checked(file: Path, entries: Iterable[Entry], week: Week) -> Grid:
    taken: dict[Slot, Show] = {}
    grid = []
    for show, start, place in sorted(entries, key=lambda entry: entry.start):
        if not week.fits(start, 1):
            raise InputError(
                file, place, f"{show.name} starts at {start}, which is not a slot of the week table"
            )
        if not week.fits(start, show.minutes):
            raise InputError(file, place, f"{show.name} at {start} runs past the hours of the week table")
        if start in taken:
            raise InputError(file, place, f"{show.name} starts at {start}, while {taken[start].name} is on")
        taken |= dict.fromkeys(week.covered(start, show.minutes), show)
        grid.append(Placement(show.name, start))
    return tuple(grid)


def read_grid(
    folder: GridFolder, name: str, week: Week, catalogue: Catalogue, settings: Settings
) -> tuple[Grid | None, xmltv.Calendar]:
    """The grid of this name, if there is one, and the dates and channel that an XMLTV copy would have."""
    dates = xmltv.Calendar(settings.week_of, settings.time_zone or dt.UTC, settings.channel or xmltv.CHANNEL)
    if (file := folder.take_file(name)) is None:
        return None, dates
    if file.suffix.lower() not in XMLTV_SUFFIXES:
        table = folder.table(name, COLUMNS)
        reader = _from_list if "show" in table.columns else _from_chart
        return _checked(file, reader(table, week, catalogue), week), dates
    listing = xmltv.read(file, settings.channel, settings.time_zone)
    found = _from_listing(file, listing, week, catalogue, settings.week_of)
    first = min(date for _, date in found.values())
    zone = settings.time_zone or listing.programmes[0].start.tzinfo or dt.UTC
    dates = xmltv.Calendar(first - dt.timedelta(days=first.weekday()), zone, listing.channel, listing.name)
    return _checked(file, (entry for entry, _ in found.values()), week), dates
