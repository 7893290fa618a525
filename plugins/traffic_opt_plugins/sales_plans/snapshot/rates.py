"""Where to raise or cut rates, by management's thresholds of sell-out."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from traffic_opt.tables import Column, Row, TableFolder
from traffic_opt_plugins.sales_plans.snapshot.demand import Demand
from traffic_opt_plugins.sales_plans.snapshot.season import Season

RAISE, CUT = "raise", "cut"
_COLUMNS = [
    Column("show", ["program", "programme", "title"]),
    Column("raise at", ["raise", "raise above"], required=True),
    Column("cut at", ["cut", "cut below"], required=True),
    Column("raise by"),
    Column("cut by"),
]


class Threshold(NamedTuple):
    """In percent of the inventory. The defaults lie round the 60 to 70% that an upfront sells."""

    raise_at: float = 90.0
    cut_at: float = 50.0
    raise_by: float = 5.0
    cut_by: float = 5.0
    """In percent of the rate, for the proposed rate card."""

    def mark(self, sell_out: float) -> str:
        return RAISE if sell_out >= self.raise_at else CUT if sell_out <= self.cut_at else ""


class Move(NamedTuple):
    """Neighbouring weeks of a show that have the same mark."""

    show: int
    weeks: slice
    mark: str


def read_thresholds(folder: TableFolder, season: Season) -> list[Threshold]:
    """One for each show. The row that names no show is for all the others."""
    rows: dict[str, Row] = {}
    for row in folder.optional("thresholds", _COLUMNS) or ():
        show = season.market.show_in(row) if row.text("show") else ""
        if rows.setdefault(show, row) is not row:
            raise row.error(None, f"the row gives thresholds for {show or 'all shows'} a second time")
    general = _threshold(rows.get(""), Threshold())
    return [_threshold(rows.get(show), general) for show in season.shows]


def _threshold(row: Row | None, default: Threshold) -> Threshold:
    if row is None:
        return default
    given = {name: row.percent(name.replace("_", " ")) for name in Threshold._fields}
    found = default._replace(**{name: value for name, value in given.items() if value is not None})
    for column, step in (("raise by", found.raise_by), ("cut by", found.cut_by)):
        if not 0 <= step <= 90:
            raise row.error(column, "is not between 0% and 90%")
    if found.raise_at <= 2:
        raise row.error("raise at", "is too low to be a percentage. Write 90% or 90.")
    if not 0 <= found.cut_at < found.raise_at:
        cause = (
            f"cuts at {found.cut_at:g}%, which must be from 0 to below the {found.raise_at:g}% for a raise"
        )
        raise row.error(None, cause)
    return found


def sell_out(units: float, capacity: float) -> float | None:
    """In percent, rounded as it is shown, so that a mark agrees with its figure."""
    return round(100 * float(units) / float(capacity), 1) if capacity > 0 else None


def mark(demand: Demand, show: int, threshold: Threshold, percent: float | None) -> str:
    found = "" if percent is None else threshold.mark(percent)
    # Low demand for a show that nothing maps to is a gap in the tables, not a sign from the market.
    return "" if found == CUT and not demand.sought[show] else found


def moves(marks: list[list[str]]) -> Iterator[Move]:
    for show, row in enumerate(marks):
        start = 0
        for found, run in groupby(row):
            end = start + len(list(run))
            if found:
                yield Move(show, slice(start, end), found)
            start = end
