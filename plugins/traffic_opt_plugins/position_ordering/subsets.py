"""Dynamic programming over the sets of items that have aired, one place at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from heapq import nlargest
from math import inf
from operator import itemgetter

from traffic_opt_plugins.position_ordering.average_gain import average_gain
from traffic_opt_plugins.position_ordering.scoring import NO_TRAIL, Scoring, Trail

# Promise (the score and the most that may follow), score, fees of the items left, spots, offset, order.
Beginning = tuple[float, float, float, int, int, tuple[int, ...]]
Layer = dict[tuple[int, Trail], Beginning]


@dataclass(frozen=True)
class Ceiling:
    """The items that are left can gain at most their `fees` plus what is `ahead` of that point."""

    fees: list[float]
    ahead: list[dict[int, float]]
    """By the number of items aired, then by `spots * stride + offset`."""
    stride: int


def best_order(
    scoring: Scoring, width: int, floor: float, ceiling: Ceiling | None, in_time: Callable[[], object]
) -> tuple[tuple[int, ...] | None, bool]:
    """An order that may beat `floor`, if any; and whether nothing was dropped for want of width or time."""
    fees = sum(ceiling.fees) if ceiling else 0.0
    layer: Layer = {(scoring.everything, NO_TRAIL): (0.0, 0.0, fees, 0, 0, ())}
    complete = True
    average = None
    if not ceiling and not scoring.flat:
        average = average_gain(scoring)
        floor = -inf  # Without a ceiling a poor beginning may yet end well.
    for aired in range(1, len(scoring.ids) + 1):
        if not in_time():
            return None, False
        if len(layer) > width:
            complete = False
            layer = _most_promising(layer, width, average)
        layer = _extend(scoring, layer, aired, floor, ceiling)
    return max(layer.values(), key=itemgetter(1))[-1] if layer else None, complete


def _most_promising(layer: Layer, width: int, average: Callable[[int, int], float] | None) -> Layer:
    def merit(key: tuple[int, Trail]) -> float:
        promise, _, _, spots, offset, _ = layer[key]
        return promise - average(spots, offset) if average else promise

    return {key: layer[key] for key in nlargest(width, layer, key=merit)}


def _extend(scoring: Scoring, layer: Layer, aired: int, floor: float, ceiling: Ceiling | None) -> Layer:
    """Of the beginnings that hold the same items and leave the same trail, only the best matters."""
    longer: Layer = {}
    steps = [
        (item, 1 << item, scoring.needs[item], scoring.paid[item], length)
        for item, length in enumerate(scoring.lengths)
    ]
    for (left, trail), (_, score, fees, spots, offset, order) in layer.items():
        for item, bit, needs, paid, length in steps:
            if not left & bit or left & needs:
                continue
            total = score + scoring.standing(item, spots, offset) - scoring.disturbance(item, left)
            new_trail, rest, count, end = trail, left ^ bit, spots + paid, offset + length
            if scoring.leaves_trail:
                cost, new_trail = scoring.follow(trail, item, left, spots)
                total -= cost
            promise, fees_left = total, fees
            if ceiling:
                fees_left -= ceiling.fees[item]
                promise += fees_left + ceiling.ahead[aired][count * ceiling.stride + end]
            if promise <= floor or ((rival := longer.get((rest, new_trail))) and rival[1] >= total):
                continue
            if not (scoring.deadlines and _overdue(scoring, rest, count, end)):
                longer[rest, new_trail] = (promise, total, fees_left, count, end, (*order, item))
    return longer


def _overdue(scoring: Scoring, left: int, spots: int, offset: int) -> bool:
    return any(left & bit and (spots > count or offset > time) for bit, count, time in scoring.deadlines)
