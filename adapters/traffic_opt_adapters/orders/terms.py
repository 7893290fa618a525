"""What rows say about a spot or a deal, and how several rows add up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from traffic_opt.api import Ticks, Window, name_key
from traffic_opt.tables import Row, parse_priority
from traffic_opt_adapters.orders.positions import parse_positions

_LISTS = ("programs", "barred_programs")
_COLUMN_OF = {"positions": "position"}
MAX_AMOUNT = 1e10


@dataclass
class Terms:
    """What the rows of one rank say. Each window holds only the `Window` fields that its row gives."""

    fields: dict[str, Any] = field(default_factory=dict)
    windows: list[dict[str, Any]] = field(default_factory=list)
    extra: dict[str, str] = field(default_factory=dict)
    said_in: dict[str, Row] = field(default_factory=dict)

    @classmethod
    def of(cls, row: Row, cells: Mapping[str, Any]) -> "Terms":
        """Blank cells say nothing."""
        fields = {name: value for name, value in cells.items() if value not in (None, "", ())}
        return cls(fields, [], row.extra(), dict.fromkeys(fields, row))

    def add(self, other: "Terms") -> None:
        for name, value in other.fields.items():
            if name not in self.fields:
                self.fields[name], self.said_in[name] = value, other.said_in[name]
            elif name in _LISTS:
                self.fields[name] = tuple(dict.fromkeys(self.fields[name] + value))
            elif _comparable(value) != _comparable(self.fields[name]):
                cause = f"disagrees with {self.said_in[name].place}"
                raise other.said_in[name].error(_COLUMN_OF.get(name, name), cause)
        self.windows += [window for window in other.windows if window not in self.windows]
        self.extra |= other.extra


def _comparable(value: object) -> object:
    return name_key(value) if isinstance(value, str) else value


def amount(row: Row, column: str | int, scale: float = 1, most: float = MAX_AMOUNT) -> float | None:
    value = row.number(column)
    if value is not None and not 0 <= value * scale <= most:
        raise row.error(column, f"is not between 0 and {most / scale:,.0f}")
    return None if value is None else value * scale


def start_and_end(row: Row) -> tuple[Ticks | None, Ticks | None]:
    start, end = row.time("start"), row.time("end")
    both = row.time_range("window")
    if both and (start, end) not in ((None, None), both):
        raise row.error("window", "disagrees with the start and the end in the same row")
    return both or (start, end)


def read_terms(row: Row, day_start: Ticks, *ids: str) -> Terms:
    """`ids` are the columns that this row supplies, and is not matched by."""
    cells: dict[str, Any] = {name: row.id(name) for name in ("deal", "copy_code", *ids)}
    cells |= {name: row.text(name) for name in ("advertiser", "brand", "category", "title")}
    cells |= {name: row.names(name) for name in _LISTS}
    cells |= {name: row.yes_no(name) for name in ("no_rival_adjacent", "locked")}
    cells |= {"rate": amount(row, "rate"), "positions": row.get("position", parse_positions)}
    cells["priority"] = row.get("priority", parse_priority)
    terms = Terms.of(row, cells)
    if window := read_window(row, day_start):
        terms.windows.append(window)
    return terms


def read_window(row: Row, day_start: Ticks) -> dict[str, Any]:
    first, last = row.date("first_date"), row.date("last_date")
    if first and last and last < first:
        raise row.error("last_date", "is before the first date")
    window: dict[str, Any] = {"weekdays": row.weekdays("days"), "first_date": first, "last_date": last}
    start, end = start_and_end(row)
    if start is not None or end is not None:
        window["start"], window["end"] = (day_start if time is None else time for time in (start, end))
        window["daily"] = True
    return {name: value for name, value in window.items() if value is not None}


def layered_windows(own: Sequence[Window], layers: Sequence[Terms]) -> tuple[Window, ...]:
    """A row changes only what it gives: flight dates alone must not lift the log's times."""
    allowed = [window for window in own if not window.excluded]
    for layer in layers:
        if layer.windows:
            wider = allowed or [Window()]
            allowed = list(dict.fromkeys(one.replace(**given) for given in layer.windows for one in wider))
    return (*allowed, *(window for window in own if window.excluded))
