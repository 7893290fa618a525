"""The tables of a sales plan on the invented network: its prime time for a quarter, and one request."""

import datetime as dt

from traffic_opt.base.clock import HOUR
from traffic_opt.demo.network import Network, in_demo
from traffic_opt.demo.shows import show_at
from traffic_opt.tables import csv_bytes

WEEKS = 13
DEMOS = ("P18-49", "P25-54", "F25-54")
CARD_CPM = 24
"""In P25-54, on average."""
BUDGET = 900_000
MIX = {
    "House of Ashgrove": 15,
    "Night Shift at St. Orrin's": 20,
    "Last Fork Standing": 25,
    "The In-Laws Upstairs": 15,
    "A Lighthouse Romance": 15,
    "Verdict Pending": 10,
}


def _market(network: Network, monday: dt.date) -> tuple[list[list[object]], list[list[object]]]:
    rates: list[list[object]] = []
    inventory: list[list[object]] = []
    for date in (monday + dt.timedelta(days=day) for day in range(7 * WEEKS)):
        audience, week = network.expected_audience(date), date - dt.timedelta(days=date.weekday())
        for hour in (20, 21, 22):
            show = show_at(date, hour * HOUR).name
            seen = [round(in_demo(audience[hour * HOUR], demo), -3) for demo in DEMOS]
            price = round(seen[1] / 1000 * CARD_CPM * network.random("rate", show).uniform(0.85, 1.2), -2)
            rates.append([show, week, price, *seen, f"{date:%a}", f"{hour}:00-{hour + 1}:00"])
            inventory.append([show, week, max(network.random("unsold", show, week).randint(-1, 12), 0), 5])
    return rates, inventory


def plan_tables(network: Network, today: dt.date) -> dict[str, bytes]:
    """By file name. The flight starts in about a month."""
    monday = today + dt.timedelta(days=35 - today.weekday())
    rates, inventory = _market(network, monday)
    request = {
        "client": "Alder Foods",
        "category": "Cereal",
        "demo": "F25-54",
        "budget": BUDGET,
        "negotiated cpm": 42,
        "first date": monday,
        "last date": monday + dt.timedelta(weeks=WEEKS, days=-1),
        "agency": "Birch Media",
        "seller": "Lantern Network Sales",
        "salesperson": "National desk",
        "outlet": network.channel,
    }
    return {
        "rate-card.csv": csv_bytes(["show", "week", "price", *DEMOS, "days", "time"], rates),
        "inventory.csv": csv_bytes(["show", "week", "units", "breaks"], inventory),
        "request.csv": csv_bytes(["field", "value"], request.items()),
        "shows.csv": csv_bytes(["show", "percent"], MIX.items()),
        "lengths.csv": csv_bytes(["length", "percent"], [(30, 75), (15, 25)]),
    }
