"""A grid from a list of airings, or from a wall chart with a column for each day."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from traffic_opt.api import InputError
from traffic_opt.tables import Column, Row, Table
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.model import DAYS, Grid, Placement, Show, Slot, Week
from traffic_opt_plugins.program_grid.problems import Problems

FULL_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
COLUMNS = [
    Column("start", ["time", "slot"], required=True),
    Column("days", ["day"]),
    Column("show", ["title", "program", "programme"]),
    *(Column(day, [name]) for day, name in zip(DAYS, FULL_DAYS, strict=True)),
]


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


def _from_list(table: Table, week: Week, catalogue: Catalogue, problems: Problems) -> Iterator[Entry]:
    for row in table:
        with problems.noting():
            for day in sorted(row.need(row.weekdays, "days")):
                yield _entry(row, catalogue.one(row, "show"), day, week)


def _from_chart(table: Table, week: Week, catalogue: Catalogue, problems: Problems) -> Iterator[Entry]:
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
                with problems.noting():
                    entry = _entry(row, catalogue.one(row, column), day, week)
                    if (entry.show.name, entry.start) not in running:
                        slots = week.covered(entry.start, entry.show.minutes)
                        running = {(entry.show.name, slot) for slot in slots}
                        yield entry


def _checked(file: Path, entries: Iterable[Entry], week: Week, problems: Problems) -> Grid:
    taken: dict[Slot, Show] = {}
    grid = []
    for show, start, place in sorted(entries, key=lambda entry: entry.start):
        if not week.fits(start, 1):
            cause = f"{show.name} starts at {start}, which is not a slot of the week table"
        elif not week.fits(start, show.minutes):
            cause = f"{show.name} at {start} runs past the hours of the week table"
        elif start in taken:
            cause = f"{show.name} starts at {start}, while {taken[start].name} is on"
        else:
            taken |= dict.fromkeys(week.covered(start, show.minutes), show)
            grid.append(Placement(show.name, start))
            continue
        problems.add(InputError(file, place, cause))
    return tuple(grid)


def read_grid(folder: GridFolder, name: str, week: Week, catalogue: Catalogue) -> Grid | None:
    if name not in folder.files:
        return None
    table = folder.table(name, COLUMNS)
    reader = _from_list if "show" in table.columns else _from_chart
    with Problems() as problems:
        return _checked(folder.files[name], reader(table, week, catalogue, problems), week, problems)
