"""What a planning plugin is asked, and what it answers. The host shows it as text, a workbook or a page."""

import datetime as dt
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from traffic_opt.base.clock import Ticks
from traffic_opt.model import Deal, name_key
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.telecasts import SaleableBreak, Telecast

if TYPE_CHECKING:
    import pandas as pd

Figure = str | int | float | None


@dataclass(frozen=True)
class Holding:
    """Inventory that a plan takes: so many units of one length, in one show and week."""

    client: str
    category: str
    show: str
    week: dt.date
    """Its Monday."""
    seconds: int
    units: int
    dollars: float
    """For all the units."""
    first_day: int = 0
    last_day: int = 6
    """The weekdays between which they air. Monday is 0. The host narrows a booking's to its deal's flight."""
    weekdays: tuple[int, ...] = ()
    hours: tuple[Ticks, Ticks] | None = None
    """When the show airs, as far as that is known. Its spots are spread over these days."""


@dataclass(frozen=True)
class Limit:
    """The most that all bookings together may take of one show in one week.

    It counts everyone's seconds. With a category or clients it counts their commercials instead, of which a
    break holds one.
    """

    show: str
    week: dt.date
    by_day: Sequence[float]
    """Seven amounts, from Monday."""
    category: str = ""
    clients: Sequence[str] = ()

    @property
    def is_of_time(self) -> bool:
        """Whether it limits airtime, and not the spots of a category or of some clients."""
        return not (self.category or self.clients)

    def _amount(self, held: Holding) -> int:
        if self.is_of_time:
            return held.units * held.seconds
        in_category = bool(self.category) and name_key(held.category) == name_key(self.category)
        return held.units if in_category or name_key(held.client) in map(name_key, self.clients) else 0

    def taken(self, held: Iterable[Holding], days: range) -> int:
        """By those of this show and week's holdings that must air within the days."""
        return sum(self._amount(one) for one in held if one.first_day in days and one.last_day in days)

    def allowed(self, days: range) -> float:
        """How much it allows over these days together."""
        return round(sum(self.by_day[days.start : days.stop]), 6)

    def left(self, held: Sequence[Holding], days: range) -> float:
        """For a newcomer on those days: every run of days around them must still hold what is tied to it."""
        runs = (range(first, stop) for first in range(days.start + 1) for stop in range(days.stop, 8))
        return max(min(self.allowed(run) - self.taken(held, run) for run in runs), 0.0)


@dataclass(frozen=True)
class Offer:
    """A plan that can be booked: the deal that it becomes, and the inventory that it takes."""

    deal: Deal
    holdings: Sequence[Holding]


class SiteRecords(Protocol):
    """What the site knows of the job's channel, so that a planner need not type it."""

    @property
    def first_saleable_date(self) -> dt.date | None:
        """None if the site has seen no log."""

    @property
    def logged_shows(self) -> Collection[str]:
        """The `name_key` of each program of the latest logs, even if a chosen grid drops it."""

    @property
    def spot_share(self) -> float | None:
        """How much of their quarter hours' audience the commercials kept lately, if enough are posted."""

    @property
    def open_plans(self) -> Sequence[tuple[int, Offer]]:
        """For a snapshot: the offers that are kept and not booked, each with the number of its plan."""

    def ratings(self) -> Ratings | None:
        """In impressions, or in percent if no universe is known."""

    def telecasts(self, first: dt.date, last: dt.date) -> Sequence[Telecast]:
        """From each day's log, or else the chosen grid, or else what that weekday last had."""

    def breaks(self, first: dt.date, last: dt.date) -> Sequence[SaleableBreak]:
        """The saleable breaks from the first date to the last."""


@dataclass(frozen=True)
class PlanningJob:
    """What the hook `run_planning` is asked to do."""

    kind: str
    """`plan`, `snapshot` or `grid`; or one of these and `-template`, for example files to fill in."""
    folder: Path
    """Where the planner's tables are. A plugin reads them and writes nothing."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The command's flags, such as `time_limit` and `seed`."""
    booked: Sequence[Holding] = ()
    """What the site's booked plans have taken already."""
    forecast: "Callable[[pd.DataFrame], pd.DataFrame] | None" = None
    """The site's forecaster in impressions, if it has ratings. It is asked as `forecast_ratings` is.
    A blank `program` stands for whatever is scheduled then."""
    progress: Callable[[float, str], None] = lambda share, doing: None
    """Tells whoever waits how much is done, from 0 to 1, and what is being done. It is cheap to call."""
    records: SiteRecords | None = None
    """The site's ratings, schedule, unsold time and open plans. None away from a site."""


@dataclass(frozen=True)
class PlanningTable:
    """A table of a planning result, as staff will see it."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Figure]]
    heat: Sequence[Sequence[float | None]] | None = None
    """For each cell, a shade from 0 (cold) to 1 (hot)."""
    note: str = ""


@dataclass(frozen=True)
class PlanningResult:
    """What `run_planning` answers, for the host to show and store."""

    title: str
    lines: Sequence[str] = ()
    """The answer in a few sentences."""
    figures: Mapping[str, Any] = field(default_factory=dict)
    """What `--json` prints."""
    tables: Sequence[PlanningTable] = ()
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Further files by plain name, such as a picture or a template."""
    offers: Sequence[Offer] = ()
    """They are booked all together or not at all, so they must fit the inventory together."""
    inputs: Sequence[str] = ()
    """The names of the folder's files that were read. A site keeps them, so that the job can be revised."""
    options: Mapping[str, Sequence[Offer]] = field(default_factory=dict)
    """By name, what can be booked in place of `offers`, such as a smaller plan."""
    limits: Sequence[Limit] = ()
    """The offers can be booked for as long as they keep these. In a show and week that has no limit of time,
    any later booking is in their way."""
    sells_avails: bool = False
    """Its inventory came from `records.breaks`. Booking then looks at the logs again, beside any limits."""
