"""A rough, quick baseline for comparing partial orders that reach different points of a break."""

from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate

from traffic_opt.api import MINUTE
from traffic_opt_plugins.position_ordering.scoring import Scoring


def average_gain(scoring: Scoring) -> Callable[[int, int], float]:
    """What average spots would have gained, by the number of spots and the time that have aired."""
    brk, lead = scoring.brk, scoring.brk.start % MINUTE
    dollars: dict[str, float] = defaultdict(float)
    for worths in scoring.worth.values():
        for demo, amount in worths:
            dollars[demo] += amount
    per_tick = [0.0] * ((lead + scoring.total_length) // MINUTE + 1)
    per_spot = [0.0] * scoring.spot_count
    for demo, amount in dollars.items():
        if brk.audience_by_minute.get(demo):
            for minute in range(len(per_tick)):
                factor = brk.audience_factor(demo, 1, minute * MINUTE - lead, MINUTE)
                per_tick[minute] += amount * (factor - 1) / (scoring.total_length or 1)
        else:
            for spots in range(len(per_spot)):
                per_spot[spots] += amount * (brk.audience_factor(demo, spots + 1, 0, 0) - 1) / len(per_spot)
    by_minute, by_spots = [0.0, *accumulate(per_tick)], [0.0, *accumulate(per_spot)]

    def gained(spots: int, offset: int) -> float:
        minute, rest = divmod(lead + offset, MINUTE)
        return by_spots[spots] + by_minute[minute] * MINUTE + per_tick[minute] * rest

    return gained
