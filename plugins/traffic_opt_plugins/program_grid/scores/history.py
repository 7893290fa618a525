"""The history table: the rating of each past airing."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest
from statistics import fmean, median

from traffic_opt.api import MINUTE, name_key
from traffic_opt.tables import Column, Row
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.lineup import LENGTH_ALIASES, SHOW, TRAITS
from traffic_opt_plugins.program_grid.model import Case, Show, Slot, listed
from traffic_opt_plugins.program_grid.problems import read_each
from traffic_opt_plugins.program_grid.scores.factors import ATTRACTIVENESS

NO_RATING = ("", "n/a", "na", "nan", "-")
COLUMNS = [
    Column("date", ["air date"]),
    Column("day"),
    Column("start", ["time"], required=True),
    SHOW,
    Column("rating", required=True),
    Column("minutes", LENGTH_ALIASES),
    *TRAITS,
]
LONGEST_GAP = 10
"""Minutes between two shows, up to which the first still leads into the second."""
LONGEST_GUESS = 240
STRAY_AFTER = dt.timedelta(weeks=26)


@dataclass(frozen=True)
class Airing:
    show: Show
    """As it was then."""
    start: Slot
    date: dt.date | None
    rating: float
    after: Show | None = None
    """Its lead-in."""

    @property
    def monday(self) -> dt.date | None:
        return self.date and self.date - dt.timedelta(days=self.date.weekday())


def _day(row: Row) -> int:
    if date := row.date("date"):
        return date.weekday()
    days = row.weekdays("day") or frozenset()
    if len(days) != 1:
        raise row.error(None, "the row needs a date, or one day of the week")
    return min(days)


def _airing(row: Row, catalogue: Catalogue, day_start: int) -> Airing:
    """The row's own cells come first, so that a show that has ended or changed still counts."""
    name = row.need(row.text, "show")
    show = catalogue.find(name) or Show(name, 0)
    mark = cells.amount(row, ATTRACTIVENESS, 0, 10)
    aired = Show(
        show.title,
        cells.length(row, "minutes") if row.text("minutes") else show.minutes,
        row.text("type") or show.kind,
        facts=show.facts if mark is None else {ATTRACTIVENESS: mark},
    )
    minute = row.need(row.time, "start") // MINUTE
    start = Slot(_day(row), minute + DAY_MINUTES * (minute < day_start))
    return Airing(aired, start, row.date("date"), cells.need_amount(row, "rating", 0, 100))


def in_sequence(day: Sequence[Airing], slot_minutes: int) -> Iterator[Airing]:
    """One date's airings, each with its lead-in. A show of unknown length runs until the next."""
    earlier = None
    for airing, following in zip_longest(day, day[1:]):
        if not airing.show.minutes:
            gap = following.start.minute - airing.start.minute if following else 0
            minutes = gap if 0 < gap <= LONGEST_GUESS else slot_minutes
            airing = replace(airing, show=replace(airing.show, minutes=minutes))
        if earlier and abs(airing.start.minute - earlier.start.minute - earlier.show.minutes) <= LONGEST_GAP:
            airing = replace(airing, after=earlier.show)
        yield (earlier := airing)


def _rows(lines: Sequence[int]) -> str:
    return f"row{'s' * (len(lines) > 1)} {listed([str(line) for line in sorted(lines)])}"


def _once_each(airings: dict[int, Airing], file: str, notes: list[str]) -> dict[int, Airing]:
    """Exports that overlap list an airing twice, which would pass for twice the evidence."""
    lines: dict[object, list[int]] = defaultdict(list)
    for line, one in airings.items():
        lines[(one.date, one.start, name_key(one.show.name)) if one.date else line].append(line)
    if again := [line for same in lines.values() for line in same[1:]]:
        notes.append(
            f"{file} lists some airings again, in {_rows(again)}. Each counts once, at its mean rating."
        )
    return {
        same[0]: replace(airings[same[0]], rating=fmean(airings[line].rating for line in same))
        for same in lines.values()
    }


def _without_strays(airings: dict[int, Airing], file: str, notes: list[str]) -> list[Airing]:
    """Airings weigh by their age, so one mistyped year would make all the others too old to count."""
    dated = sorted((one.date, line) for line, one in airings.items() if one.date)
    a_week = median(Counter(one.monday for one in airings.values() if one.date).values() or [0])
    end = len(dated)
    for at in reversed(range(1, end)):
        if dated[at][0] - dated[at - 1][0] > STRAY_AFTER and end - at < a_week / 2:
            end = at
    if strays := {line for _, line in dated[end:]}:
        notes.append(
            f"{file} ends on {dated[end - 1][0]}, but for {_rows(list(strays))}, over half a year later. "
            "Such a date is taken for a mistake, and its row is left out."
        )
    return [one for line, one in airings.items() if line not in strays]


def read_history(folder: GridFolder, case: Case, notes: list[str]) -> list[Airing]:
    """Adds to `notes` which rows were left out."""
    catalogue, step = Catalogue(case.shows), case.week.slot_minutes
    table, file = folder.table("history", COLUMNS), folder.files["history"].name
    rows = [row for row in table if row.text("rating").casefold() not in NO_RATING]
    if unrated := {row.line for row in table} - {row.line for row in rows}:
        notes.append(f"{file} has no rating in {_rows(list(unrated))}. Such a row is left out.")
    # The grid's own hours say where the day begins, if that is before the site's day does.
    day_start = min(folder.site.day_start // MINUTE, *(slot.minute for slot in case.week.slots))
    by_line = dict(read_each(rows, lambda row: (row.line, _airing(row, catalogue, day_start))))
    airings = _without_strays(_once_each(by_line, file, notes), file, notes)
    dated = sorted((one for one in airings if one.date), key=lambda one: (one.date, one.start))
    days = [list(day) for _, day in groupby(dated, lambda one: one.date)]
    days += [[one] for one in airings if not one.date]
    return [airing for day in days for airing in in_sequence(day, step)]
