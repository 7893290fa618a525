"""The audiences table."""

import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from traffic_opt.api import DAY, MINUTE, Break, Log, Ticks, Window, name_key
from traffic_opt.tables import Row, Table, check_count, is_demo, normal_demo
from traffic_opt_adapters.orders.columns import TABLES
from traffic_opt_adapters.orders.matching import Index
from traffic_opt_adapters.orders.orders import Orders
from traffic_opt_adapters.orders.terms import amount
from traffic_opt_adapters.orders.unused_columns import SiteColumns

_IN_THOUSANDS = re.compile(r"\(000 ?s?\)$")
_MEAN = ("", 0)
Slot = tuple[str, int]
"""A position or a minute, or `_MEAN` for the whole break."""


class Figure(NamedTuple):
    rank: tuple[Ticks, bool]
    """The width of the row's range, and whether it has no date. The least wins."""
    impressions: float
    row: Row
    column: str | int


Figures = dict[str, dict[Slot, list[Figure]]]
"""One break's figures, by demo."""


class _Reader:
    def __init__(self, log: Log, table: Table) -> None:
        self.log, self.table = log, table
        self.sold = {name_key(normal_demo(deal.demo)): deal.demo for deal in log.deals if deal.demo}
        self.ids = Index((brk.id, brk.id) for brk in log.breaks)
        self.clocks = {brk.id: log.day.clock(brk.start) for brk in log.breaks}
        self.dates = {brk.id: log.day.date_at(brk.start) for brk in log.breaks}
        self.ranges: dict[tuple[Ticks, Ticks], list[str]] = {}
        self.wide = {
            index: (self.demo(name), 1000 if name != heading else 1)
            for index, heading in table.others.items()
            if is_demo(name := _IN_THOUSANDS.sub("", heading)) or name_key(name) in self.sold
        }
        named = {normal_demo(text) for text in {row.text("demo") for row in table} - {""}}
        check_count(table.sheet.file, "demos", len(named | {demo for demo, _ in self.wide.values()}))
        if not self.wide and not {"impressions", "thousands"} & table.columns.keys():
            raise table.error("the header has no column `impressions`, and none for a demo such as P18-49")

    def demo(self, text: str) -> str:
        """As the deals spell it."""
        return self.sold.get(name_key(normal_demo(text)), normal_demo(text))

    def breaks(self, row: Row) -> tuple[list[str], Ticks]:
        """The breaks that a row covers, and the width of its range."""
        if row.id("break"):
            return self.ids.find(row, "break"), 0
        start, end = _start_and_end(row)
        if start is None:
            raise row.error(None, "the row gives neither a break nor a start")
        if end is None:
            start -= start % MINUTE
            end = start + MINUTE
        if (start, end) not in self.ranges:
            window, date = Window(start=start, end=end), self.log.day.date
            self.ranges[start, end] = [
                brk for brk, clock in self.clocks.items() if window.covers(clock, date)
            ]
        return self.ranges[start, end], (end - start) % DAY or DAY

    def impressions(self, row: Row) -> Iterator[tuple[str, str | int, float]]:
        for column, scale in (("impressions", 1), ("thousands", 1000)):
            if (value := amount(row, column, scale)) is not None:
                yield self.demo(row.need(row.text, "demo")), column, value
        for index, (demo, scale) in self.wide.items():
            if (value := amount(row, index, scale)) is not None:
                yield demo, index, value

    def extra(self, row: Row) -> dict[str, str]:
        demos = {self.table.header[index] for index in self.wide}
        return {heading: text for heading, text in row.extra().items() if heading not in demos}


def breaks_with_audiences(log: Log, orders: Orders) -> list[Break]:
    """The log's own table comes last, so its figures replace a standing table's."""
    tables = orders.tables.get("audiences", [])
    for table in tables:
        log = log.replace(breaks=_breaks_with(log, table, orders, needed=table is tables[-1]))
    return list(log.breaks)


