"""Fits a table to the screen, so that no figure is cut and no name is squeezed into a few letters."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len

GAP = 3
READABLE = 16
"""Text is wrapped to no fewer characters than this."""


class Column(NamedTuple):
    name: str
    cells: Sequence[str]
    figure: bool

    @property
    def least_width(self) -> int:
        widest = max(map(cell_len, [*self.name.splitlines(), *self.cells]))
        return widest if self.figure else min(widest, READABLE)

    def narrowed(self) -> "Column":
        """A figure's heading goes on several lines."""
        if not self.figure:
            return self
        width = max(1, *map(cell_len, [*self.name.split(), *self.cells]))
        return self._replace(name=textwrap.fill(self.name, width))


def _width(columns: Sequence[Column]) -> int:
    return sum(column.least_width + GAP for column in columns) - GAP


def fit(columns: Sequence[Column], width: int) -> list[list[Column]]:
    """One table if it can be read. If not, several, each led by the first column."""
    if _width(columns) <= width:
        return [list(columns)]
    first, *others = (column.narrowed() for column in columns)
    parts = [[first]]
    for column in others:
        if len(parts[-1]) > 1 and _width([*parts[-1], column]) > width:
            parts.append([first])
        parts[-1].append(column)
    return parts
