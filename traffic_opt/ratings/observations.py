"""Ratings as a tidy table."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("station", "market", "stream", "date", "start", "end", "program", "demo", "value")


@dataclass(frozen=True, eq=False)
class Ratings:
    """One row for each observation, with the `COLUMNS`.

    `date` is the broadcast date (datetime64). `start` and `end` are ticks on the broadcast clock, with hours
    past 24. Labels that a file does not give are empty text. A `value` that is missing is NaN, never zero.
    """

    table: "pd.DataFrame"
    unit: Literal["rating", "impressions"]
    """Percent of the demo's universe, or viewers."""
