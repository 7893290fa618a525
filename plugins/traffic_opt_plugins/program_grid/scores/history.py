"""The history table: the rating of each past airing."""

from typing import NamedTuple

from traffic_opt.tables import Column, Row
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.lineup import LENGTH_ALIASES, SHOW, TRAITS
from traffic_opt_plugins.program_grid.model import Case, Show, Slot
from traffic_opt_plugins.program_grid.scores.factors import ATTRACTIVENESS, Term, terms_of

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


class Airing(NamedTuple):
    terms: tuple[Term, ...]
    attractiveness: float | None
    rating: float


def _day(row: Row) -> int:
    if date := row.date("date"):
        return date.weekday()
    days = row.weekdays("day") or frozenset()
    if len(days) != 1:
        raise row.error(None, "needs a date, or one day of the week")
    return min(days)


def _airing(row: Row, catalogue: Catalogue, slot_minutes: int) -> Airing:
    """The row's own cells come first, so that a show that has ended or changed still counts."""
    name = row.need(row.text, "show")
    show = catalogue.find(name)
    if row.text("minutes"):
        minutes = cells.length(row, "minutes")
    elif show:
        minutes = show.minutes
    else:
        hint = "For a show that has ended, give its minutes, type and attractiveness here."
        raise row.error("show", f"{catalogue.unknown(name)} {hint}")
    attractiveness = cells.amount(row, ATTRACTIVENESS, 0, 10)
    if attractiveness is None and show:
        attractiveness = show.facts.get(ATTRACTIVENESS)
    aired = Show(name, minutes, row.text("type") or (show.kind if show else ""))
    start = Slot(_day(row), round(cells.start(row, "start") / slot_minutes) * slot_minutes)
    return Airing(terms_of(aired, start), attractiveness, cells.need_amount(row, "rating", 0, 100))


def read_history(folder: GridFolder, case: Case) -> list[Airing]:
    """Airings with no rating are passed over."""
    catalogue, rows = Catalogue(case.shows), folder.table("history", COLUMNS)
    rated = [row for row in rows if row.text("rating").casefold() not in NO_RATING]
    return [_airing(row, catalogue, case.week.slot_minutes) for row in rated]
