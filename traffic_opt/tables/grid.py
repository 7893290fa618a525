"""The raw layer: a file as sheets of cells, with what is needed to write it back."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from traffic_opt.base.errors import InputError

MAX_ROWS = 2**20
MAX_COLUMNS = 2**14
MAX_CELLS = 10_000_000
MAX_CELL_CHARACTERS = 2**17

Warn = Callable[[str, str], None]
"""Takes a message and its remedy."""
Cell = str | float
"""Text as the file has it, or a workbook's number. An empty cell is ""."""


class Serial(float):
    """A workbook's number that shows as a date or a time: days from 30 December 1899."""


class HoursAndMinutes(Serial):
    """A time that shows no seconds. Excel makes half an hour of a length typed as 0:30."""


class Percentage(float):
    """A workbook's number that shows as a percentage: 0.025 for 2.5%."""


class Merged(NamedTuple):
    """A merged range, ends included. Rows are numbered as in `Sheet.lines`, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything. They may differ in length."""

    file: Path
    name: str | None
    """None in a text file."""
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    """Each row's number in the workbook, or the line of the text that it starts on, from 1."""
    merged: list[Merged] = field(default_factory=list)
    hidden: bool = False

    def place(self, line: int | None = None) -> str:
        """Such as `sheet 'deals', row 4`."""
        parts = [] if self.name is None else [f"sheet {self.name!r:.60}"]
        return ", ".join(parts if line is None else [*parts, f"row {line}"])

    def error(self, line: int | None, cause: str) -> InputError:
        """An error, for the caller to raise, that names this sheet's file and the line."""
        return InputError(self.file, self.place(line) or None, cause)


@dataclass(frozen=True)
class TextFormat:
    """How a text file was saved: its bytes are `mark + text.encode(encoding)`."""

    mark: bytes
    encoding: str
    delimiter: str
    newline: str


@dataclass(frozen=True)
class Book:
    """A workbook, or a text file as a book of one sheet."""

    file: Path
    sheets: tuple[Sheet, ...]
    text_format: TextFormat | None = None


def log_warning(message: str, remedy: str) -> None:
    """For readers that have no findings to add to. It shows on the terminal, and in the service's log."""
    logging.getLogger("traffic_opt.tables").warning("Warning: %s. %s", message, remedy)


def too_many(file: Path, what: str, limit: int) -> InputError:
    return InputError(file, None, f"it has more than the limit of {limit:,} {what}")
