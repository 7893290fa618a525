"""A ratings table's header: one row, or up to three, below any titles."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from traffic_opt.tables import Cell, Sheet, cell_text
from traffic_opt_adapters.ratings_table.date_texts import is_date, is_date_and_time
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import HEADINGS, NUMBER, key, label_key, metric_in

_TITLE_ROWS = 100
_EXTRA_ROWS = 2
_ROWS_TO_FIRST_TIME = 10
_HEADING_KEYS = {role: [key(name) for name in names] for role, names in HEADINGS.items()}
_CAPTIONS = {"source", "metric", "metrics", "daypart", "weekday"}.union(*_HEADING_KEYS.values())
_TIME = re.compile(
    r"\d\d?(?::\d\d){1,2}(?: ?[ap]m?)?|\d ?[ap]m?\b|^[012]\d[.h]?[0-5]\d(?: ?[-–~]|$)", re.IGNORECASE
)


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

    @cached_property
    def dates_across(self) -> bool:
        return "date" not in self.labels and any(is_date(text) for stack in self.stacks for text in stack)

    def column(self, *names: str) -> int | None:
        """The column that has the first of these headings."""
        keys = [label_key(stack[-1]) if stack else "" for stack in self.stacks]
        return next((keys.index(name) for name in map(key, names) if name in keys), None)


def find_header(sheet: Sheet, layout: Layout) -> Header | None:
    """The first row that heads a column of dates and a column of times."""
    for at, labels in _candidates(sheet, layout):
        if "start" not in labels or any(map(is_date, sheet.rows[at])):
            continue
        if key(sheet.rows[at][labels["start"]]) in ("datetime", "timestamp"):
            labels.setdefault("date", labels["start"])
        if "date" in labels and not _is_of_weekdays(sheet, at, labels["date"]):
            return _header(sheet, at, labels)
    return None


def find_header_by_times(sheet: Sheet, layout: Layout) -> Header | None:
    """The heading over a column of times, for a sheet whose dates are across it, in a title or in a name."""
    candidates = list(_candidates(sheet, layout))
    # A row of dates may head the times only if no row names them.
    for find_start in (_named_start, _start_beside_dates):
        for at, labels in candidates:
            start = find_start(sheet, at, labels)
            # Of stacked headings, the lowest is the column's own.
            lower = next((one for below, one in candidates if below == at + 1), {})
            if start is None or _named_start(sheet, at + 1, lower) is not None:
                continue
            labels = {role: index for role, index in labels.items() if index != start} | {"start": start}
            across = any(map(is_date, sheet.rows[at]))
            if "date" in labels and (across or _is_of_weekdays(sheet, at, labels["date"])):
                del labels["date"]
            if "date" not in labels and any(map(is_date_and_time, _below(sheet, at, start))):
                labels["date"] = start
            return _header(sheet, at, labels)
    return None


def _candidates(sheet: Sheet, layout: Layout) -> Iterator[tuple[int, dict[str, int]]]:
    """The rows that have all the layout's headings, with the labels that they head."""
    mapped = {role: label_key(text) for role, text in layout.columns.model_dump(exclude_none=True).items()}
    for at, row in enumerate(sheet.rows[: _TITLE_ROWS + 1]):
        keys = [label_key(cell) if isinstance(cell, str) or mapped else "" for cell in row]
        if set(mapped.values()) <= set(keys):
            yield at, _labels(keys, mapped)


def _labels(keys: list[str], mapped: dict[str, str]) -> dict[str, int]:
    labels = {role: keys.index(name) for role, name in mapped.items() if role in HEADINGS}
    taken = set(mapped.values())
    for role, names in _HEADING_KEYS.items():
        name = next((name for name in names if name in keys and name not in taken), None)
        if role not in labels and name:
            labels[role] = keys.index(name)
            taken.add(name)
    return labels


def _below(sheet: Sheet, at: int, index: int) -> list[Cell]:
    return [row[index] for row in sheet.rows[at + 1 : at + 1 + _ROWS_TO_FIRST_TIME] if index < len(row)]


def _has_times(sheet: Sheet, at: int, index: int) -> bool:
    """Whether a column has times below this row, and none in it."""
    own = cell_text(sheet.rows[at][index])
    return not _TIME.search(own) and any(_TIME.search(cell_text(cell)) for cell in _below(sheet, at, index))


def _is_of_weekdays(sheet: Sheet, at: int, index: int) -> bool:
    """`Day` may head dates, or `Mon` and `M-F`."""
    texts = list(filter(None, map(cell_text, _below(sheet, at, index))))
    return key(sheet.rows[at][index]) == "day" and bool(texts) and not any(map(str.isdigit, texts[0]))


def _named_start(sheet: Sheet, at: int, labels: dict[str, int]) -> int | None:
    row = sheet.rows[at] if at < len(sheet.rows) else []
    dayparts = (index for index, cell in enumerate(row) if label_key(cell) == "daypart")
    start = labels.get("start", next(dayparts, None))
    # `Time:` beside `09:30` is a title.
    if start is None or any(_TIME.fullmatch(cell_text(cell)) for cell in row):
        return None
    return start if _has_times(sheet, at, start) else None


def _start_beside_dates(sheet: Sheet, at: int, labels: dict[str, int]) -> int | None:
    dates = [index for index, cell in enumerate(sheet.rows[at]) if is_date(cell)]
    # A lone date may be a title, unless nothing below is wider than it.
    widest = max(map(len, sheet.rows[at : at + 1 + _ROWS_TO_FIRST_TIME]))
    left = range(dates[0] if len(dates) > 1 or ("date" in labels and dates == [widest - 1]) else 0)
    return next((index for index in left if _has_times(sheet, at, index)), None)


def _header(sheet: Sheet, at: int, labels: dict[str, int]) -> Header:
    rows, first, last = sheet.rows, at, at
    keys = [label_key(cell) for cell in rows[at]]
    for role, index in labels.items():
        if keys[index] and keys.count(keys[index]) > 1 and role != "program":
            raise sheet.error(sheet.lines[at], f"two columns are headed {cell_text(rows[at][index])!r}")
    while last - at < _EXTRA_ROWS and last + 1 < len(rows) and _is_lower_tier(rows[last + 1], labels):
        last += 1
    while first and last - first < _EXTRA_ROWS and _is_upper_tier(sheet, first - 1, labels):
        first -= 1
    width = max(map(len, rows[first : last + 1]))
    tiers = [[*map(cell_text, row), *[""] * (width - len(row))] for row in rows[first : last + 1]]
    own = tiers[at - first]
    # An upper heading is written once, over the first of its columns.
    edge = min(max(labels.get("date", 0), labels["start"]) + 1, width)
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
    dates = "date" not in labels and sum(map(is_date, row)) > 1
    # A first row that lacks its date and time still has figures.
    figures = any(NUMBER.fullmatch(cell_text(cell)) for cell in row)
    return (words or dates) and not figures and not _filled(row) & set(labels.values())


def _is_upper_tier(sheet: Sheet, at: int, labels: dict[str, int]) -> bool:
    """A title starts at the left. A tier lies over the values, with at most a caption beside it."""
    row = sheet.rows[at]
    filled = _filled(row)
    apart = sheet.lines[at + 1] - sheet.lines[at] > 1 + sum(str(cell).count("\n") for cell in row)
    if apart and len(filled) < 2:  # a centred title
        return False
    over_values = {index for index in filled - set(labels.values()) if index > labels["start"]}
    beside = all(
        label_key(row[index]) in _CAPTIONS or metric_in(str(row[index]))[0] for index in filled - over_values
    )
    return bool(over_values) and beside
