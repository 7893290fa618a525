"""Which column of a header gives each field."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress

from traffic_opt.api import DAY, MINUTE, InputError
from traffic_opt.tables import Table, cell_text
from traffic_opt_adapters.spot_table.cells import length_in, looks_like_a_time, time_in
from traffic_opt_adapters.spot_table.headings import (
    AIRED_HEADINGS,
    AS_RUN_FIELDS,
    DATE_PARTS,
    HEADINGS,
    LOOSE_HEADINGS,
    STAMP,
    heading_key,
)
from traffic_opt_adapters.spot_table.settings import Settings

Warn = Callable[[str, str], None]
MAP = "[plugins.spot_table.columns]"
AS_RUN_MAP = "[plugins.spot_table.as_run_columns]"

_SAMPLE_ROWS = 50
_SPOT_LENGTHS = {"5", "10", "15", "20", "30", "45", "60", "90", "120"}
# A missed spot leaves these blank, so a blank column of them still says something.
_BLANK_IF_MISSED = ("date", "start", "length", "status")
_AIRED_TIME = re.compile(r"(?=.*\btime\b).*\b(?:aired|actual)\b", re.IGNORECASE)
_REMARK = re.compile(r"\((?!min|h|fr|ms).*\)\s*$", re.IGNORECASE)  # a unit is no mere remark


class ColumnChooser:
    """Fills `table.columns` and `table.others`, from the site's map and then the usual headings."""

    def __init__(self, table: Table, settings: Settings, warn: Warn, *, as_run: bool) -> None:
        self.table, self.mapped, self.warn, self.as_run = table, settings.columns, warn, as_run
        self.keys = [heading_key(heading) for heading in table.header]
        self.without_remarks = [heading_key(_REMARK.sub("", heading)) for heading in table.header]
        self.loose: set[int] = set()

    def choose(self) -> None:
        table, columns = self.table, self.table.columns
        columns.clear()
        for name, one in self.mapped.items():
            if isinstance(one, int):
                columns[name] = one - 1
            elif one and heading_key(one) in self.keys:
                columns[name] = self._one_of_twins(name, self.keys.index(heading_key(one)))
        if heading_key(STAMP) in self.keys:
            columns[STAMP] = self.keys.index(heading_key(STAMP))
        for name in HEADINGS:
            self._take(name, self._candidates(name))
        self._leave_out_the_window()
        self._date_in_parts()
        if self.as_run:
            self._as_run_fields()
        firm = set(columns.values()) - self.loose
        table.others = {index: text for index, text in enumerate(table.header) if text and index not in firm}
        columns |= {name: self._under_its_heading(index) for name, index in columns.items()}

    def _headed(self, headings: Sequence[str], keys: Sequence[str] = ()) -> Iterator[int]:
        keys = keys or self.keys
        return (keys.index(key) for key in map(heading_key, headings) if key in keys)

    def _candidates(self, name: str) -> list[int]:
        firm = list(self._headed(HEADINGS[name]))
        loose = sorted(self._headed(LOOSE_HEADINGS.get(name, ())))
        loose += self._headed((*HEADINGS[name], *LOOSE_HEADINGS.get(name, ())), self.without_remarks)
        aired = [
            index
            for keys in (self.keys, self.without_remarks)
            for index in self._headed(AIRED_HEADINGS.get(name, ()), keys)
        ]
        if name == "start":
            aired += (
                index
                for index, heading in enumerate(self.table.header)
                if _AIRED_TIME.match(heading) and any(map(looks_like_a_time, self._sample(index)))
            )
            aired += (index for index in loose if self.without_remarks[index] == "airtime")
        if name == "id" and self.as_run:
            loose += self._headed(["reconcile key"])
        self.loose |= {*loose, *aired} - {*firm, *self.table.columns.values()}
        # The ordered length stays the spot's. What it ran for is another field.
        return [*aired, *firm, *loose] if self.as_run and name != "length" else [*firm, *loose, *aired]

    def _take(self, name: str, candidates: Sequence[int]) -> None:
        free = [index for index in candidates if index not in self.table.columns.values()]
        if name in self.mapped or not free:
            return
        filled = (index for index in free if name in _BLANK_IF_MISSED or self._is_filled(index))
        self.table.columns[name] = self._one_of_twins(name, next(filled, free[0]))

    def _sample(self, index: int) -> list[str]:
        """A column's first cells, in the rows that are not a title or a lone total."""
        rows = (row for row in self.table.rows[:_SAMPLE_ROWS] if sum(cell != "" for cell in row.cells) > 2)
        return [cell_text(row.cell(index)) for row in rows]

    def _is_filled(self, index: int) -> bool:
        return any(row.cell(index) != "" for row in self.table.rows)

    def _one_of_twins(self, name: str, first: int) -> int:
        """Of two columns with one heading. Post logs give the scheduled time, and then the real one."""
        last = max(index for index, key in enumerate(self.keys) if key == self.keys[first])
        if last == first or all(row.cell(first) == row.cell(last) for row in self.table.rows):
            return first
        both = f"columns {first + 1} and {last + 1} both give {name!r}"
        if not self.as_run:
            if first in self.loose:
                return first
            raise self.table.error(f"{both}. Give its number under {MAP}.")
        chosen = last if name in _BLANK_IF_MISSED else first
        self.warn(f"{both}, and column {chosen + 1} was read", f"If that is wrong, set it under {MAP}.")
        return chosen

    def _leave_out_the_window(self) -> None:
        """Beside another time, `Start Time` and `End Time` may be the window that was ordered."""
        columns = self.table.columns
        opens = next(self._headed(["start", "start time"]), None)
        others = [index for index in self._candidates("start") if index != opens]
        if opens is None or not others or "end" not in columns or {"start", "end"} & self.mapped.keys():
            return
        if columns["start"] != opens or self._ends_long_after():
            del columns["end"]
            columns["start"] = others[0]

    def _ends_long_after(self) -> bool:
        spare = []
        for row in self.table.rows[:_SAMPLE_ROWS]:
            with suppress(InputError):
                start, end = (time_in(row, name, exact=False) for name in ("start", "end"))
                if start is not None and end is not None:
                    spare.append((end - start) % DAY - (length_in(row, "length", exact=False) or DAY))
        return bool(spare) and min(spare) > MINUTE

    def _date_in_parts(self) -> None:
        columns = self.table.columns
        if "date" in self.mapped or ("date" in columns and not self.mapped.keys() & DATE_PARTS.keys()):
            return
        parts = {name: columns[name] for name in DATE_PARTS if name in columns}
        for name in DATE_PARTS.keys() - self.mapped.keys():
            for index in self._headed(DATE_PARTS[name]):
                # `Day` may as well head weekdays.
                if name != "day" or any(map(str.isdecimal, self._sample(index))):
                    parts.setdefault(name, index)
        if len(parts) == len(DATE_PARTS):
            columns.pop("date", None)
            columns |= parts
            self.loose |= set(parts.values())

    def _as_run_fields(self) -> None:
        columns = self.table.columns
        fields: Mapping[str, Sequence[str]] = AS_RUN_FIELDS | {"aired_length": AIRED_HEADINGS["length"]}
        for name, headings in fields.items():
            self._take(name, list(self._headed(headings)))
        if "start" not in columns or "length" in columns or "length" in self.mapped:
            return
        width = max((len(row.cells) for row in self.table.rows[:_SAMPLE_ROWS]), default=0)
        unheaded = [index for index in range(width) if not "".join(self.keys[index : index + 1])]
        lengths = [
            index
            for index in unheaded
            if (texts := {text.removeprefix(":") for text in self._sample(index)} - {""})
            if texts <= _SPOT_LENGTHS
        ]
        if len(lengths) == 1:
            columns["length"] = lengths[0]
            message = f"no heading says length, so it was read from column {lengths[0] + 1}, which has none"
            self.warn(message, f"If that is wrong, set it under {MAP}.")

    def _under_its_heading(self, index: int) -> int:
        """A report's merged cells may hold their values to one side of the heading's column."""
        sheet = self.table.sheet
        if not sheet.merged or not self.table.rows or self._is_filled(index):
            return index
        lines = [row.line for row in self.table.rows[:_SAMPLE_ROWS]]
        beside = {
            column
            for merged in sheet.merged
            if merged.left <= index <= merged.right and merged.top <= lines[-1]
            if merged.top == sheet.lines[self.table.header_at]
            or lines[bisect_left(lines, merged.top)] == merged.top
            for column in range(merged.left, min(merged.right, index + 20) + 1)
            if not "".join(self.keys[column : column + 1]) and any(self._sample(column))
        }
        return beside.pop() if len(beside) == 1 else index


def slot_columns(table: Table, settings: Settings) -> set[int]:
    """The columns that describe a time, whatever airs in it."""
    staying = set(map(heading_key, settings.slot_columns))
    fields = ("channel", "date", *DATE_PARTS, "start", "end", "break", "program")
    return {table.columns[name] for name in fields if name in table.columns} | {
        index for index, heading in table.others.items() if heading_key(heading) in staying
    }


def spot_headings(table: Table, settings: Settings) -> tuple[str, ...]:
    """The headings that give no field and do not describe the time. The order reader uses or names them."""
    used = {*table.columns.values(), *slot_columns(table, settings)}
    return tuple(heading for index, heading in table.others.items() if index not in used)
