"""Cells that several of the grid's tables have: amounts, lengths, times and choices of shows."""

import math
import re
from collections.abc import Iterable, Sequence

from traffic_opt.api import MINUTE, Ticks, did_you_mean, name_key
from traffic_opt.tables import Row, cell_text
from traffic_opt_plugins.program_grid.model import Show

DAY_MINUTES = 24 * 60


def amount(row: Row, column: str, least: float = 0, most: float = 1e12) -> float | None:
    value = row.number(column)
    if value is not None and not least <= value <= most:
        limits = f"{least:g} or more" if value < least and most >= 1e12 else f"from {least:g} to {most:,.0f}"
        raise row.error(column, f"must be {limits}")
    return value


def need_amount(row: Row, column: str, least: float = 0, most: float = 1e12) -> float:
    return row.need(lambda _: amount(row, column, least, most), column)


def whole(row: Row, column: str, least: int, most: int) -> int | None:
    if (value := amount(row, column, least, most)) is None:
        return None
    if value % 1:
        raise row.error(column, "is not a whole number")
    return int(value)


def percent(row: Row, column: str, most: float = 100) -> float | None:
    value = row.percent(column)
    if value is not None and not 0 <= value <= most:
        raise row.error(column, f"must be from 0 to {most:g}%")
    return value


def _whole_minutes(row: Row, column: str, ticks: Ticks) -> int:
    if ticks % MINUTE:
        raise row.error(column, "is not in whole minutes")
    return ticks // MINUTE


def length(row: Row, column: str) -> int:
    minutes = _whole_minutes(row, column, row.need(lambda key: row.length(key, MINUTE), column))
    if not 0 < minutes <= DAY_MINUTES:
        raise row.error(column, "must be from a minute to 24 hours")
    return minutes


def start(row: Row, column: str) -> int:
    """Minutes from midnight, as written."""
    return _whole_minutes(row, column, row.need(row.time, column))


def span(row: Row, column: str) -> range:
    """The minutes of a range such as 8-11p. One that ends as it starts is 24 hours."""
    first, end = (_whole_minutes(row, column, ticks) for ticks in row.need(row.time_range, column))
    return range(first, first + ((end - first) % DAY_MINUTES or DAY_MINUTES))


def parts(row: Row, column: str, divider: str = r"[;|\n]") -> list[Row]:
    """The row once for each entry of a list in one cell, so that entries are read and faulted like cells."""
    cell = row.cell(column)
    if not isinstance(cell, str):
        return [row]
    entries = [entry for entry in re.split(divider, cell) if cell_text(entry)]
    return [Row(row.table, row.line, [*row.cells[: row.table.columns[column]], entry]) for entry in entries]


def minutes_of_day(entry: Row, column: str) -> set[int]:
    """The clock readings that a time, a range, `on the hour` or `on the half hour` names."""
    text = name_key(entry.text(column))
    if text in ("on the hour", "on the half hour"):
        return set(range(30 * ("half" in text), DAY_MINUTES, 60))
    is_range = re.search(r"[-–—~]| to ", text) and not re.match(r"\d{4}-\d\d-", text)
    return {minute % DAY_MINUTES for minute in (span(entry, column) if is_range else [start(entry, column)])}


def time_entries(row: Row, column: str) -> list[Row]:
    return parts(row, column, r"[;|\n]|,(?!\d{3,}$)")  # 0,875 is a fraction of a day


def mean(values: Iterable[float]) -> float:
    found = list(values)
    return math.fsum(found) / len(found)


class Catalogue:
    """The shows, by the names that other tables call them."""

    def __init__(self, shows: Sequence[Show]) -> None:
        self.shows = shows
        self._by_key = {name_key(show.name): show for show in shows}

    def find(self, name: str) -> Show | None:
        return self._by_key.get(name_key(name))

    def versions(self, shows: Iterable[Show]) -> list[Show]:
        """These shows, and their titles at other lengths."""
        names = dict.fromkeys(show.name for show in shows)
        return [show for show in self.shows if show.name in names or show.version_of in names]

    def unknown(self, name: str) -> str:
        return "is not in the shows table." + did_you_mean(name, (show.name for show in self.shows))

    def one(self, row: Row, column: str | int) -> Show:
        name = row.need(row.text, column)
        if (show := self.find(name)) is None:
            raise row.error(column, self.unknown(name))
        return show

    def several(self, row: Row, column: str) -> list[Show]:
        """In the order written: names, `all`, `type: news` and `minutes: 60`."""
        if show := self.find(row.need(row.text, column)):
            return [show]
        chosen = {show.name: show for entry in parts(row, column) for show in self._entry(entry, column)}
        if not chosen:
            raise row.error(column, "names no show")
        return list(chosen.values())

    def _entry(self, entry: Row, column: str) -> Sequence[Show]:
        text = entry.text(column)
        if show := self.find(text):
            return [show]
        trait, _, wanted = (part.strip() for part in name_key(text).partition(":"))
        if trait == "all" and not wanted:
            return self.shows
        if trait == "type":
            found = [show for show in self.shows if name_key(show.kind) == wanted]
        elif trait == "minutes":
            found = [show for show in self.shows if str(show.minutes) == wanted]
        else:
            raise entry.error(column, self.unknown(text))
        if not found:
            raise entry.error(column, "fits no show")
        return found
