"""Where a day's spots stood when it was first exported.

A traffic system that imports an approved log exports it again with our moves in it. Savings are measured
against the first export, or approving the second would set them back to nothing.
"""

import json
from collections import Counter, defaultdict

from traffic_opt.model import Log
from traffic_opt.stewardship.lift import Placing, demo_of, placings


def remember(original: Log) -> str:
    places = [(one.spot.id, one.spot.deal, one.spot.length, one.clock) for one in placings(original)]
    waiting = [
        (s.id, s.deal, s.length, None) for name in original.bin if (s := original.spot_by_id.get(name))
    ]
    return json.dumps([*places, *waiting])


def same_places(one: Log, other: Log) -> bool:
    """Whether each deal has the same airtime in both, however the spots are numbered."""
    first, second = (
        Counter((placed.spot.deal, placed.spot.length, placed.clock) for placed in placings(log))
        for log in (one, other)
    )
    return first == second


def _forecast_at(log: Log, demo: str, clock: int, length: int) -> float | None:
    """By the later export's forecast, so that both sides of a comparison have the same one."""
    for brk in reversed(log.breaks):
        if (offset := clock - log.day.clock(brk.start)) >= 0:
            earlier = [one for one in placings(log, [brk]) if one.clock < clock]
            viewers = brk.audience.get(demo)
            return viewers and viewers * brk.audience_factor(demo, len(earlier) + 1, offset, length)
    return None


def as_first_exported(original: Log, remembered: str) -> list[Placing]:
    """The spots of a later export, each where it first stood. One ordered since stays where it is.

    Some formats number spots by their rows, so one whose id is gone takes any place of its deal and length.
    """
    places: dict[tuple[str | None, int], dict[str, int | None]] = defaultdict(dict)
    for name, deal, length, clock in json.loads(remembered):
        places[deal, length][name] = clock
    placed = {one.spot.id: one for one in placings(original)}
    known_first = sorted(original.spots, key=lambda spot: spot.id not in places[spot.deal, spot.length])
    found = []
    for spot in known_first:
        left, now = places[spot.deal, spot.length], placed.get(spot.id)
        clock = left.pop(spot.id if spot.id in left else next(iter(left))) if left else now and now.clock
        if now and clock == now.clock:
            found.append(now)
        elif clock is not None:
            demo = demo_of(spot, original)
            found.append(Placing(spot, demo, clock, _forecast_at(original, demo, clock, spot.length)))
    return found
