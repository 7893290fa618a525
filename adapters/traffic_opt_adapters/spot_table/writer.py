"""Planning a lineup's rows. Each break's items fill the places of its old ones."""

from collections.abc import Mapping, Sequence

from traffic_opt.api import DAY, SECOND, Copy, InputError, Item, Log, Site, Source, Ticks
from traffic_opt.tables import Cell, Row
from traffic_opt_adapters.spot_table.breaks import TableBreak, find_breaks, gives_break_starts
from traffic_opt_adapters.spot_table.cells import time_in
from traffic_opt_adapters.spot_table.columns import slot_columns
from traffic_opt_adapters.spot_table.days import Day
from traffic_opt_adapters.spot_table.events import (
    ITEM_FIELDS,
    SPOT_FIELDS,
    Event,
    numbered,
    read_events,
)
from traffic_opt_adapters.spot_table.fixed_width.writing import edit_fixed_width
from traffic_opt_adapters.spot_table.header_row import STAMP_PREFIX
from traffic_opt_adapters.spot_table.headings import DATE_PARTS, STAMP
from traffic_opt_adapters.spot_table.opening import SpotTable, open_table
from traffic_opt_adapters.spot_table.reader import one_day
from traffic_opt_adapters.spot_table.rows import NewRow, Plan, time_like
from traffic_opt_adapters.spot_table.settings import Settings
from traffic_opt_adapters.spot_table.text_file import edit_text
from traffic_opt_adapters.spot_table.workbook import edit_workbook

LAST = 99  # the position that ratings services give a break's last spot


def write(source: Source, result: Log, copies: Mapping[str, Copy], site: Site, settings: Settings) -> bytes:
    if (opened := open_table(source, site, settings)) is None:
        raise InputError(source.path, None, "it is not the table that the log was read from")
    book, table = opened.book, opened.table
    if not (opened.fixed or book.text_format or source.data.startswith(b"PK")):
        cause = "it is an old .xls workbook, which can be read but not written back"
        raise InputError(source.path, None, f"{cause}. Save it as xlsx or CSV, and use that file.")
    plan = Planner(opened, one_day(table, source, site, settings), result, copies, settings).plan()
    if not plan:
        return source.data
    if opened.fixed:
        return edit_fixed_width(opened.fixed, table, plan)
    if book.text_format:
        return edit_text(source.data, book, plan)
    return edit_workbook(source.data, table.sheet, plan)


