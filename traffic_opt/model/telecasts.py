"""What airs when, and the time that is left in it, as a planning plugin is told."""

import datetime as dt
import re
from typing import Literal, NamedTuple

from traffic_opt.base.clock import Ticks

ScheduleSource = Literal["ratings", "logs", "chosen grid"]
_EPISODE = re.compile(r"\([^)]*\)|\[[^]]*]|#\s*\d+")


def series_title(title: str) -> str:
    """A title without marks such as `(R)` and `#12`."""
    return " ".join(_EPISODE.sub(" ", title).split()) or title


class Telecast(NamedTuple):
    """A show in whole quarter hours of the broadcast clock."""

    date: dt.date
    start: Ticks
    end: Ticks
    show: str
    source: ScheduleSource


class SaleableBreak(NamedTuple):
    """A break of a day that can still be sold, after all that is booked or owed has taken its time."""

    date: dt.date
    clock: Ticks
    show: str
    seconds: int
    categories: frozenset[str]
    advertisers: frozenset[str]
    """Like the categories, they are those of its spots, under their `name_key`."""
    estimated: bool
    """Its day has no log yet."""
