"""The season and specials tables."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from traffic_opt.api import InputError
from traffic_opt.tables import Column, Row
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.lineup import LENGTH_ALIASES, SHOW
from traffic_opt_plugins.program_grid.inputs.settings import read_settings
from traffic_opt_plugins.program_grid.model import DAYS, Case, Show, Slot
from traffic_opt_plugins.program_grid.problems import Problems, read_each

RUN_COLUMNS = [
    SHOW,
    Column("from", ["premiere"]),
    Column("until", ["finale", "to"]),
    Column("episodes"),
    Column("repeats"),
    Column("repeat cost"),
    Column("replaces"),
]
SPECIAL_COLUMNS = [
    Column("date", required=True),
    Column("start", ["time"], required=True),
    SHOW,
    Column("minutes", LENGTH_ALIASES),
]


class Run(NamedTuple):
    """When a show can air."""

    first: dt.date = dt.date.min
    last: dt.date = dt.date.max
    episodes: int | None = None
    repeat_share: float | None = None
    """Of a new episode's rating. None if the show does not repeat."""
    repeat_cost: float | None = None
    replaces: str = ""


class Special(NamedTuple):
    show: Show
    week: int
    start: Slot
    slots: frozenset[Slot]
    """Those of the week's hours that it takes."""


@dataclass(frozen=True)
class Season:
    monday: dt.date
    weeks: int
    runs: Mapping[str, Run]
    specials: Sequence[Special]

    def date(self, week: int, day: int = 0) -> dt.date:
        return self.monday + dt.timedelta(weeks=week, days=day)

    def run(self, show: str) -> Run:
        return self.runs.get(show, Run())


def _runs(folder: GridFolder, catalogue: Catalogue) -> dict[str, Run]:
    runs: dict[str, Run] = {}

    def read(row: Row) -> None:
        show, repeats = catalogue.one(row, "show"), cells.percent(row, "repeats")
        replaced = catalogue.one(row, "replaces").name if row.text("replaces") else ""
        run = Run(
            row.date("from") or dt.date.min,
            row.date("until") or dt.date.max,
            cells.whole(row, "episodes", 0, 100_000),
            None if repeats is None else repeats / 100,
            cells.amount(row, "repeat cost"),
            replaced,
        )
        if show.name in runs:
            raise row.error("show", "is listed twice")
        if run.last < run.first:
            raise row.error("until", "is before `from`")
        if repeats is not None and run.episodes is None:
            raise row.error("repeats", "needs `episodes`, after which the repeats begin")
        if replaced == show.name or (replaced and any(one.replaces == replaced for one in runs.values())):
            raise row.error("replaces", "must be another show, and one that nothing else replaces")
        runs[show.name] = run

    read_each(folder.optional("season", RUN_COLUMNS) or (), read)
    for run in list(runs.values()):
        if run.replaces and run.first > dt.date.min:  # a premiere ends the show that it replaces
            ending = runs.get(run.replaces, Run())
            runs[run.replaces] = ending._replace(last=min(ending.last, run.first - dt.timedelta(days=1)))
    return runs


def _specials(folder: GridFolder, case: Case, monday: dt.date, weeks: int) -> list[Special]:
    catalogue, step = Catalogue(case.shows), case.week.slot_minutes
    specials: list[Special] = []

    def read(row: Row) -> None:
        name, minute = row.need(row.text, "show"), cells.start(row, "start")
        known = catalogue.find(name)
        minutes = known.minutes if known and not row.text("minutes") else cells.length(row, "minutes")
        week, day = divmod((row.need(row.date, "date") - monday).days, 7)
        if not 0 <= week < weeks:
            raise row.error("date", f"is not in the {weeks} weeks from {monday}")
        for start in (Slot(day, minute), Slot(day, minute + DAY_MINUTES)):
            taken = [s for s in case.week.slots if start < s.after(step) and s < start.after(minutes)]
            if taken:
                break
        else:
            raise row.error("start", f"on a {DAYS[day]} is outside the hours of the week table")
        if other := next((one for one in specials if one.week == week and one.slots & set(taken)), None):
            raise row.error(None, f"{name} is on at the same time as {other.show.name}")
        show = Show(known.name if known else name, minutes, known.kind if known else "")
        specials.append(Special(show, week, start, frozenset(taken)))

    read_each(folder.optional("specials", SPECIAL_COLUMNS) or (), read)
    return specials


def read_season(folder: GridFolder, case: Case) -> Season | None:
    """None unless the setting `weeks` asks for one."""
    weeks, monday = read_settings(folder).weeks, case.calendar.monday
    if weeks is None:
        return None
    if monday is None:
        raise InputError(folder.files["settings"], None, "`weeks` needs `week of`, a date in the first week")
    with Problems() as problems:
        with problems.noting():
            runs = _runs(folder, Catalogue(case.shows))
        specials = _specials(folder, case, monday, weeks)
    return Season(monday, weeks, runs, specials)
