"""How many airings each instruction gets over what is left of the flight."""

import datetime as dt
import heapq
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import groupby

from traffic_opt_plugins.isci_rotation.filling import Filling, Kind
from traffic_opt_plugins.isci_rotation.fitting import even_shares
from traffic_opt_plugins.isci_rotation.flights import Flight
from traffic_opt_plugins.isci_rotation.slot_forecast import Opening, SlotForecast

ROUNDED = 1.0  # points: thirds are written 33, 33 and 33
UNUSED = -1
"""Takes the expected slots that the counts leave over. Only a slot of another day allows it."""


def adds_up(flight: Flight, indexes: Iterable[int]) -> bool:
    """Whether these are percentages of one whole."""
    return abs(sum(flight.rows[index].percent or 0 for index in indexes) - 100) <= ROUNDED


def _split(flight: Flight, amount: float, among: Collection[int]) -> dict[int, float]:
    weights = {index: flight.rows[index].percent or 1 for index in flight.shared if index in among}
    return {index: amount * weight / sum(weights.values()) for index, weight in weights.items()}


def _turn(quota: float, had: int) -> tuple[int, float]:
    """Whole airings first, then the largest remainders. A lack or a surplus is shared in proportion."""
    owed = round(quota - had, 9)
    if 0 < owed < 1:
        return 1, -owed
    return (0 if owed > 0 else 2), round((had + 0.5) / max(quota, 1e-9), 9)


class Allotment:
    """Today's open slots and the expected ones, each with an airing: counts first, then percentages."""

    def __init__(self, forecast: SlotForecast, dates: Sequence[dt.date], *, afresh: bool = False) -> None:
        """With `afresh`, percentages take no notice of what has aired."""
        self.flight = flight = forecast.flight
        self.forecast, self._afresh = forecast, afresh
        self.today = [Opening(flight.date_of(slot), flight.choices[slot]) for slot in flight.open]
        self.others = [Opening(date, allowed | {UNUSED}) for date, allowed in forecast.expected(dates)]
        self._filling = Filling(one.allowed for one in (*self.today, *self.others))
        self.reached = Counter(flight.settled)
        """By instruction, its airings when the flight ends."""
        if afresh:
            self.reached.subtract({index: flight.settled[index] for index in flight.shared})
        self.quotas = {index: float(flight.rows[index].count or 0) for index in flight.needs}
        """What it should have by then."""
        self._meet_counts()
        self.quotas |= self._shares()
        self._share_out([index for index in flight.shared if index in self.quotas], beyond_quota=True)
        self._filling.add(UNUSED, len(self.others))
        self._share_out(flight.counted, beyond_quota=True)  # valid copy matters more than a count
        self.totals = self._filling.totals
        """By instruction, its airings in these slots."""

    def _share_out(self, indexes: Sequence[int], *, beyond_quota: bool) -> None:
        whole = {index: max(0, int(self.quotas[index] - self.reached[index])) for index in indexes}
        if self._filling.add_all(whole):  # as is usual, which spares a long flight thousands of turns
            self.reached.update(whole)
        queue = sorted((_turn(self.quotas[index], self.reached[index]), index) for index in indexes)
        while queue:
            _, index = heapq.heappop(queue)
            if (beyond_quota or self.reached[index] < self.quotas[index]) and self._filling.add(index):
                self.reached[index] += 1
                heapq.heappush(queue, (_turn(self.quotas[index], self.reached[index]), index))

    def _meet_counts(self) -> None:
        """Those that end soonest come first, since more spots may yet be booked for the others."""

        def end(index: int) -> dt.date:
            flight = self.flight
            return flight.last_date(index) or dt.date.max if index in flight.later else flight.today

        for _, indexes in groupby(sorted(self.flight.counted, key=end), key=end):
            self._share_out(list(indexes), beyond_quota=False)

    def _shares(self) -> dict[int, float]:
        flight = self.flight
        if not flight.shared:
            return {}
        left = sum(free for kind, free in self._filling.free.items() if not kind.isdisjoint(flight.shared))
        has_an_end = all(flight.last_date(index) for index in flight.shared if index in flight.later)
        if has_an_end and adds_up(flight, flight.shared):
            alive = [index for index in flight.shared if index in flight.unfinished]
            return _split(flight, left + sum(self.reached[index] for index in alive), alive)
        quotas = self._slot_by_slot()
        scale = (left + sum(self.reached[index] for index in quotas)) / (sum(quotas.values()) or 1)
        return {index: quota * scale for index, quota in quotas.items()}

    def _left_by_counts(self) -> dict[Kind, float]:
        """By kind of slot, the part that is not taken by a count."""
        slots, totals = self._filling.sizes, self._filling.totals
        shares = even_shares(
            {
                kind | {UNUSED}: sum(slots[same] for same in {kind | {UNUSED}, kind - {UNUSED}})
                for kind in slots
            },
            {**totals, UNUSED: self._filling.free.total()},
        )
        return {kind: shares[kind | {UNUSED}].get(UNUSED, 0.0) for kind in slots}

    def _slot_by_slot(self) -> dict[int, float]:
        """A slot is shared by the percentages that add up on its date, or else by those that it allows."""
        flight, left = self.flight, self._left_by_counts()
        slots = {
            one: number * left[one.allowed] for one, number in Counter([*self.today, *self.others]).items()
        }
        for index, one in () if self._afresh else self.settled():
            if index in flight.shared:
                slots[one] = slots.get(one, 0) + 1

        @cache
        def whole_on(date: dt.date) -> Kind | None:
            return next(
                (one for one in (flight.running(date), flight.dated(date)) if adds_up(flight, one)), None
            )

        quotas = dict.fromkeys(flight.shared, 0.0)
        for (date, allowed), number in slots.items():
            for index, part in _split(flight, number, whole_on(date) or allowed).items():
                quotas[index] += part
        return quotas

    def settled(self) -> list[tuple[int, Opening]]:
        """The slots of known days and those that keep their copy, each with its instruction."""
        flight, is_open = self.flight, set(self.flight.open)
        slots = [
            (index, one) for (index, _), one in zip(flight.elsewhere, self.forecast.elsewhere, strict=True)
        ]
        for slot in flight.slots:
            if slot not in is_open and (index := flight.held(slot)) is not None:
                slots.append((index, Opening(flight.date_of(slot), flight.choices[slot] | {index})))
        return slots