def _breaks_with(log: Log, table: Table, orders: Orders, *, needed: bool) -> list[Break]:
    reader = _Reader(log, table)
    SiteColumns(orders.site).name_unused(orders, "audiences", table, TABLES["audiences"], reader.wide)
    figures: dict[str, Figures] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    extra: dict[str, dict[str, str]] = defaultdict(dict)
    dates, idle = {None, *reader.dates.values()}, []
    for row in reader.table:
        date = row.date("date")
        if date not in dates or name_key(row.text("channel")) not in ("", name_key(log.channel)):
            continue
        covered, width = reader.breaks(row)
        covered = [brk for brk in covered if date in (None, reader.dates[brk])]
        slot, given, own = _slot(row), list(reader.impressions(row)), reader.extra(row)
        for brk in covered:
            extra[brk] |= own
            for demo, column, value in given:
                figures[brk][demo][slot].append(Figure((width, date is None), value, row, column))
        if not covered and row.id("break"):
            orders.unmatched(row, f"break {row.id('break')}")
        elif not covered:
            idle.append(row)
    if idle and len(figures) < len(log.breaks):  # one warning for all: a table of quarter hours has many
        orders.unmatched(
            idle[0], "its times" + (f", or those of {len(idle) - 1} more rows" if idle[1:] else "")
        )
    else:
        for row in idle:
            orders.pass_over(row, f"row {row.line}")
    if needed and not figures:
        message = f"{reader.table.sheet.file.name} has no audience for {log.channel} on {log.day.date}"
        orders.warn(message, "Check its dates, its channel and its breaks.")
    return [_with_figures(brk, figures[brk.id], extra[brk.id]) for brk in log.breaks]


def _start_and_end(row: Row) -> tuple[Ticks | None, Ticks | None]:
    start, end = row.time("start"), row.time("end")
    both = row.time_range("window")
    if both and (start, end) not in ((None, None), both):
        raise row.error("window", "disagrees with the start and the end in the same row")
    return both or (start, end)


def _slot(row: Row) -> Slot:
    slots = [(kind, number) for kind in ("position", "minute") if (number := row.number(kind)) is not None]
    if len(slots) > 1:
        raise row.error("minute", "cannot go with a position in the same row")
    for kind, number in slots:
        if number < 1 or not number.is_integer():
            raise row.error(kind, "is not a whole number from 1")
        return kind, int(number)
    return _MEAN


def _winner(figures: list[Figure]) -> Figure:
    best = min(figures, key=lambda figure: figure.rank)
    for other in figures:
        if other.rank == best.rank and other.impressions != best.impressions:
            raise other.row.error(
                other.column, f"disagrees with row {best.row.line}, which covers the same break"
            )
    return best


def _series(slots: dict[Slot, Figure], kind: str) -> list[float]:
    numbers = sorted(number for name, number in slots if name == kind)
    for expected, number in enumerate(numbers, 1):
        if number != expected:
            raise slots[kind, number].row.error(
                kind, f"follows a gap: there is no figure for {kind} {expected}"
            )
    return [slots[kind, number].impressions for number in numbers]


def _with_figures(brk: Break, figures: Figures, extra: dict[str, str]) -> Break:
    means, positions, minutes = {}, {}, {}
    for demo, candidates in figures.items():
        slots = {slot: _winner(found) for slot, found in candidates.items()}
        if by_position := _series(slots, "position"):
            positions[demo] = by_position
        if by_minute := _series(slots, "minute"):
            minutes[demo] = by_minute
        means[demo] = slots[_MEAN].impressions if _MEAN in slots else fmean(by_minute or by_position)
    return brk.replace(
        audience={**brk.audience, **means},
        audience_by_position={**brk.audience_by_position, **positions},
        audience_by_minute={**brk.audience_by_minute, **minutes},
        extra={**brk.extra, **extra},
    )
