"""The record layer: the rows under a header, with typed getters whose errors name the cell."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from traffic_opt.base.clock import SECOND, Ticks
from traffic_opt.base.errors import InputError
from traffic_opt.settings.site import Site
from traffic_opt.tables import dates, footers, times, values
from traffic_opt.tables.grid import MAX_CELLS, Cell, Sheet, Warn, log_warning, too_many
from traffic_opt.tables.header import Column, find_header

T = TypeVar("T")
Key = str | int
"""A `Column`'s name, or an index in `Table.header`."""
Evidence = Callable[[Cell], str | None]


class Table:
    """A sheet's rows below its header. `blanks` are cell texts that count as empty, such as `n/a`."""

    def __init__(
        self, sheet: Sheet, columns: Sequence[Column], site: Site, *, blanks: Collection[str] = ()
    ) -> None:
        self.sheet, self.site = sheet, site
        self.blanks = {"", *(blank.casefold() for blank in blanks)}
        self.header_at, self.columns, known = find_header(sheet, columns)
        heading_row = sheet.rows[self.header_at]
        self.header = [values.parse_text(cell) for cell in heading_row]
        self.others = {index: text for index, text in enumerate(self.header) if text and index not in known}
        """The headings that no `Column` names, or names only loosely, by index."""
        body = zip(sheet.lines[self.header_at + 1 :], sheet.rows[self.header_at + 1 :], strict=True)
        # A report that was printed in pages repeats its header.
        self.rows = [
            Row(self, line, cells)
            for line, cells in body
            if cells != heading_row and not footers.is_fence(cells)
        ]
        self._shown: dict[tuple[Evidence, int], set[str]] = {}
        if sheet.name is None:
            self._refuse_shifted_rows()
        self._fill_merged()
        for column in columns:
            if column.fill_down and column.name in self.columns:
                self._fill_down(self.columns[column.name])

    def __iter__(self) -> Iterator["Row"]:
        return iter(self.rows)

    def error(self, cause: str) -> InputError:
        """A fault of the header."""
        return self.sheet.error(self.sheet.lines[self.header_at], cause)

    def drop_footer(self, warn: Warn = log_warning) -> None:
        """Take sums and notes off the end of `rows`, with a warning for each."""
        # Total is also an advertiser, so among names it has to add up.
        named = any(self.columns.get(name) == 0 for name in ("advertiser", "client", "name"))
        while self.rows:
            cells = self.sheet.rows[bisect_left(self.sheet.lines, self.rows[-1].line)]  # before any filling
            if footers.is_note(cells, self.sheet.name is None and len(cells) < len(self.header)):
                kind = "a note"
            elif footers.is_total(cells) and (
                not named or footers.adds_up(cells, [row.cells for row in self.rows[:-1]])
            ):
                kind = "a row of totals"
            else:
                return
            warn(f"{self.rows.pop().place} looks like {kind}, and was not read", "Delete it.")

    def _refuse_shifted_rows(self) -> None:
        """An unquoted comma, as in $4,200, pushes the rest of its row into the wrong columns."""
        width = len(self.header)
        even = len({len(row.cells) for row in self.rows}) == 1  # some exports end each row with a delimiter
        for row in self.rows:
            if len(row.cells) > width and (not even or any(map(values.parse_text, row.cells[width:]))):
                cause = f"the row has {len(row.cells)} cells, but the header has {width}"
                raise row.error(None, f"{cause}. Put quotes around any value that holds the delimiter.")

    def _fill_merged(self) -> None:
        lines, work = [row.line for row in self.rows], 0
        for merged in self.sheet.merged:
            covered = self.rows[bisect_left(lines, merged.top) : bisect_right(lines, merged.bottom)]
            work += len(covered) * (merged.left + 1) // 8 + len(covered)
            if work > MAX_CELLS:
                raise too_many(self.sheet.file, "merged cells", MAX_CELLS)
            if covered and covered[0].line == merged.top and merged.left < len(self.header):
                for row in covered[1:]:
                    row._fill(merged.left, covered[0].cell(merged.left))

    def _fill_down(self, index: int) -> None:
        for above, row in zip(self.rows, self.rows[1:], strict=False):
            if values.parse_text(row.cell(index)) == "":
                row._fill(index, above.cell(index))

    def _readings_shown(self, evidence: Evidence, indexes: Iterable[int]) -> set[str]:
        """The readings that the unambiguous cells of these columns use."""
        found: set[str] = set()
        for index in indexes:
            if (evidence, index) not in self._shown:
                shown = self._shown[evidence, index] = set()
                for cell in {row.cell(index) for row in self.rows}:
                    with suppress(ValueError):
                        shown.update(filter(None, [evidence(cell)]))
            found |= self._shown[evidence, index]
        return found


