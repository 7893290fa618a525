"""Which day's log is offered each unplaced spot of a line.

A spot is due on one day at a time, so the proposals of a whole week can wait together and share no spot.
"""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from traffic_opt.base.clock import DAY
from traffic_opt.model import Spot, name_key
from traffic_opt.model.order_lines import KeptLine, LineSpot
from traffic_opt.stewardship.owed.calendar import Calendar, dates_between

GOLDEN_RATIO = 0.6180339887
"""Its multiples spread evenly, so that lines of one spot do not all fall on Monday."""
ONE_DAY = dt.timedelta(days=1)


def _is_ordered_for(spot: Spot, date: dt.date) -> bool:
    wanted = [one.covers(one.start, date) for one in spot.windows if not one.excluded]
    all_day = (one for one in spot.windows if one.excluded and one.end - one.start >= DAY)
    return any(wanted or [True]) and not any(one.covers(one.start, date) for one in all_day)


class _Days:
    def __init__(self, kept: KeptLine, channel: str, calendar: Calendar) -> None:
        self.kept, self.channel, self.calendar = kept, channel, calendar
        self.shows = frozenset(map(name_key, kept.line.spot.programs))

    def _legal(self, first: dt.date, last: dt.date) -> Iterable[dt.date]:
        return (
            date
            for date in dates_between(first, last)
            if _is_ordered_for(self.kept.line.spot, date)
            and self.calendar.may_air(self.channel, self.shows, date)
        )

    @cached_property
    def _own(self) -> list[dt.date]:
        return list(self._legal(self.kept.opens, self.kept.line.last_date))

    def _first_choice(self, number: int) -> dt.date | None:
        if self.kept.line.loss or not self._own:
            return None
        phase = self.kept.id * GOLDEN_RATIO % 1
        return self._own[int((number - 1 + phase) * len(self._own) / self.kept.line.units)]

    def due(self, spot: LineSpot) -> dt.date | None:
        line, chosen = self.kept.line, self._first_choice(spot.number)
        lost = max((one.date for one in spot.placements if not one.stands), default=None)
        if chosen and not lost and self.calendar.is_open(self.channel, chosen):
            return chosen
        if self.kept.opens > line.last_date:
            return None  # its days were over when it was made, and nothing says what aired on them
        first = left + ONE_DAY if (left := lost or chosen) else self.kept.opens
        later = [date for date in self._legal(first, line.until) if self.calendar.is_open(self.channel, date)]
        # A day with no log may be one that the site is never sent, and must not hold the spot up.
        seen = (date for date in later if (self.channel, date) in self.calendar.programs)
        return next(seen, later[0] if later else None)


def with_due_dates(kept: KeptLine, calendar: Calendar) -> KeptLine:
    """A spot with no day left has lapsed. One whose channel is in doubt stays unplaced, with no date."""
    channels = calendar.channels_for(kept.line)
    if len(channels) > 1 or not kept.count("unplaced", "lapsed"):
        return kept
    days = _Days(kept, channels[0], calendar)

    def dated(spot: LineSpot) -> LineSpot:
        if spot.state not in ("unplaced", "lapsed"):
            return spot
        due = days.due(spot)
        return replace(spot, due=due, state="unplaced" if due else "lapsed")

    return replace(kept, spots=tuple(map(dated, kept.spots)))
