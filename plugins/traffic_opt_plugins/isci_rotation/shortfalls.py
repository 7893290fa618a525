"""Figures that will be missed if the days to come are like those so far, in words for staff."""

import math
import statistics
from collections.abc import Iterator

from traffic_opt_plugins.isci_rotation.conflicts import counted, named
from traffic_opt_plugins.isci_rotation.flights import LONGEST_FLIGHT, Flight, days_after
from traffic_opt_plugins.isci_rotation.shares import Allotment, adds_up
from traffic_opt_plugins.isci_rotation.slot_forecast import SlotForecast

DUST = 1e-6
DEVIATIONS = 2


def _is_short(allotment: Allotment, index: int) -> bool:
    """By a whole airing, and by more than the day-to-day swing of its spots may make up."""
    lack = allotment.quotas.get(index, 0) - allotment.reached[index]
    if lack < 1 - DUST:
        return False
    seen = allotment.forecast.daily_slots(index) or [0]
    days = len({one.date for one in allotment.others if index in one.allowed})
    # The swing of the days to come, and the error of the mean that they are forecast by.
    return lack > DEVIATIONS * statistics.pstdev(seen) * math.sqrt(days + days * days / len(seen))


def _room(allotment: Allotment, index: int) -> str:
    flight, slots = allotment.flight, [*allotment.today, *allotment.others]
    room, noun = sum(index in one.allowed for one in slots), flight.slot_noun
    which = "expected" if allotment.others else "left"
    return f"it may air in {room:,} of the {counted(len(slots), noun)} {which}"


def _of_counts(allotment: Allotment) -> Iterator[tuple[int, str]]:
    flight = allotment.flight
    for index in flight.counted:
        name, count, reached = named(flight, [index]), flight.rows[index].count or 0, allotment.reached[index]
        if index in flight.alive and (last := flight.last_date(index)) and _is_short(allotment, index):
            reaches = f"{name} can reach only {reached:,} of its {counted(count, 'airing')} by {last}"
            yield index, f"{reaches}, since {_room(allotment, index)}"
        elif reached > count and allotment.totals[index]:
            over = min(reached - count, allotment.totals[index])
            yield index, f"{name} goes {over:,} over its count of {count:,} today, for want of other copy"


def _of_percentages(allotment: Allotment, indexes: list[int]) -> Iterator[tuple[int, str]]:
    flight = allotment.flight
    for index in (index for index in indexes if _is_short(allotment, index)):
        row, last = flight.rows[index], flight.last_date(index)
        if row.percent is None:
            continue  # an equal share is not a figure that the client gave
        reached = math.floor(row.percent * allotment.reached[index] / allotment.quotas[index] + DUST)
        when = f"by {last}" if last else "in the coming week"
        share = f"{reached}% {when}, not its {row.percent:g}%"
        yield index, f"{named(flight, [index])} can reach only {share}, since {_room(allotment, index)}"


def _is_a_share(flight: Flight, index: int) -> bool:
    """Percentages that make no whole are only weights."""
    date = max(flight.today, flight.rows[index].first_date or flight.today)
    return any(adds_up(flight, rows) for rows in (flight.shared, flight.running(date), flight.dated(date)))


def shortfalls(flight: Flight) -> dict[int, str]:
    """By instruction. A percentage with no last date is judged on the coming week alone."""
    if not flight.open:
        return {}
    forecast = SlotForecast(flight)
    allotment = Allotment(forecast, flight.open_days)
    shares = [index for index in flight.shared if index in flight.alive and _is_a_share(flight, index)]
    found = dict(_of_counts(allotment))
    found.update(_of_percentages(allotment, [index for index in shares if flight.last_date(index)]))
    if endless := [index for index in shares if not flight.last_date(index)]:
        week = Allotment(forecast, days_after(flight.today, 6), afresh=True)
        found.update(_of_percentages(week, endless))
    return found


def days_without_a_record(flight: Flight) -> int:
    """The days of the flight before the log's on which nothing is known to have aired."""
    recorded = {aired.date for _, aired in flight.elsewhere}
    first = min([*recorded, *filter(None, (row.first_date for row in flight.rows)), flight.log.day.date])
    dates = [first, *days_after(first, min((flight.log.day.date - first).days, LONGEST_FLIGHT))]
    return sum(
        date < flight.log.day.date and date not in recorded and bool(flight.running(date)) for date in dates
    )
