"""A ratings table's header: one row, or up to three, below any titles."""

from dataclasses import dataclass
from itertools import accumulate

from traffic_opt.tables import Cell, Sheet, cell_text
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import HEADINGS, key, metric_in

_TITLE_ROWS = 100
_EXTRA_ROWS = 2


@dataclass(frozen=True)
class Header:
    first: int
    last: int
    """Indexes in the sheet's rows."""
    labels: dict[str, int]
    """The column of the date, the start, the station and so on."""
    stacks: list[list[str]]
    """Each column's headings, from the top."""
    titles: list[str]

    @property
    def headings(self) -> list[str]:
        return [" / ".join(stack) for stack in self.stacks]


def find_header(sheet: Sheet, layout: Layout) -> Header | None:
    mapped = {role: key(text) for role, text in layout.columns.model_dump(exclude_none=True).items()}
    for at, row in enumerate(sheet.rows[: _TITLE_ROWS + 1]):
        keys = [key(cell) for cell in row]
        if set(mapped.values()) <= set(keys) and (labels := _labels(keys, mapped)):
            for role, index in labels.items():
                if keys.count(keys[index]) > 1 and role != "program":
                    raise sheet.error(sheet.lines[at], f"two columns are headed {cell_text(row[index])!r}")
            return _header(sheet, at, labels)
    return None


def _labels(keys: list[str], mapped: dict[str, str]) -> dict[str, int]:
    labels = {role: keys.index(name) for role, name in mapped.items() if role in HEADINGS}
    taken = set(mapped.values())
    for role, names in HEADINGS.items():
        name = next((name for name in map(key, names) if name in keys and name not in taken), None)
        if role not in labels and name:
            labels[role] = keys.index(name)
            taken.add(name)
    if "date" not in labels and "start" in labels and keys[labels["start"]] in ("datetime", "timestamp"):
        labels["date"] = labels["start"]
    return labels if {"date", "start"} <= set(labels) else {}


def _header(sheet: Sheet, at: int, labels: dict[str, int]) -> Header:
    rows, first, last = sheet.rows, at, at
    while last - at < _EXTRA_ROWS and last + 1 < len(rows) and _is_lower_tier(rows[last + 1], labels):
        last += 1
    while first and last - first < _EXTRA_ROWS and _is_upper_tier(sheet, first - 1, labels):
        first -= 1
    width = max(map(len, rows[first : last + 1]))
    tiers = [[*map(cell_text, row), *[""] * (width - len(row))] for row in rows[first : last + 1]]
    own = tiers[at - first]
    # An upper heading is written once, over the first of its columns.
    edge = min(max(labels["date"], labels["start"]) + 1, width)
    spread = [_across(tier, edge, set(labels.values())) for tier in tiers[:-1]]
    stacks = [
        [own[index]]
        if index in labels.values()
        else [tier[index] for tier in (*spread, tiers[-1]) if tier[index]]
        for index in range(width)
    ]
    for index in range(width):
        if not any(tier[index] for tier in tiers):
            stacks[index] = []
    titles = [" ".join(filter(None, map(cell_text, row))) for row in rows[:first]]
    return Header(first, last, labels, stacks, titles)


def _across(tier: list[str], edge: int, labels: set[int]) -> list[str]:
    kept = ["" if index < edge or index in labels else text for index, text in enumerate(tier)]
    return list(accumulate(kept, lambda left, text: text or left, initial=""))[1:]


def _filled(row: list[Cell]) -> set[int]:
    return {index for index, cell in enumerate(row) if cell_text(cell)}


def _is_lower_tier(row: list[Cell], labels: dict[str, int]) -> bool:
    words = any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in row[1:])
    return words and not _filled(row) & set(labels.values())


def _is_upper_tier(sheet: Sheet, at: int, labels: dict[str, int]) -> bool:
    """A title starts at the left. A tier lies over the values, with at most a caption beside it."""
    row = sheet.rows[at]
    filled = _filled(row)
    apart = sheet.lines[at + 1] - sheet.lines[at] > 1 + sum(str(cell).count("\n") for cell in row)
    if apart and len(filled) < 2:  # a centred title
        return False
    over_values = {index for index in filled - set(labels.values()) if index > labels["start"]}
    captions = {key(name) for names in HEADINGS.values() for name in names} | {"source", "metric", "metrics"}
    beside = all(
        key(row[index]) in captions or metric_in(str(row[index]))[0] for index in filled - over_values
    )
    return bool(over_values) and beside
