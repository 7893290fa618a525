"""Today's part of the airings that each instruction has left."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from traffic_opt_plugins.isci_rotation.filling import Filling
from traffic_opt_plugins.isci_rotation.fitting import even_shares
from traffic_opt_plugins.isci_rotation.shares import UNUSED, Allotment
from traffic_opt_plugins.isci_rotation.slot_forecast import Opening

DUST = 1e-3
TODAY, LATER, EITHER = range(3)


def _even_part(first: Sequence[Opening], rest: Sequence[Opening], totals: Counter[int]) -> dict[int, float]:
    """By instruction, its airings in the first slots if its total is spread evenly over all."""
    shares = even_shares(Counter(one.allowed for one in (*first, *rest)), totals)
    parts = dict.fromkeys(totals, 0.0)
    for kind, number in Counter(one.allowed for one in first).items():
        for index, share in shares[kind].items():
            parts[index] += number * share
    return parts


def paces(allotment: Allotment) -> dict[int, float]:
    """By instruction, today's airings at an even pace, in fractions."""
    return _even_part(allotment.today, allotment.later, allotment.totals)


def _due(allotment: Allotment) -> dict[int, float]:
    """What an even pace since the first day would have reached by tonight, less what has aired."""
    settled = allotment.settled()
    aired = Counter(index for index, _ in settled)
    so_far = [*(one for _, one in settled), *allotment.today]
    even = _even_part(so_far, allotment.later, allotment.totals + aired)
    return {index: part - aired[index] for index, part in even.items()}


def _fits(allotment: Allotment, least: Mapping[int, int], most: Mapping[int, int]) -> bool:
    """Whether today can have airings within these bounds, and the later days all the rest."""

    def lots(slots: Sequence[Opening], when: int) -> list[frozenset[int]]:
        kinds = {one.allowed for one in slots}
        split = {
            kind: frozenset(3 * index + lot for index in kind for lot in (when, EITHER)) for kind in kinds
        }
        return [split[one.allowed] for one in slots]

    # Each instruction's airings are three lots: those for today, those for later, and those for either.
    filling = Filling([*lots(allotment.today, TODAY), *lots(allotment.later, LATER)])
    for index, total in allotment.totals.items():
        filling.add(3 * index + TODAY, least[index])
        filling.add(3 * index + LATER, total - most[index])
        filling.add(3 * index + EITHER, most[index] - least[index])
    return not filling.free.total()


def todays_airings(allotment: Allotment, pace: Mapping[int, float]) -> Counter[int]:
    """The paces, rounded so that what is left still fits the days to come.

    Whichever is furthest behind over the whole flight is rounded up. So copy with less than one airing a
    day takes its turns from the start, and does not wait for the last days.
    """
    totals = allotment.totals
    if not allotment.later:
        return totals
    for slack in count():  # the fitting is only nearly exact
        least = {index: max(0, math.floor(pace[index] + DUST) - slack) for index in totals}
        most = {index: min(totals[index], math.ceil(pace[index] - DUST) + slack) for index in totals}
        if all(least[index] <= most[index] for index in totals) and _fits(allotment, least, most):
            break
    due = _due(allotment)
    # A pace that is just halfway between two numbers of airings is no reason to take the greater.
    halfway = {index for index in totals if pace[index] > 1 and abs(pace[index] % 1 - 0.5) < DUST}
    while unsure := [index for index in sorted(totals) if least[index] < most[index]]:
        index = max(unsure, key=lambda index: (index not in halfway, round(due[index] - least[index], 3)))
        if _fits(allotment, {**least, index: least[index] + 1}, most):
            least[index] += 1
        else:
            most[index] = least[index]
    return Counter({index: number for index, number in least.items() if number and index != UNUSED})
