"""What the writer asks of a CSV file or a workbook."""

from dataclasses import dataclass, field

from traffic_opt.tables import Cell


@dataclass
class NewRow:
    """A row made from the file's own. Rows are named by their lines, and columns by their indexes."""

    origin: int
    copied: dict[int, int] = field(default_factory=dict)
    """The line that a column's cell comes from instead."""
    values: dict[int, Cell] = field(default_factory=dict)
    later: dict[int, float] = field(default_factory=dict)
    """Days to add to a workbook's time, which so keeps its date and its format."""


Plan = dict[int, list[NewRow]]
"""The rows that take the place of a line. Other lines stay."""