class Planner:
    def __init__(
        self, opened: SpotTable, day: Day, result: Log, copies: Mapping[str, Copy], settings: Settings
    ) -> None:
        table = self.table = opened.table
        self.day, self.result, self.copies = day, result, copies
        self.heads_the_stamp = opened.has_header and not opened.fixed
        self.stamp_prefix = "" if opened.has_header or opened.fixed else STAMP_PREFIX
        events = read_events(day, settings)
        self.events = {event.id: event for event in events}
        self.breaks = find_breaks(day, events)
        self.gaps = {gap.id for one in self.breaks for gap in one.gaps()}
        if [one.id for one in self.breaks] != [brk.id for brk in result.breaks]:
            raise table.error("its breaks are not those of the proposal. Run the log again.")
        self.shared_starts = gives_break_starts(events)
        self.slot_columns = slot_columns(table, settings)
        self.marks_last = any(_count(event.row, "position") == LAST for event in events)

    def plan(self) -> Plan:
        stamp = self._stamp_column()
        plan: Plan = {}
        for brk in self.breaks:
            events, runs = brk.events, brk.between_gaps(self.result.break_by_id[brk.id].items)
            items = [item for run in runs for item in run]
            unchanged = runs == [[event.id for event in run] for run in brk.runs]
            if unchanged and stamp is None and self.copies.keys().isdisjoint(items):
                continue
            rows = [NewRow(event.row.line) for event in events] if unchanged else self._break_rows(brk, runs)
            for row, item in zip(rows, items, strict=True):
                row.values |= {} if stamp is None else {stamp: self.stamp_prefix + item}
                row.values |= self._copy_cells(self.copies[item]) if item in self.copies else {}
            lines = sorted(event.row.line for event in events)
            plan |= {line: rows[index : index + 1] for index, line in enumerate(lines)}
            plan[lines[-1]] = rows[len(lines) - 1 :]
        if stamp is not None and STAMP not in self.table.columns and self.heads_the_stamp:
            header = self.table.sheet.lines[self.table.header_at]
            plan[header] = [NewRow(header, values={stamp: STAMP})]
        return plan

    def _copy_cells(self, copy: Copy) -> dict[int, Cell]:
        columns = self.table.columns
        marks = {"copy_code": copy.code, "house_number": copy.house_number}
        if not any(mark and name in columns for name, mark in marks.items()):
            cause = f"no column can hold the new copy {copy}. Export a copy code or a house number."
            raise self.table.error(cause)
        cells = marks | {"title": copy.title}
        return {columns[name]: text for name, text in cells.items() if name in columns}

    def _stamp_column(self) -> int | None:
        """Where to write ids, if rows that are alike would otherwise trade them."""
        order = [item for brk in self.result.breaks for item in brk.items if item not in self.gaps]
        unknown = "id" not in self.table.columns and any(item not in self.events for item in order)
        # A row with no id is known by its cells, and those of its copy are among them.
        recopied = (self.events[item].row for item in self.copies if item in self.events)
        unknown = unknown or any(not (row.text(STAMP) or row.id("id")) for row in recopied)
        names = [self.events[item].name if item in self.events else item for item in order]
        if not unknown and numbered(names) == order:
            return None
        return self.table.columns.get(STAMP, max(len(self.table.header), *map(len, self.table.sheet.rows)))

    def _break_rows(self, brk: TableBreak, runs: Sequence[Sequence[str]]) -> list[NewRow]:
        rows = [row for run, items in zip(brk.runs, runs, strict=True) for row in self._rows(run, items)]
        self._set_positions(brk.events, [item for run in runs for item in run], rows)
        for row in rows:
            if (label := self.table.columns.get("break", -1)) in row.copied:
                row.copied[label] = brk.runs[0][0].row.line  # the row whose time it takes may have none
        return rows

    def _rows(self, run: Sequence[Event], items: Sequence[str]) -> list[NewRow]:
        rows, time = [], run[0].start
        for name in items:
            item, event = self.result.item_by_id[name], self.events.get(name)
            row = NewRow(event.row.line) if event else self._from_the_bin(item, run[0])
            slot = next(one for one in reversed(run) if one.start <= time)
            if not (event and event in run and event.start == time):
                row.copied = dict.fromkeys(self.slot_columns, slot.row.line)
                if not self.shared_starts:
                    self._set_times(row, slot, time, item.length)
            rows.append(row)
            time += item.length
        return rows

    def _from_the_bin(self, item: Item, beside: Event) -> NewRow:
        like = next((event for event in self.events.values() if event.kind == "commercial"), beside).row
        columns = self.table.columns
        kept = self.slot_columns | {columns.get("kind")}
        values: dict[int, Cell] = {index: "" for index in range(len(like.cells)) if index not in kept}
        fields = {name: getattr(item, name, "") for name in ("id", "rate", *ITEM_FIELDS, *SPOT_FIELDS)}
        fields["length"] = f"{item.length / SECOND:g}"
        values |= {columns[name]: value for name, value in fields.items() if name in columns and value}
        return NewRow(like.line, values=values)

    def _set_times(self, row: NewRow, slot: Event, time: Ticks, length: Ticks) -> None:
        clock, columns = self.day.day.clock, self.table.columns
        if clock(slot.start) // DAY != clock(time) // DAY:  # only a row after midnight shows how to date one
            slot = next((one for one in self.events.values() if clock(one.start) >= DAY), slot)
            dating = ("date", *DATE_PARTS, "start", "end")
            row.copied |= {columns[name]: slot.row.line for name in dating if name in columns}
        shifts = {"start": clock(time) - clock(slot.start), "end": clock(time + length) - clock(slot.end)}
        for name, shift in shifts.items():
            if (written := time_in(slot.row, name)) is None or not shift:
                continue
            cell, moved = slot.row.cell(name), written + shift
            if isinstance(cell, float) and (cell < 2 or type(cell) is not float) and cell + shift / DAY >= 0:
                row.later[columns[name]] = shift / DAY
            else:
                row.values[columns[name]] = time_like(
                    slot.row.text(name), moved % DAY if moved < 0 else moved
                )

    def _set_positions(self, run: Sequence[Event], items: Sequence[str], rows: Sequence[NewRow]) -> None:
        """Only items that have a position are counted: many logs give promos none."""
        column = "position" if "position" in self.table.columns else "break_size"
        old = [event.row for event in run if _count(event.row, column)]
        new = [
            row
            for row, item in zip(rows, items, strict=True)
            if item not in self.events or _count(self.events[item].row, column)
        ]
        like = old[0] if old else run[0].row
        first = _count(like, "position") % LAST or 1
        ends = len(old) <= 1 or _count(old[-1], "position") == LAST
        size = _count(like, "break_size") + len(new) - len(old)
        for position, row in enumerate(new, first):
            marked = self.marks_last and ends and row is new[-1] and position > 1
            for name, number in (("position", LAST if marked else position), ("break_size", size)):
                if name in self.table.columns:
                    numeric = isinstance(like.cell(name), float)
                    row.values[self.table.columns[name]] = float(number) if numeric else str(number)
        if column == "position" and not old:  # letters, such as A and B, stay in order
            for row, event in zip(rows, run, strict=False):
                if event.row.text(column).isalpha():
                    row.copied[self.table.columns[column]] = event.row.line


def _count(row: Row, column: str) -> int:
    text = row.text(column)
    return int(text) if text.isdecimal() and len(text) < 9 else 0
