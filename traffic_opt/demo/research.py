"""What the invented network's research and sales departments supply: ratings, and guarantees."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence

from traffic_opt.base.clock import UNIT, format_clock
from traffic_opt.demo.network import UNIVERSE, Network
from traffic_opt.demo.shows import show_at
from traffic_opt.model import Log
from traffic_opt.stewardship.lift import placings
from traffic_opt.tables import csv_bytes

WEEKS = 8
FLIGHT_DAYS = 14


def ratings_tables(network: Network, date: dt.date) -> dict[str, bytes]:
    """CSV files by name: the weeks that a forecast may see, and the day itself, for the realised lift."""
    history = [date - dt.timedelta(days=7 + back) for back in reversed(range(7 * WEEKS))]
    return {"history": ratings_table(network, history), "the-day": ratings_table(network, [date])}


def ratings_table(network: Network, dates: Sequence[dt.date]) -> bytes:
    header = ("Network", "Date", "Time", "Program", *(f"{cell} Impressions" for cell in UNIVERSE))
    return csv_bytes(header, list(_quarter_hours(network, dates)))


def _quarter_hours(network: Network, dates: Sequence[dt.date]) -> Iterator[Sequence[object]]:
    for date in dates:
        for clock, viewers in network.audience(date).items():
            labels = (network.channel, date.isoformat(), format_clock(clock)[:5], show_at(date, clock).name)
            yield *labels, *(round(viewers[cell]) for cell in UNIVERSE)


def guarantees(network: Network, *logs: Log) -> dict[str, tuple[int, str, str]]:
    """Each deal's guarantee and flight. It was sold near what days like these would deliver."""
    daily: defaultdict[str, float] = defaultdict(float)
    for placing in (one for log in logs for one in placings(log)):
        if placing.spot.deal and placing.forecast:
            daily[placing.spot.deal] += placing.forecast * placing.spot.length / UNIT / len(logs)
    first = logs[0].day.date
    flight = first.isoformat(), (first + dt.timedelta(days=FLIGHT_DAYS - 1)).isoformat()
    hopes = {deal: network.random("guarantee", deal).gauss(1.03, 0.05) for deal in daily}
    return {deal: (int(round(daily[deal] * FLIGHT_DAYS * hopes[deal], -3)), *flight) for deal in daily}
