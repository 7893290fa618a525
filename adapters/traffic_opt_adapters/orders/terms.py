"""What rows say about a spot or a deal, and how several rows add up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from traffic_opt.api import MINUTE, Log, Ticks, name_key
from traffic_opt.tables import Row, parse_priority
from traffic_opt_adapters.orders.orders import Doubt, Orders
from traffic_opt_adapters.orders.positions import parse_positions
from traffic_opt_adapters.orders.windows import Given, holds, read_windows

BARS = ("barred_programs", "not_in_or_next_to")
_LISTS = ("programs", *BARS)
_COLUMN_OF = {"positions": "position"}
_LOCKED = {"locked", "lock", "l", "fixed", "frozen", "dnm", "do not move"}
MAX_AMOUNT = 1e10
MAX_POSITION = 62  # the highest that a rule can name


@dataclass
class Terms:
    """What the rows of one rank say."""

    fields: dict[str, Any] = field(default_factory=dict)
    windows: list[Given] = field(default_factory=list)
    extra: dict[str, str] = field(default_factory=dict)
    said_in: dict[str, Row] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    separation: Ticks = 0
    """The least time between two spots of the advertiser."""
    programs_today: tuple[str, ...] = ()
    """Without the programs of rows for other days, which must not open them today."""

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
        self._add_windows(other)
        self.extra |= other.extra
        self.doubts += other.doubts
        self.separation = max(self.separation, other.separation)
        self.programs_today += tuple(name for name in other.programs_today if name not in self.programs_today)

    def _add_windows(self, other: "Terms") -> None:
        """Windows add up. One inside another adds nothing, so the two rows must disagree."""
        if not other.windows:
            return
        row = other.said_in["windows"]
        self.said_in.setdefault("windows", row)
        if any(_one_inside_the_other(one, two) for one in self.windows for two in other.windows):
            message = f"{row.place}: its times and an earlier row's for these spots lie one inside the other."
            self.doubts.append(Doubt(message, "Delete the row that no longer holds, or give each its line."))
        self.windows += [window for window in other.windows if window not in self.windows]


def _one_inside_the_other(one: Given, two: Given) -> bool:
    same_days = all(one[name] == two[name] for name in (one.keys() & two.keys()) - {"start", "end"})
    return same_days and (holds(one, two) or holds(two, one))


def _comparable(value: object) -> object:
    return name_key(value) if isinstance(value, str) else value


def amount(row: Row, column: str | int, scale: float = 1, most: float = MAX_AMOUNT) -> float | None:
    value = row.number(column)
    if value is not None and not 0 <= value * scale <= most:
        raise row.error(column, f"is not between 0 and {most / scale:,.0f}")
    return None if value is None else value * scale


def _locked(row: Row) -> bool | None:
    text = name_key(row.text("locked"))
    # Under the heading Fixed or Frozen, an F is as likely to mean that as "false".
    if text in _LOCKED or (text == "f" and row.table.header[row.table.columns["locked"]][0] in "fF"):
        return True
    locked, movable = row.yes_no("locked"), row.yes_no("movable")
    return locked if locked or movable is None else not movable


def restrictions(row: Row, log: Log, orders: Orders, *, with_dates: bool = True) -> Terms:
    """Where and when the row's spots may air."""
    cells: dict[str, Any] = {name: row.names(name) for name in _LISTS}
    cells |= {"no_rival_adjacent": row.yes_no("no_rival_adjacent"), "locked": _locked(row)}
    positions = row.get("position", parse_positions)
    is_too_far = max(map(abs, positions or ()), default=0) > MAX_POSITION
    cells["positions"] = None if is_too_far else positions
    terms = Terms.of(row, cells)
    windows, terms.doubts = read_windows(row, log.day.starts_at)
    terms.doubts += orders.doubts_of(row)
    if is_too_far:
        message = f"{row.place}: the position {row.text('position')} goes past {MAX_POSITION}."
        terms.doubts.append(Doubt(message, "Write last for the end of the break, or any for no position."))
    terms.separation = row.length("separation", MINUTE) or 0
    dropped = () if with_dates else ("first_date", "last_date")
    windows = [{name: value for name, value in one.items() if name not in dropped} for one in windows]
    terms.windows = [window for window in windows if window]
    if terms.windows:
        terms.said_in["windows"] = row
    if ("programs" in terms.fields and not terms.windows) or any(_is_for(log, one) for one in terms.windows):
        terms.programs_today = terms.fields.get("programs", ())
    return terms


def _is_for(log: Log, window: Given) -> bool:
    date = log.day.date
    in_flight = window.get("first_date", date) <= date <= window.get("last_date", date)
    return bool(in_flight and date.weekday() in window.get("weekdays", range(7)))


def read_terms(row: Row, log: Log, orders: Orders, *ids: str) -> Terms:
    """`ids` are the columns that this row supplies, and is not matched by."""
    cells: dict[str, Any] = {name: row.id(name) for name in ("deal", "copy_code", *ids)}
    cells |= {name: row.text(name) for name in ("advertiser", "brand", "category", "title")}
    cells |= {"rate": amount(row, "rate"), "priority": row.get("priority", parse_priority)}
    terms = restrictions(row, log, orders)
    terms.add(Terms.of(row, cells))
    return terms


def layered_fields(own: Mapping[str, Any], layers: Sequence[Terms]) -> dict[str, Any]:
    """The narrower row wins, term by term. Nothing lifts a bar, since a row that adds one looks the same."""
    fields = dict(own)
    for terms in layers:
        bars = {name: (*fields.get(name, ()), *terms.fields.get(name, ())) for name in BARS}
        fields |= terms.fields
        fields |= {name: tuple(dict.fromkeys(barred)) for name, barred in bars.items() if barred}
        if terms.programs_today:
            fields["programs"] = terms.programs_today
    return fields
