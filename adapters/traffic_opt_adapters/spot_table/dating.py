"""The date and the clock time of each row."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from traffic_opt.api import DAY, HOUR, SECOND, InputError, Site, Source, Ticks
from traffic_opt.tables import Cell, Row, Table, cell_text
from traffic_opt_adapters.spot_table.cells import has_its_date, time_in
from traffic_opt_adapters.spot_table.columns import Warn
from traffic_opt_adapters.spot_table.headings import DATE_PARTS
from traffic_opt_adapters.spot_table.settings import Settings

_EITHER_WAY = re.compile(r"(0?[1-9]|1[0-2])[-/.](0?[1-9]|1[0-2])[-/.](\d{4}|\d\d)(?:\b.*)?")
_IN_A_NAME = re.compile(r"(?<!\d)(20\d\d)[-_.]?([01]\d)[-_.]?([0-3]\d)(?!\d)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


class Timed(NamedTuple):
    row: Row
    date: dt.date
    clock: Ticks


class Dates:
    """From a column, from three, from the time's own cell, from `--date`, or from the file's name."""

    def __init__(self, table: Table, source: Source, settings: Settings) -> None:
        self.table, self.source, self.settings = table, source, settings
        self.in_parts = table.columns.keys() >= DATE_PARTS.keys()
        self.column = "date" if "date" in table.columns else "start"
        self._known: dict[Cell, dt.date] = {}

    def of(self, row: Row) -> dt.date:
        if self.in_parts:
            return _from_parts(row)
        column = self.column
        if row.cell(column) == "" and row.cell("scheduled_date") != "":
            column = "scheduled_date"
        if (cell := row.cell(column)) not in self._known:
            dated = column != "start" or (has_its_date(cell) and not _has_a_day_part(cell))
            self._known[cell] = row.need(row.date, column) if dated else self._of_the_file()
        return self._known[cell]

    def _of_the_file(self) -> dt.date:
        if self.source.date:
            return dt.date.fromisoformat(self.source.date)
        name, pattern = self.source.path.name, self.settings.date_in_name
        if pattern:
            with suppress(ValueError, re.error):
                return dt.datetime.strptime(name[: len(f"{dt.date(2000, 1, 1):{pattern}}")], pattern).date()
        elif len(found := _IN_A_NAME.findall(name)) == 1:
            with suppress(ValueError):
                return dt.date(*map(int, found[0]))
        cause = f"its name does not start with a date like {pattern!r}" if pattern else "nor does its name"
        raise InputError(self.source.path, None, f"no column gives the date, {cause}. Give --date.")


def _from_parts(row: Row) -> dt.date:
    month, day, year = (row.need(row.text, name) for name in DATE_PARTS)
    try:
        number = _MONTHS.index(month[:3].lower()) + 1 if month.isalpha() else int(month)
        return dt.date(int(year) + 2000 * (len(year) <= 2), number, int(day))
    except (ValueError, OverflowError):
        cause = f"month {month!r:.20}, day {day!r:.20} and year {year!r:.20} are not a date"
        raise row.error(None, cause) from None


def _has_a_day_part(cell: Cell) -> bool:
    """A spreadsheet's time on its first day, which shows as a plain time or as one of 1 January 1900."""
    return 1 <= cell < 3 if isinstance(cell, float) else "1900" in cell and has_its_date(cell)


def _start(row: Row, exact: bool) -> Ticks:
    start = time_in(row, "start", exact=exact)
    return row.need(row.time, "start") if start is None else start


def read_clocks(rows: Sequence[Row], site: Site, *, exact: bool) -> list[Ticks]:
    """The rows' starts. Times past 24:00 are after midnight, unless every cell has that day part."""
    cells = [row.cell("start") for row in rows]
    if all(map(_has_a_day_part, cells)):
        late = [round((cell - 1) * 86400) * SECOND for cell in cells if isinstance(cell, float)]
        if len(late) < len(cells):
            late = [(time_in(row, "start") or 0) % DAY for row in rows]
        if max(late) >= site.day_start:
            return late
    clocks = [_start(row, exact) for row in rows]
    for row, cell, clock in zip(rows, cells, clocks, strict=True):
        if clock >= DAY + 12 * HOUR and _has_a_day_part(cell):
            raise row.error(
                "start", "is a day later than the times beside it. Write the column's cells alike."
            )
    return clocks


def settle_date_order(table: Table, warn: Warn) -> None:
    """An as-run log's days lie together: 05/08 to 05/12 is in May, and is not a day in five months."""
    if table.site.date_order:
        return
    column = "date" if "date" in table.columns else "start"
    texts = {cell_text(cell).partition(" ")[0] for cell in {row.cell(column) for row in table}}
    found = [_EITHER_WAY.fullmatch(text) for text in texts if re.match(r"\d\d?[-/.]\d\d?[-/.]\d", text)]
    dates = [tuple(map(int, match.groups())) for match in found if match]
    if len(dates) < 2 or not all(found) or len({year for _, _, year in dates}) > 1:
        return
    for order, month in (("month-first", 0), ("day-first", 1)):
        if len({date[month] for date in dates}) == 1 < len({date[1 - month] for date in dates}):
            table.site = table.site.model_copy(update={"date_order": order})
            warn(
                f"its dates were read {order}, which puts them in one month",
                f'If that is right, set `date_order = "{order}"` in traffic-opt.toml.',
            )
