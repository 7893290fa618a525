"""A real listing on the grid's slots. Each slot goes to the program that fills most of it."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from traffic_opt.api import InputError
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, Catalogue
from traffic_opt_plugins.program_grid.model import Slot, Week
from traffic_opt_plugins.program_grid.xmltv import Programme

SLACK_MINUTES = 5
"""Listings start a show at 21:01, and mean 21:00."""
LONGEST_GUESS = dt.timedelta(hours=6)
"""For a program with no stop, since the listing may have a hole."""
Moment = int
"""Minutes by the wall clock, from the start of the calendar."""


class Listed(NamedTuple):
    programme: Programme
    start: Slot
    minutes: int
    off_slot: bool
    overhangs: bool
    """Part of it is outside the week's hours, or in another broadcast day."""


@dataclass(frozen=True)
class ListedWeek:
    first: dt.date
    airings: Sequence[Listed]
    short: Sequence[Programme]
    """In the hours, but not the most of any slot."""
    has_other_days: bool


def _moment(wall: dt.datetime) -> Moment:
    return wall.toordinal() * DAY_MINUTES + wall.hour * 60 + wall.minute + (wall.second >= 30)


def spans(programmes: Sequence[Programme], catalogue: Catalogue, otherwise: int) -> list[range]:
    """With no stop, a program runs to the next one, but no longer than the shows table says."""
    found = []
    for programme, following in zip(programmes, [*programmes[1:], None], strict=True):
        stops = [min(following.start, programme.start + LONGEST_GUESS)] if following else []
        show = next(filter(None, map(catalogue.find, programme.titles)), None)
        if show and show.minutes:
            stops.append(programme.start + dt.timedelta(minutes=show.minutes))
        stop = programme.stop or min(stops, default=programme.start + dt.timedelta(minutes=otherwise))
        start = _moment(programme.start)
        found.append(range(start, min(_moment(stop), start + DAY_MINUTES)))
    return found


def _shares(times: Sequence[range], step: int) -> dict[Moment, Counter[int]]:
    """For each slot of the calendar, the minutes that each program has of it."""
    shares: dict[Moment, Counter[int]] = defaultdict(Counter)
    for number, span in enumerate(times):
        for slot in range(span.start - span.start % step, span.stop, step) if span else ():
            shares[slot][number] = min(span.stop, slot + step) - max(span.start, slot)
    return shares


def _dated(week: Week, first: dt.date) -> dict[Slot, Moment]:
    return {
        slot: (first.toordinal() + (slot.day - first.weekday()) % 7) * DAY_MINUTES + slot.minute
        for slot in week.slots
    }


def _fullest_week(week: Week, owners: Mapping[Moment, int]) -> dt.date:
    """The earliest of the fullest runs of seven days, since a listing often starts in the middle of one."""
    days = {moment // DAY_MINUTES - back for moment in owners for back in (0, 1)}
    firsts = [date for date in map(dt.date.fromordinal, sorted(days)) if _is_on(week, date, owners)]
    return max(
        firsts,
        key=lambda first: sum(at in owners for at in _dated(week, first).values()),
        default=dt.date.min,
    )


def _is_on(week: Week, date: dt.date, owners: Mapping[Moment, int]) -> bool:
    midnight = date.toordinal() * DAY_MINUTES
    return any(midnight + slot.minute in owners for slot in week.slots if slot.day == date.weekday())


def _runs(dated: Mapping[Slot, Moment], owners: Mapping[Moment, int], step: int) -> Iterator[list[Slot]]:
    """The slots of each airing. A gap in the hours, or a new broadcast day, ends one."""
    taken = [slot for slot, moment in dated.items() if moment in owners]
    for _, run in groupby(
        enumerate(taken), lambda pair: (owners[dated[pair[1]]], pair[1].after(-step * pair[0]))
    ):
        yield [slot for _, slot in run]


def on_slots(
    file: Path, programmes: Sequence[Programme], week: Week, catalogue: Catalogue, monday: dt.date | None
) -> ListedWeek:
    step = week.slot_minutes
    times = spans(programmes, catalogue, step)
    shares = _shares(times, step)
    # A tie goes to the earlier program, which also leaves out the hour that repeats when the clocks go back.
    owners = {at: share.most_common(1)[0][0] for at, share in shares.items() if 2 * share.total() >= step}
    first = monday or _fullest_week(week, owners)
    dated, airings = _dated(week, first), []
    for run in _runs(dated, owners, step):
        begins, ends = dated[run[0]], dated[run[-1]] + step
        number = owners[begins]
        overhangs = number in (owners.get(begins - step), owners.get(ends))
        off_slot = abs(times[number].start - begins) > SLACK_MINUTES and not overhangs
        airings.append(Listed(programmes[number], run[0], ends - begins, off_slot, overhangs))
    if not airings:
        cause = "no program is on in the week's hours. See the settings `week of` and `time zone`."
        raise InputError(file, None, cause)
    within = {number for moment in dated.values() for number in shares.get(moment, ())}
    short = [programmes[number] for number in sorted(within - set(owners.values()))]
    other_days = any(
        _is_on(week, dt.date.fromordinal(day), owners)
        for day in {moment // DAY_MINUTES for moment in owners}
        if not 0 <= day - first.toordinal() < 7
    )
    return ListedWeek(first, airings, short, other_days)
