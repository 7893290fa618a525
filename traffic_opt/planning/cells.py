"""How a table's cells read, alike on the screen, in the workbook and on the page."""

from collections.abc import Sequence
from typing import NamedTuple

from traffic_opt.model.planning import Figure, PlanningTable

SHADES = 5


class Cell(NamedTuple):
    value: Figure
    decimals: int
    shade: int | None
    """From 0 (cold) to `SHADES - 1` (hot)."""

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float) and not isinstance(self.value, bool)

    @property
    def text(self) -> str:
        if isinstance(self.value, bool):
            return "yes" if self.value else "no"
        return f"{self.value:z,.{self.decimals}f}" if self.is_number else str(self.value or "")


def _decimals(value: Figure, most: int = 4) -> int:
    """Large figures show fewer."""
    if not isinstance(value, float) or abs(value) >= 10_000:
        return 0
    return min(most, 2 if abs(value) >= 10 else 3 if abs(value) >= 0.01 or not value else 4)


def _needed(value: Figure) -> int:
    if not isinstance(value, float):
        return 0
    return len(f"{value:.{_decimals(value)}f}".partition(".")[2].rstrip("0"))


def cells_of(table: PlanningTable) -> list[list[Cell]]:
    """A column's figures share their decimals, so that they line up."""
    needed = [max(map(_needed, column)) for column in zip(*table.rows, strict=True)]
    heat = table.heat or [[None] * len(table.header)] * len(table.rows)
    return [
        [
            Cell(value, _decimals(value, most), None if hot is None else min(int(hot * SHADES), SHADES - 1))
            for value, most, hot in zip(row, needed, shades, strict=True)
        ]
        for row, shades in zip(table.rows, heat, strict=True)
    ]


def figure_columns(rows: Sequence[Sequence[Cell]]) -> set[int]:
    """The columns that are set to the right: those with no more words than numbers."""
    return {
        index
        for index, column in enumerate(zip(*rows, strict=True))
        if 2 * sum(cell.is_number for cell in column) >= sum(cell.value not in (None, "") for cell in column)
    }
