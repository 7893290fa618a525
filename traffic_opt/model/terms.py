"""What contracts and policy ask of a log."""

import calendar
import datetime as dt

from pydantic import Field

from traffic_opt.base.clock import DAY, Ticks, format_clock
from traffic_opt.model.basics import Amount, Frozen, LinkKind, NameField


class Window(Frozen):
    """When a spot may air (or, if `excluded`, may not): its break starts in [start, end) on the clock."""

    start: Ticks = 0
    end: Ticks = DAY
    daily: bool = True
    """The times repeat each day, and may cross midnight. If not, they count from the log's first day."""
    weekdays: frozenset[int] = frozenset(range(7))
    """Of the broadcast day; Monday is 0."""
    first_date: dt.date | None = None
    last_date: dt.date | None = None
    excluded: bool = False

    @property
    def in_words(self) -> str:
        """The window as staff read it, with its times, weekdays and dates."""
        words = ["not"] if self.excluded else []
        if not self.daily or self.end - self.start < DAY:
            words.append(f"{format_clock(self.start)[:-3]}-{format_clock(self.end)[:-3]}")
        if len(self.weekdays) < 7:
            words.append("/".join(calendar.day_abbr[day] for day in sorted(self.weekdays)) or "on no day")
        if self.first_date:
            words.append(f"from {self.first_date}")
        if self.last_date:
            words.append(f"until {self.last_date}")
        return " ".join(words) or "any time"

    def covers(self, clock: Ticks, date: dt.date) -> bool:
        """Whether this clock time and broadcast date are inside it, whether or not it is `excluded`."""
        if self.daily:
            inside = self.end - self.start >= DAY or (clock - self.start) % DAY < (
                (self.end - self.start) % DAY or DAY
            )
        else:
            inside = self.start <= clock < self.end
        in_flight = (self.first_date or date) <= date <= (self.last_date or date)
        return inside and in_flight and date.weekday() in self.weekdays


class Link(Frozen):
    """Two spots that air as a pair."""

    kind: LinkKind
    first: str
    second: str


class Separation(Frozen):
    """Time between the breaks of two advertisers, brands or categories; one name twice for its own spots."""

    by: NameField
    between: tuple[str, str]
    minutes: float = Field(ge=0, le=1e6)


class Policy(Frozen):
    """Figures that a log brings with it. Where one is given, it takes the place of the site's."""

    max_moved_share: float | None = Field(None, ge=0, le=1)
    category_limit: int | None = Field(None, ge=1)
    brand_penalty: Amount | None = None
    advertiser_penalty: Amount | None = None
    uniformity_penalty: Amount | None = None
    hourly_tolerance: Amount | None = None
