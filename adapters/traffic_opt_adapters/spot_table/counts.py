"""A post log's column that says how many spots a row stands for."""

from collections.abc import Sequence

from traffic_opt.api import SECOND
from traffic_opt.tables import Row, Table, cell_text
from traffic_opt_adapters.spot_table.cells import length_in
from traffic_opt_adapters.spot_table.columns import Warn
from traffic_opt_adapters.spot_table.headings import heading_key
from traffic_opt_adapters.spot_table.left_out import listed_rows

_OF_SPOTS = (
    "spots", "spot count", "# spots", "# of spots", "no of spots", "number of spots", "num spots",
    "total spots", "spots aired", "aired spots", "airings",
)  # fmt: skip
_SURE_KEYS = frozenset(map(heading_key, _OF_SPOTS))
# These may count something else, so their 0 is only named.
_LOOSE_KEYS = frozenset(map(heading_key, ("count", "qty", "quantity", "units", "unit count")))


def _count(row: Row, index: int) -> float:
    """A cell that holds no number leaves the row one spot."""
    try:
        return float(cell_text(row.cell(index)).replace(",", "."))
    except ValueError:
        return 1


def _is_its_length(row: Row, units: float) -> bool:
    return units * 30 * SECOND == length_in(row, "length", exact=False)


def rows_counted_as_none(spots: Sequence[Row], table: Table, warn: Warn) -> set[int]:
    """The lines of `spots` that a count takes back. A row has one time, so a higher count is only named."""
    lines: set[int] = set()
    for index, heading in table.others.items():
        key = heading_key(heading)
        if index in table.columns.values() or key not in _SURE_KEYS | _LOOSE_KEYS:
            continue
        odd = [row for row in spots if _count(row, index) != 1]
        if key in _LOOSE_KEYS:
            odd = [row for row in odd if not _is_its_length(row, _count(row, index))]
        elif none := [row for row in odd if _count(row, index) <= 0]:
            lines.update(row.line for row in none)
            warn(
                f"{heading!r} is 0 or less in {listed_rows(none)}, which counts as missed",
                "If the column is no count of airings, give it another heading and post again.",
            )
        if once := [row for row in odd if row.line not in lines]:
            warn(
                f"{heading!r} is not 1 in {listed_rows(once)}, but a row counts as one spot",
                "If the column is a count of airings, give each airing a row with its time, and post again.",
            )
    return lines
