"""When and what each row of a table aired, as arrays."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from traffic_opt.api import MINUTE, name_key, series_title

Array = NDArray[Any]
QUARTER_HOUR = 15 * MINUTE
SLOTS = 96
LAG_DAYS = 7
"""How long ratings take to arrive, and so how far ahead a method is judged."""

_ARTICLES = {"the", "a", "an", "el", "la", "le", "les", "der", "die", "das"}


def show_name(title: str) -> str:
    """A title without its episode marks."""
    key = name_key(title)
    return " ".join(word for word in series_title(key).split() if word not in _ARTICLES) or key


@dataclass(frozen=True)
class Airings:
    """Rows of history or of targets."""

    day: Array
    """Days since a Monday."""
    slot: Array
    """The quarter hour of the clock that holds the row's middle."""
    show: Array

    @classmethod
    def of(cls, table: pd.DataFrame) -> Self:
        codes, titles = pd.factorize(table["program"])
        middle = (table["start"].to_numpy(np.int64) + table["end"].to_numpy(np.int64) - 1) // 2
        return cls(
            day=table["date"].to_numpy("datetime64[D]").astype(np.int64) + 3,
            slot=middle // QUARTER_HOUR % SLOTS,
            show=np.array([show_name(title) for title in titles], dtype=str)[codes],
        )

    def __len__(self) -> int:
        return len(self.day)

    def __getitem__(self, rows: Array | slice) -> "Airings":
        return Airings(self.day[rows], self.slot[rows], self.show[rows])

    def __add__(self, other: "Airings") -> "Airings":
        pairs = ((self.day, other.day), (self.slot, other.slot), (self.show, other.show))
        return Airings(*map(np.concatenate, pairs))

    def untitled(self) -> "Airings":
        return Airings(self.day, self.slot, np.full(len(self), ""))
