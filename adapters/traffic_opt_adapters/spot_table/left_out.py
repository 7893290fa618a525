"""Telling a table's items from its totals, captions and footnotes."""

import re
from collections.abc import Sequence

from traffic_opt.tables import Row, cell_text
from traffic_opt_adapters.spot_table.cells import starts_with_a_figure
from traffic_opt_adapters.spot_table.columns import Warn

_TOTAL = re.compile(r"(?i)(grand |sub-?)?totals?\b|.*\btotals? ?(:.*)?$")
_NAMES = ("id", "kind", "contract", "copy_code", "house_number", "advertiser", "title")


def is_dated(row: Row) -> bool:
    return any(starts_with_a_figure(row.cell(name)) for name in ("date", "day", "scheduled_date")) or bool(
        re.search(r"[a-z]{3}.* \d", cell_text(row.cell("date")), re.IGNORECASE)
    )


def is_labeled_total(row: Row) -> bool:
    label = next((text for cell in row.cells if (text := cell_text(cell))), "")
    return bool(_TOTAL.match(label)) and not is_dated(row)


def names_an_item(row: Row) -> bool:
    """A row of sums has figures only, and a caption has one cell."""
    filled = sum(bool(cell_text(cell)) for cell in row.cells)
    return filled > 1 and (is_dated(row) or any(cell_text(row.cell(name)) for name in _NAMES))


def is_an_event(row: Row) -> bool:
    """In a log, any row with a length needs a start unless it is a total, or a spot would go unseen."""
    if starts_with_a_figure(row.cell("start")):
        return True
    if not cell_text(row.cell("length")) or is_labeled_total(row):
        return False
    return names_an_item(row) or bool(cell_text(row.cell("start")))


def listed_rows(rows: Sequence[Row]) -> str:
    """Such as `rows 4, 9 and 2 more`."""
    numbers = ", ".join(str(row.line) for row in rows[:5])
    return f"row{'s' * (len(rows) > 1)} {numbers}{f' and {len(rows) - 5} more' * (len(rows) > 5)}"


def warn_of(rows: Sequence[Row], warn: Warn) -> None:
    if rows:
        message = f"no spot was found in {listed_rows(rows)}"
        warn(message, "If that is a total, a caption or a note, nothing is wrong.")
