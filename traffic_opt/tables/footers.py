"""Rows under a table that are no part of it: sums, and the notes that reports end with."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

from traffic_opt.model import name_key
from traffic_opt.tables.grid import Cell
from traffic_opt.tables.values import parse_number, parse_text

_FENCE = re.compile(r"(?:```|~~~)\w*")
_TOTAL = re.compile(r"(?:(?:grand |sub-? ?)?totals?|sum):?")
_NOTE = re.compile(
    r"(?:notes?|sources?) ?:|[*#] |©|(?:generated|printed|exported|created):? (?:on |by |at |from |\d)"
    r"|page \d+(?: of \d+)?$|end of (?:report|file|data)$|\(?\d+ (?:rows?|records?)\b|confidential$"
)


def is_fence(cells: Sequence[Cell]) -> bool:
    """The line round a table that was copied from a chat or a wiki."""
    first = cells[0]
    return isinstance(first, str) and bool(_FENCE.fullmatch(first.strip())) and not any(cells[1:])


def is_total(cells: Sequence[Cell]) -> bool:
    label, *sums = (name_key(parse_text(cell)) for cell in cells)
    return bool(_TOTAL.fullmatch(label)) and not any(map(str.isalpha, "".join(sums)))


def adds_up(cells: Sequence[Cell], above: Sequence[Sequence[Cell]]) -> bool:
    """Whether any figure is the sum of two or more in its column."""
    for index, cell in enumerate(cells):
        column = [row[index] for row in above if index < len(row) and parse_text(row[index])]
        for mark in ".," if len(column) > 1 else "":
            with suppress(ValueError):
                total = parse_number(cell, mark)
                if total and math.isclose(total, sum(parse_number(one, mark) for one in column)):
                    return True
    return False


def is_note(cells: Sequence[Cell], cut_short: bool) -> bool:
    """`cut_short` is a line of text with fewer cells than the header: its commas are the note's own."""
    first, *rest = (name_key(parse_text(cell)) for cell in cells)
    return bool(_NOTE.match(first)) and (cut_short or not any(rest))
