"""What the invented network's sales department types: prices, requests and estimates of budgets.

Audiences and inventory come from the site's own ratings and logs.
"""

import datetime as dt
from collections.abc import Mapping

from traffic_opt.base.clock import HOUR
from traffic_opt.demo.network import Network, in_demo
from traffic_opt.demo.shows import PRIME_TIME, show_at
from traffic_opt.tables import csv_bytes

WEEKS = 13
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
RUNNING_DEAL = "Juniper Launch"
UPFRONT = {
    "Birch Bank": "Banking",
    "Cedar Cola": "Soft drinks",
    "Dogwood Air": "Travel",
    "Elm Motors": "Autos",
}


def first_monday(today: dt.date) -> dt.date:
    """Of the quarter that is on sale, in about a month."""
    return today + dt.timedelta(days=35 - today.weekday())


def _rate_card(network: Network, first: dt.date) -> bytes:
    prices = {}
    for date in (first + dt.timedelta(days=day) for day in range(7)):
        audience = network.expected_audience(date)
        for clock in (hour * HOUR for hour in (20, 21, 22)):
            show, viewers = show_at(date, clock).name, in_demo(audience[clock], "P25-54")
            prices[show] = round(
                viewers / 1000 * CARD_CPM * network.random("rate", show).uniform(0.85, 1.2), -2
            )
    return csv_bytes(["show", "price"], prices.items())


def _request(network: Network, fields: Mapping[str, object]) -> bytes:
    parties = {
        "agency": "Birch Media",
        "seller": "Lantern Network Sales",
        "salesperson": "National desk",
        "outlet": network.channel,
    }
    return csv_bytes(["field", "value"], {**fields, **parties}.items())


def plan_tables(network: Network, today: dt.date) -> dict[str, bytes]:
    """By file name, for a quarter's plan."""
    monday = first_monday(today)
    request = {
        "client": "Alder Foods",
        "category": "Frozen meals",
        "demo": "F25-54",
        "budget": BUDGET,
        "negotiated cpm": 42,
        "first date": monday,
        "last date": monday + dt.timedelta(weeks=WEEKS, days=-1),
    }
    return {
        "rate-card.csv": _rate_card(network, monday),
        "request.csv": _request(network, request),
        "shows.csv": csv_bytes(["show", "percent"], MIX.items()),
        "lengths.csv": csv_bytes(["length", "percent"], [(30, 75), (15, 25)]),
    }


def running_plan_tables(network: Network, first: dt.date) -> dict[str, bytes]:
    """For a small buy of the shows of one night, which starts on that night."""
    request = {
        "client": "Juniper Outfitters",
        "deal": RUNNING_DEAL,
        "category": "Outdoor wear",
        "demo": "P25-54",
        "units": 6,
        "first date": first,
        "last date": first + dt.timedelta(days=7),
    }
    shows = [(show_at(first, hour * HOUR).name, share) for hour, share in ((20, 34), (21, 33), (22, 33))]
    return {
        "rate-card.csv": _rate_card(network, first),
        "request.csv": _request(network, request),
        "shows.csv": csv_bytes(["show", "percent"], shows),
    }


def running_plan_copy() -> bytes:
    row = "Juniper Outfitters", RUNNING_DEAL, 30, "JNPR0130H", "C-77010", "Juniper trail jackets"
    return csv_bytes(("advertiser", "contract", "length", "code", "house_number", "title"), [row])


def snapshot_tables(network: Network, today: dt.date) -> dict[str, bytes]:
    monday, chance = first_monday(today), network.random("upfront")
    weeks = [monday + dt.timedelta(weeks=week - 52) for week in range(WEEKS)]
    bought = [
        (client, show.name, week, chance.randrange(10, 30) * 1000)
        for client in UPFRONT
        for show in chance.sample(PRIME_TIME, 6)
        for week in weeks
    ]
    spent = {client: sum(dollars for name, _, _, dollars in bought if name == client) for client in UPFRONT}
    budgets = [(client, category, round(1.05 * spent[client], -4)) for client, category in UPFRONT.items()]
    return {
        "rate-card.csv": _rate_card(network, monday),
        "budgets.csv": csv_bytes(["client", "category", "budget"], budgets),
        "last-year.csv": csv_bytes(["client", "show", "week", "dollars"], bought),
    }


def grid_tables() -> dict[str, bytes]:
    """Prime time as it airs today. Its history is the site's ratings."""
    days = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
    today = [(days[at // 3], f"{20 + at % 3}:00", show.name) for at, show in enumerate(PRIME_TIME)]
    return {
        "week.csv": csv_bytes(["days", "hours"], [("Mon-Sun", "8-11p")]),
        "shows.csv": csv_bytes(["show", "minutes"], [(show.name, 60) for show in PRIME_TIME]),
        "today.csv": csv_bytes(["days", "start", "show"], today),
    }