class Row:
    """Getters give None (`text` and `id` give "") for a blank cell or a column that the table lacks."""

    __slots__ = ("cells", "line", "table")

    def __init__(self, table: Table, line: int, cells: list[Cell]) -> None:
        self.table, self.line, self.cells = table, line, cells

    def _index(self, column: Key) -> int:
        return column if isinstance(column, int) else self.table.columns.get(column, -1)

    def _fill(self, index: int, cell: Cell) -> None:
        self.cells = self.cells + [""] * (index + 1 - len(self.cells))  # a copy: the sheet stays as read
        self.cells[index] = cell

    def cell(self, column: Key) -> Cell:
        """The cell as it was read, or "" if the row has none there."""
        index = self._index(column)
        return self.cells[index] if 0 <= index < len(self.cells) else ""

    @property
    def place(self) -> str:
        """The file's name, the sheet and the row, for a message."""
        return f"{self.table.sheet.file.name}, {self.table.sheet.place(self.line)}"

    def error(self, column: Key | None, cause: str) -> InputError:
        """With a column, `cause` follows the cell's value: "is not a position"."""
        sheet = self.table.sheet
        if column is None:
            return sheet.error(self.line, cause)
        index, text = self._index(column), values.parse_text(self.cell(column))
        heading = self.table.header[index] if 0 <= index < len(self.table.header) else column
        place = f"{sheet.place(self.line)}, column {heading!r:.60}"
        return InputError(sheet.file, place, f"{text[:60]!r} {cause}" if text else f"the cell {cause}")

    def get(self, column: Key, parse: Callable[[Cell], T]) -> T | None:
        """The cell through any parser, whose ValueError gives the cause."""
        cell = self.cell(column)
        if cell == "":  # most of a reader's columns are absent or blank
            return None
        if isinstance(cell, str):
            text = values.parse_text(cell)
            if text.casefold() in self.table.blanks:
                return None
            if text in values.SPREADSHEET_ERRORS:
                raise self.error(column, "is a formula with no result. Fix it in a spreadsheet, and save.")
        try:
            return parse(cell)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def need(self, getter: Callable[[Key], T | None], column: Key) -> T:
        """A value that may not be blank: `row.need(row.length, "length")`."""
        value = getter(column)
        if value is None or value == "":
            raise self.error(column, "is empty, but is required")
        return value

    def _settled(
        self, column: Key, parse: Callable[[Cell, str | None], T], evidence: Evidence, setting: str | None
    ) -> T | None:
        def settle(cell: Cell) -> T:
            with suppress(values.AmbiguousError):
                return parse(cell, None)
            shown = self.table._readings_shown(evidence, [self._index(column)])
            if not shown and evidence is dates.date_order_shown:  # a flight's end settles its start
                shown = self.table._readings_shown(evidence, self.table.columns.values())
            if len(shown) > 1:
                raise ValueError("can be read in two ways, and the table has both. Write its cells alike.")
            return parse(cell, next(iter(shown), setting))

        return self.get(column, settle)

    def text(self, column: Key) -> str:
        """The cell as clean text, or "" if it is blank."""
        cell = self.cell(column)
        if isinstance(cell, str) and cell.isascii() and cell.isalnum() and len(self.table.blanks) == 1:
            return cell  # most cells need no cleaning
        return (cell != "" and self.get(column, values.parse_text)) or ""

    def id(self, column: Key) -> str:
        """Text with its leading zeros. An id that a spreadsheet has visibly spoilt is refused."""
        return self.get(column, values.parse_id) or ""

    def number(self, column: Key) -> float | None:
        """A number, or an amount of money."""
        mark = self.table.site.decimal_mark
        return self._settled(column, values.parse_number, values.decimal_mark_shown, mark)

    def percent(self, column: Key) -> float | None:
        """In points: `2.5%` and `2.5` are both 2.5."""
        mark = self.table.site.decimal_mark
        return self._settled(column, values.parse_percent, values.decimal_mark_shown, mark)

    def yes_no(self, column: Key) -> bool | None:
        """The cell as true or false, or None if it is blank."""
        return self.get(column, values.parse_yes_no)

    def length(self, column: Key, unit: Ticks = SECOND) -> Ticks | None:
        """With `unit=MINUTE`, `30` and `0:30` are half an hour."""
        parse = partial(times.parse_length, unit=unit)
        return self._settled(column, parse, values.decimal_mark_shown, self.table.site.decimal_mark)

    def time(self, column: Key) -> Ticks | None:
        """From midnight, as written: `25:30` is past 24 hours, and `1:30 AM` is not."""
        return self._settled(column, times.parse_time, times.time_style_shown, None)

    def time_range(self, column: Key) -> tuple[Ticks, Ticks] | None:
        """The start and the end of a range of times, or None if the cell is blank."""
        return self.get(column, times.parse_time_range)

    def date(self, column: Key) -> dt.date | None:
        """The cell as a date, or None if it is blank."""
        return self._settled(column, dates.parse_date, dates.date_order_shown, self.table.site.date_order)

    def weekdays(self, column: Key) -> frozenset[int] | None:
        """Monday is 0."""
        return self.get(column, dates.parse_weekdays)

    def names(self, column: Key) -> tuple[str, ...]:
        """A list, divided by semicolons, bars or line ends."""
        return self.get(column, values.parse_list) or ()

    def extra(self) -> dict[str, str]:
        """The filled cells of the columns that no `Column` names, by heading."""
        texts = (
            (heading, values.parse_text(self.cell(index))) for index, heading in self.table.others.items()
        )
        return {heading: text for heading, text in texts if text}
