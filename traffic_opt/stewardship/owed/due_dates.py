"""Which day's log is offered each unplaced spot of a line.

A spot is due on one day at a time, so the proposals of a whole week can wait together and share no spot.
"""

import datetime as dt
from collections import Counter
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
        self._first_choices: list[dt.date] = []

    def _legal(self, first: dt.date, last: dt.date) -> Iterable[dt.date]:
        return (
            date
            for date in dates_between(first, last)
            if _is_ordered_for(self.kept.line.spot, date)
            and self.calendar.may_air(self.channel, self.shows, date)
        )

    @cached_property
    def own(self) -> list[dt.date]:
        """The days that its spots are spread over."""
        line, opens = self.kept.line, self.kept.opens
        if line.loss or self.calendar.has_aired(self.channel, line.until):
            return []
        # With no legal day, its show may yet move to one that has no log, as when another grid is chosen.
        unseen = (
            day
            for day in dates_between(opens, line.last_date)
            if (self.channel, day) not in self.calendar.programs
        )
        return list(self._legal(opens, line.last_date)) or [
            day for day in unseen if _is_ordered_for(line.spot, day)
        ]

    def spread(self, held: Counter[tuple[str, frozenset[str], dt.date]]) -> None:
        """Evenly, but for the days whose logs are too full. `held` is the time that other lines have."""
        line, phase, days = self.kept.line, self.kept.id * GOLDEN_RATIO % 1, self.own
        even = [
            days[int((spot + phase) * len(days) / line.units)] for spot in range(line.units if days else 0)
        ]
        room, spots, length = dict.fromkeys(days, line.units), Counter(even), max(line.spot.length, 1)
        for day in days:
            if free := self.calendar.free_time(self.channel, self.shows, day):
                left = sum(time for time in free if time >= length) - held[self.channel, self.shows, day]
                room[day] = min(sum(time >= length for time in free), left // length)
        for at, day in enumerate(even):
            if spots[day] > room[day] and (others := [other for other in days if spots[other] < room[other]]):
                even[at] = min((spots[other], abs(other - day), other) for other in others)[2]
                spots.update({day: -1, even[at]: 1})
        held.update({(self.channel, self.shows, day): count * length for day, count in spots.items()})
        self._first_choices = even

    def dated(self, spot: LineSpot) -> LineSpot:
        if spot.state not in ("unplaced", "lapsed"):
            return spot
        due = self._due(spot)
        return replace(spot, due=due, state="unplaced" if due else "lapsed")

    def _due(self, spot: LineSpot) -> dt.date | None:
        if self.calendar.has_aired(self.channel, self.kept.line.until):
            return None
        if self.kept.line.spot.late_order:
            return None  # if its own day is run again, that day's proposal still has it
        line, chosen = self.kept.line, self._first_choices[spot.number - 1] if self._first_choices else None
        lost = max((one.date for one in spot.placements if not one.stands), default=None)
        if chosen and not lost and self.calendar.is_open(self.channel, chosen):
            return chosen
        if self.kept.opens > line.last_date:
            return None  # its days were over when it was made, and nothing says what aired on them
        first = left + ONE_DAY if (left := lost or chosen) else self.kept.opens
        later = (date for date in self._legal(first, line.until) if self.calendar.is_open(self.channel, date))
        if (soonest := next(later, None)) is None or (self.channel, soonest) in self.calendar.programs:
            return soonest
        # A day with no log may be one that the site is never sent, and must not hold the spot up.
        return next((date for date in later if (self.channel, date) in self.calendar.programs), soonest)


def _with_extras_standing_in(kept: KeptLine) -> KeptLine:
    """A line that has had a spot too many does not need another for one that it then loses."""
    waiting = [spot.number for spot in kept.spots if spot.state == "unplaced"][: sum(kept.extra.values())]
    if not waiting:
        return kept
    note = "The logs had an extra spot, which stands for it."
    spots = (
        replace(one, state="rebooked", note=note) if one.number in waiting else one for one in kept.spots
    )
    return replace(kept, spots=tuple(spots))


def with_due_dates(lines: Iterable[KeptLine], calendar: Calendar) -> list[KeptLine]:
    """A spot with no day left has lapsed. One whose channel is in doubt stays unplaced, with no date."""
    found = {kept.id: _with_extras_standing_in(kept) for kept in lines}
    channels = ((kept, calendar.channels_for(kept.line)) for kept in found.values() if not kept.cancelled)
    placeable = [_Days(kept, on[0], calendar) for kept, on in channels if len(on) == 1]
    held: Counter[tuple[str, frozenset[str], dt.date]] = Counter()
    for days in sorted(placeable, key=lambda days: (len(days.own), days.kept.id)):  # the least choice first
        days.spread(held)
        if days.kept.count("unplaced", "lapsed"):
            found[days.kept.id] = replace(days.kept, spots=tuple(map(days.dated, days.kept.spots)))
    return list(found.values())
