"""Today's part of the airings that each instruction has left."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count, groupby

from traffic_opt_plugins.isci_rotation.filling import Filling
from traffic_opt_plugins.isci_rotation.fitting import even_shares
from traffic_opt_plugins.isci_rotation.flights import WEEK, Flight
from traffic_opt_plugins.isci_rotation.shares import Allotment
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


@dataclass
class _Turn:
    """The slots that get their airings now, between those that have theirs and those that will."""

    settled: list[Opening]
    aired: Counter[int]
    today: list[Opening]
    later: list[Opening]
    totals: Counter[int]
    """The airings of today's slots and the later ones."""

    def paces(self) -> dict[int, float]:
        """By instruction, today's airings at an even pace, in fractions."""
        return _even_part(self.today, self.later, self.totals)

    def due(self) -> dict[int, float]:
        """What an even pace since the first day would have reached by tonight, less what has aired."""
        even = _even_part([*self.settled, *self.today], self.later, self.totals + self.aired)
        return {index: part - self.aired[index] for index, part in even.items()}

    def take(self, slots: list[Opening]) -> None:
        """These come first among the later slots."""
        self.today, self.later = slots, self.later[len(slots) :]

    def settle(self, airings: Counter[int]) -> None:
        self.settled += self.today
        self.aired, self.totals = self.aired + airings, self.totals - airings


def _fits(turn: _Turn, least: Mapping[int, int], most: Mapping[int, int]) -> bool:
    """Whether today can have airings within these bounds, and the later days all the rest."""

    def lots(slots: Sequence[Opening], when: int) -> list[frozenset[int]]:
        kinds = {one.allowed for one in slots}
        split = {
            kind: frozenset(3 * index + lot for index in kind for lot in (when, EITHER)) for kind in kinds
        }
        return [split[one.allowed] for one in slots]

    # Each instruction's airings are three lots: those for today, those for later, and those for either.
    filling = Filling([*lots(turn.today, TODAY), *lots(turn.later, LATER)])
    for index, total in turn.totals.items():
        filling.add(3 * index + TODAY, least[index])
        filling.add(3 * index + LATER, total - most[index])
        filling.add(3 * index + EITHER, most[index] - least[index])
    return not filling.free.total()


def _rounded(turn: _Turn, pace: Mapping[int, float], due: Mapping[int, float]) -> Counter[int]:
    """The paces, rounded so that what is left still fits the days to come.

    Whichever is furthest behind over the whole flight is rounded up. So copy with less than one airing a
    day takes its turns from the start, and does not wait for the last days.
    """
    totals = turn.totals
    for slack in count():  # the fitting is only nearly exact
        least = {index: max(0, math.floor(pace[index] + DUST) - slack) for index in totals}
        most = {index: min(totals[index], math.ceil(pace[index] - DUST) + slack) for index in totals}
        if all(least[index] <= most[index] for index in totals) and _fits(turn, least, most):
            break
    # A pace that is just halfway between two numbers of airings is no reason to take the greater.
    halfway = {index for index in totals if pace[index] > 1 and abs(pace[index] % 1 - 0.5) < DUST}
    while unsure := [index for index in sorted(totals) if least[index] < most[index]]:
        index = max(unsure, key=lambda index: (index not in halfway, round(due[index] - least[index], 3)))
        if _fits(turn, {**least, index: least[index] + 1}, most):
            least[index] += 1
        else:
            most[index] = least[index]
    return +Counter(least)


def _hurried(turn: _Turn, pace: dict[int, float], flight: Flight) -> dict[int, float]:
    """Counts with no last date air as soon as they can, so an earlier day has taken all that it could."""
    if flight.days_to_come:
        return pace
    filling = Filling(one.allowed for one in turn.today)
    endless = (index for index in flight.counted if index in flight.later and index in pace)
    taken = {index: filling.add(index, turn.totals[index]) for index in endless}
    rest = sum(part for index, part in pace.items() if index not in taken)
    return {
        index: taken.get(index, part * filling.free.total() / (rest or 1)) for index, part in pace.items()
    }


def _leave_for_earlier_days(turn: _Turn, earlier: list[Opening], flight: Flight) -> None:
    """Those of the past week may be under way, so each gets what its own run would give it.

    Older ones have aired without us. They get an even part of the whole, and make up for no other day.
    """
    if old := [one for one in earlier if (flight.today - one.date).days > WEEK]:
        turn.take(old)
        even = _even_part(old, [*turn.settled, *turn.later], turn.totals + turn.aired)
        pace = _hurried(turn, {index: even[index] for index in turn.totals}, flight)
        turn.settle(_rounded(turn, pace, pace))
    for _, slots in groupby(earlier[len(old) :], key=lambda one: one.date):
        turn.take(list(slots))
        turn.settle(_rounded(turn, _hurried(turn, turn.paces(), flight), turn.due()))


def todays_part(allotment: Allotment) -> tuple[dict[int, float], Counter[int]]:
    """By instruction, today's even pace in fractions, and today's airings."""
    flight, settled = allotment.flight, allotment.settled()
    earlier = [one for one in allotment.others if one.date < flight.log.day.date]
    slots = [*earlier, *allotment.today, *allotment.others[len(earlier) :]]
    aired = Counter(index for index, _ in settled)
    turn = _Turn([one for _, one in settled], aired, [], slots, allotment.totals)
    _leave_for_earlier_days(turn, earlier, flight)
    turn.take(allotment.today)
    pace = turn.paces()
    return pace, _rounded(turn, pace, turn.due()) if turn.later else turn.totals
