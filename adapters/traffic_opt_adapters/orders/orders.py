"""A log's order tables, and what has been noticed in them so far."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from traffic_opt.api import Finding, OrderTable, Site
from traffic_opt.tables import Row, Table, cell_text

RULE = "orders"
_MOST_NAMED = 10


class Doubt(NamedTuple):
    """A restriction that was not understood with certainty. Its spots are frozen."""

    message: str
    remedy: str


class Missed(NamedTuple):
    """A row that matches nothing, to be judged once every row has been applied."""

    row: Row
    what: str
    table: str


def some_of(names: Iterable[str]) -> str:
    """The first few, and how many more there are."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
    return "; ".join(names[:_MOST_NAMED]) + more


@dataclass
class Orders:
    site: Site
    tables: dict[str, list[Table]] = field(default_factory=dict)
    """Under each name, the standing table comes before the log's own."""
    sources: list[OrderTable] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    doubtful_columns: dict[Table, dict[int, Doubt]] = field(default_factory=dict)
    doubted: dict[Doubt, list[str]] = field(default_factory=dict)
    for_this_log: set[Table] = field(default_factory=set)
    """The tables that bear the log's name."""
    reached: dict[str, set[str]] = field(default_factory=dict)
    """Under each table's name, the items that its rows match."""
    missed: list[Missed] = field(default_factory=list)
    idle: dict[str, list[str]] = field(default_factory=dict)
    """What matches nothing and looks like no slip, under the place where it was said."""

    def rows(self, table: str) -> list[Row]:
        return [row for one in self.tables.get(table, ()) for row in one.rows]

    def is_override(self, row: Row) -> bool:
        """The row is in the log's own table, and there is a standing table too."""
        return any(row.table in tables[1:] for tables in self.tables.values())

    def rows_in_force(self, table: str, *key_columns: str) -> list[Row]:
        """Without the standing rows whose key the log's own table has too."""
        if len(tables := self.tables.get(table, [])) < 2:
            return self.rows(table)

        def key(row: Row) -> list[str]:
            return [row.text(column).casefold() for column in key_columns]

        standing, own = tables
        replaced = {tuple(key(row)) for row in own}
        return [*(row for row in standing if tuple(key(row)) not in replaced), *own]

    def doubts_of(self, row: Row) -> list[Doubt]:
        """For the row's filled cells in columns that look like restrictions, and were not read."""
        columns = self.doubtful_columns.get(row.table, {})
        return [doubt for index, doubt in columns.items() if cell_text(row.cell(index))]

    def freeze(self, doubts: Iterable[Doubt], items: Iterable[str] = ()) -> None:
        """One finding tells of each doubt, however many spots it touches."""
        items = list(items)
        for doubt in doubts:
            self.doubted.setdefault(doubt, []).extend(items)

    def all_findings(self) -> list[Finding]:
        doubts = (
            Finding(
                kind="fault" if items else "warning",
                rule=RULE,
                message=doubt.message,
                remedy=doubt.remedy,
                items=tuple(dict.fromkeys(items)),
            )
            for doubt, items in self.doubted.items()
        )
        return [*self.findings, *doubts, *self._idle_line()]

    def _idle_line(self) -> Iterator[Finding]:
        if places := [f"{place} ({some_of(names)})" for place, names in self.idle.items()]:
            message = f"These rows were ignored, since nothing in this log matches them: {', '.join(places)}."
            yield Finding(kind="assumption", rule=RULE, message=message)

    def warn(self, message: str, remedy: str) -> None:
        self.findings.append(Finding(kind="warning", rule=RULE, message=message, remedy=remedy))

    def assume(self, message: str) -> None:
        self.findings.append(Finding(kind="assumption", rule=RULE, message=message))

    def fault(self, message: str, remedy: str, items: Iterable[str]) -> None:
        self.findings.append(
            Finding(kind="fault", rule=RULE, message=message, remedy=remedy, items=tuple(items))
        )

    def matched(self, table: str, row: Row, items: Iterable[str], what: str) -> None:
        """Notes which items the row speaks of, or that it speaks of none."""
        items = set(items)
        self.reached.setdefault(table, set()).update(items)
        if not items:
            self.missed.append(Missed(row, what, table))

    def pass_over(self, row: Row, what: str) -> None:
        self.idle.setdefault(row.table.sheet.file.name, []).append(what)

    def unmatched(self, row: Row, what: str) -> None:
        self.warn(
            f"{row.place}: nothing in the log matches {what}", "Correct the row, if it is for this day."
        )
