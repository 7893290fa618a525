"""A kept grid's figures as the weeks that it would air."""

import datetime as dt
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from traffic_opt.base.clock import DAY, HOUR, MINUTE, Ticks, parse_clock
from traffic_opt.forecasting.chosen_grid import ChosenGrid, GridAiring

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_OTHER_LENGTH = re.compile(r" \(\d+ min\)$")
Listed = Sequence[Mapping[str, Any]]


def _airings(listed: Listed, day_start: Ticks) -> Iterator[GridAiring]:
    """A day's airings are listed in order, so a start before the last one's is past midnight."""
    for day, found in groupby(listed, lambda one: _DAYS.index(one["day"])):
        airings: list[GridAiring] = []
        for one in found:
            start = parse_clock(one["start"])
            start += DAY * bool(airings and start < airings[-1].start)
            show = _OTHER_LENGTH.sub("", one["show"])
            airings.append(GridAiring(day, start, start + one["minutes"] * MINUTE, show))
        shift = DAY * (airings[-1].end <= day_start)  # it has only the small hours, which end the day
        yield from (one._replace(start=one.start + shift, end=one.end + shift) for one in airings)


def _hours(figures: Mapping[str, Any], day_start: Ticks) -> list[GridAiring]:
    """All that the grid fills or leaves empty, with no show. What aired there before has lost its place."""
    filled = list(_airings(figures["best_grid"], day_start))
    slots = [slot.split() for slot in figures.get("empty_slots", ())]
    edges = [*(parse_clock(start) for _, start in slots), *(edge for one in filled for edge in one[1:3])]
    minutes = math.gcd(HOUR, *edges) // MINUTE
    empty = ({"show": "", "day": day, "start": start, "minutes": minutes} for day, start in slots)
    return [
        *(one._replace(show="") for one in filled),
        *(one for slot in empty for one in _airings([slot], day_start)),
    ]


def chosen_grid(number: int, first_date: dt.date, figures: Mapping[str, Any], day_start: Ticks) -> ChosenGrid:
    hours = _hours(figures, day_start)

    def airings(listed: Listed) -> list[GridAiring]:
        return [*_airings(listed, day_start), *hours]

    weeks = figures.get("season", ())
    season = {
        dt.date.fromisoformat(week["week"]): [
            *(special for one in week["specials"] for special in _airings([one], day_start)),
            *airings(week["grid"]),
        ]
        for week in weeks
    }
    regular = [week["grid"] for week in weeks if not week["specials"]] or [figures["best_grid"]]
    return ChosenGrid(number, first_date, airings(figures["best_grid"]), season, airings(regular[-1]))
