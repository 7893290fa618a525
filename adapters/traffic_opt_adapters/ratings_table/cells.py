"""Whole columns as arrays. Each distinct cell is parsed once, since a year has half a million rows."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from traffic_opt.tables import Cell, Row, Table, cell_text

T = TypeVar("T")
Numbers = NDArray[np.int64]
_PLAIN = re.compile(r"\d{1,15}(?:\.\d+)?", re.ASCII)
_MAYBE_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def distinct(table: Table, index: int, *, fill_down: bool = False) -> tuple[list[Row], NDArray[np.intp]]:
    """The first row of each distinct cell, and for every row which of those it has."""
    cells = np.empty(len(table.rows), object)
    cells[:] = [row.cells[index] if index < len(row.cells) else "" for row in table.rows]
    codes = pd.factorize(cells)[0]
    if table.sheet.name is not None:  # in a workbook, 0.02 and 2% are equal numbers
        kinds = pd.factorize(np.array([type(cell).__name__ for cell in cells]))[0]
        codes = pd.factorize(codes * (kinds.max() + 1) + kinds)[0]
    # Codes count up in the order that cells first appear, which spares a sort.
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
    if fill_down and not (filled := np.array([cell_text(cell) != "" for cell in cells[firsts]])).all():
        above = np.maximum.accumulate(np.where(filled[codes], np.arange(len(codes)), 0))
        _, firsts, codes = np.unique(codes[above], return_index=True, return_inverse=True)
    return [table.rows[at] for at in firsts.tolist()], codes


def parsed(table: Table, index: int, parse: Callable[[Row], T], *, fill_down: bool = False) -> NDArray[Any]:
    rows, codes = distinct(table, index, fill_down=fill_down)
    values = [parse(row) for row in rows]
    return np.array(values, object if isinstance(values[0], str) else None)[codes]


def with_text(row: Row, index: int, text: str) -> Row:
    """A copy of a row with another text in one cell."""
    cells = row.cells + [""] * (index + 1 - len(row.cells))
    cells[index] = text
    return Row(row.table, row.line, cells)


def numbers(table: Table, index: int, *, percent: bool) -> NDArray[np.float64]:
    """NaN where a value is missing."""
    rows, codes = distinct(table, index)
    cells = [row.cell(index) for row in rows]
    # 1.234 is no thousand in a rating, or beside a number like 0.5.
    points = percent or any(
        _is_plain(cell, False) and "." in str(cell) for cell in cells if isinstance(cell, str)
    )

    def read(row: Row, cell: Cell) -> float | None:
        if _is_plain(cell, points):
            return float(cell)
        return row.percent(index) if percent else row.number(index)

    values = np.array([read(row, cell) for row, cell in zip(rows, cells, strict=True)], float)
    if (wrong := (values < 0) | (values > (100 if percent else 1e12))).any():
        cause = "is not a rating from 0 to 100" if percent else "is not a number of viewers"
        raise rows[int(wrong.argmax())].error(index, cause)
    return values[codes]


def _is_plain(cell: Cell, points: bool) -> bool:
    if not isinstance(cell, str):
        return type(cell) is float
    return bool(_PLAIN.fullmatch(cell)) and (points or not _MAYBE_GROUPED.fullmatch(cell))
