"""How many airings each instruction gets: counts as given, and percentages by largest remainder."""

import heapq
from collections.abc import Collection, Iterable, Mapping, Sequence

from traffic_opt_plugins.isci_rotation.filling import Filling, Kind
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot

ROUNDED = 1.0  # points: thirds are written 33, 33 and 33


def adds_up(flight: Flight, indexes: Iterable[int]) -> bool:
    """Whether these are percentages of one whole."""
    return abs(sum(flight.rows[index].percent or 0 for index in indexes) - 100) <= ROUNDED


def _split(flight: Flight, amount: float, among: Collection[int]) -> dict[int, float]:
    weights = {index: flight.rows[index].percent or 1 for index in flight.shared if index in among}
    return {index: amount * weight / sum(weights.values()) for index, weight in weights.items()}


def _slot_by_slot(flight: Flight, slots: Iterable[tuple[Kind, Kind]]) -> dict[int, float]:
    """A slot is what runs on its date, and what it allows. Other figures than 100 weigh the latter."""
    quotas = dict.fromkeys(flight.shared, 0.0)
    for running, allowed in slots:
        for index, part in _split(flight, 1, running if adds_up(flight, running) else allowed).items():
            quotas[index] += part
    return quotas


def _of_today(flight: Flight, slots: Iterable[Slot]) -> list[tuple[Kind, Kind]]:
    return [(flight.running(flight.date_of(slot)) & flight.available, flight.choices[slot]) for slot in slots]


def plain_quotas(flight: Flight, slots: Iterable[Slot]) -> dict[int, float]:
    """The shares of some of today's slots, whatever has aired."""
    return _slot_by_slot(flight, _of_today(flight, slots))


def _of_the_past(flight: Flight) -> list[tuple[Kind, Kind]]:
    running = {date: flight.running(date) for date in {aired.date for _, aired in flight.past}}
    slots = []
    for index, aired in flight.past:
        windows = ((other, window) for other in running[aired.date] for window in flight.rows[other].windows)
        allowed = {other for other, window in windows if window.covers(aired.clock, aired.date)}
        slots.append((running[aired.date], frozenset({index, *allowed})))
    return slots


def owed(flight: Flight, future: Sequence[Kind]) -> dict[int, float]:
    """Each sharing instruction's quota of the whole flight, less what it has had."""
    left = max(0, len(flight.open) + len(future) - sum(flight.needs.values()))
    has_an_end = flight.days_to_come or not flight.later
    if has_an_end and adds_up(flight, flight.shared):
        alive = [index for index in flight.shared if index in flight.later | flight.available]
        quotas = _split(flight, left + sum(flight.settled[index] for index in alive), alive)
    else:
        slots = [*_of_the_past(flight), *_of_today(flight, flight.slots), *((one, one) for one in future)]
        quotas = _slot_by_slot(flight, slots)
        scale = (left + sum(flight.settled[index] for index in quotas)) / (sum(quotas.values()) or 1)
        quotas = {index: quota * scale for index, quota in quotas.items()}
    return {index: quota - flight.settled[index] for index, quota in quotas.items()}


def _share_out(filling: Filling, debts: Mapping[int, float]) -> None:
    """Each slot goes to whoever is owed most and can take it. Where all can, that is largest remainder."""
    queue = sorted((-round(debt, 9), index) for index, debt in debts.items())
    while queue:
        credit, index = heapq.heappop(queue)
        if filling.add(index):
            heapq.heappush(queue, (round(credit + 1, 9), index))


def _fill(flight: Flight, future: Sequence[Kind]) -> tuple[Filling, bool]:
    """Every slot gets an airing. Also says whether the counts were kept."""
    filling = Filling([*(flight.choices[slot] for slot in flight.open), *future])
    soonest_first = sorted(flight.needs, key=lambda index: index in flight.later)
    placed = sum(filling.add(index, flight.needs[index]) for index in soonest_first)
    _share_out(filling, owed(flight, future))
    kept = placed == sum(flight.needs.values()) and not filling.free.total()
    _share_out(filling, dict.fromkeys(range(len(flight.rows)), 0.0))  # valid copy matters more than a count
    return filling, kept


def whole_flight(flight: Flight) -> tuple[list[Kind], Filling]:
    """The slots that are expected after today, and airings for those and for today's open ones."""
    days, number = flight.days_to_come, sum(flight.needs.values()) - len(flight.open)
    if flight.shared:  # the flight is taken to go on at its rate so far
        seen = {aired.date for _, aired in flight.past} | set(map(flight.date_of, flight.slots))
        number = max(number, round(len(days) * (len(flight.past) + len(flight.slots)) / len(seen)))
    if days:
        future = [days[slot * len(days) // number] for slot in range(number)]
        filling, kept = _fill(flight, future)
        if kept:
            return future, filling
    # Spots need not be booked evenly over the days, so the counts decide when they air.
    future = [flight.later] * number if flight.later else []
    return future, _fill(flight, future)[0]
