"""Keeps each spot inside its contract's times, days and programs."""

import calendar
from collections.abc import Iterator

from traffic_opt.api import DAY, Constraint, Log, OnlyIn, Spot, Window, format_clock, hookimpl


def _describe_window(window: Window) -> str:
    words = ["not"] if window.excluded else []
    if not window.daily or window.end - window.start < DAY:
        words.append(f"{format_clock(window.start)[:-3]}-{format_clock(window.end)[:-3]}")
    if len(window.weekdays) < 7:
        words.append("/".join(calendar.day_abbr[day] for day in sorted(window.weekdays)) or "on no day")
    if window.first_date:
        words.append(f"from {window.first_date}")
    if window.last_date:
        words.append(f"until {window.last_date}")
    return " ".join(words) or "any time"


def _describe(spot: Spot) -> str:
    terms = [_describe_window(window) for window in spot.windows]
    if spot.programs:
        terms.append(f"in {' or '.join(spot.programs)}")
    if spot.barred_programs:
        terms.append(f"not in {' or '.join(spot.barred_programs)}")
    return f"Sold for {', '.join(terms)}"


def _not_over_the_edge(log: Log, spots: list[Spot]) -> Iterator[Constraint]:
    """A spot is billed by its own start, so it never moves into a break that runs past its window."""
    whole = log.breaks_open_to(spots[0], throughout=True)
    if whole != log.breaks_open_to(spots[0]):
        says = f"{_describe(spots[0])}, for the whole of any break that it moves to"
        for spot in spots:
            yield OnlyIn(says=says, spots=[spot.id], breaks=whole | {log.place_of[spot.id]})


@hookimpl
def constraints(log: Log) -> Iterator[Constraint]:
    alike: dict[object, list[Spot]] = {}
    for spot in log.spots:
        if any(terms := (spot.windows, spot.programs, spot.barred_programs)):
            alike.setdefault(terms, []).append(spot)
    for spots in alike.values():
        yield OnlyIn(
            says=_describe(spots[0]),
            remedy="Move the spot to a break that its order allows, or correct the order.",
            spots=[spot.id for spot in spots],
            breaks=log.breaks_open_to(spots[0]),
        )
        if log.timed:
            yield from _not_over_the_edge(log, spots)
