"""An invented season, as a workbook to fill in."""

import datetime as dt

from traffic_opt.api import PlanningResult
from traffic_opt.tables import xlsx_bytes

_WEEKS = [dt.date(2027, 10, 18) + dt.timedelta(weeks=count) for count in range(6)]
_SHOWS = [  # name, price, units, breaks
    ("Harbor Lights", 60_000, 16, 6),
    ("Second Helpings", 30_000, 8, 4),
    ("The Night Desk", 25_000, 8, 4),
    ("Saturday Arena", 20_000, 24, 10),
]
_BOUGHT = [  # client, show, thousands of dollars in each week
    ("Alder Motors", "Harbor Lights", (120, 120, 180, 180, 180, 120)),
    ("Alder Motors", "Ring Night", (40, 40, 40, 60, 60, 40)),
    ("Bright Pictures", "Harbor Lights", (60, 60, 120, 240, 300, 300)),
    ("Bright Pictures", "County Line", (50, 50, 50, 100, 150, 150)),
    ("Cobble Foods", "County Line", (110, 110, 110, 140, 140, 140)),
    ("Cobble Foods", "Quiz Hour", (20, 20, 20, 20, 20, 20)),
    ("Dunmore Bank", "Harbor Lights", (120, 180, 180, 240, 240, 180)),
    ("Dunmore Bank", "Track Night", (60, 60, 60, 80, 80, 80)),
    ("Elm Wireless", "Harbor Lights", (60, 120, 120, 180, 180, 180)),
    ("Elm Wireless", "County Line", (40, 60, 80, 100, 100, 100)),
]


def tables() -> dict[str, tuple[list[str], list[list[object]]]]:
    return {
        "budgets": (
            ["client", "category", "budget", "requested", "premium", "like", "closed"],
            [
                ["Alder Motors", "Autos", 1_250_000, None, None, None, None],
                ["Bright Pictures", "Movies", 1_500_000, 1_650_000, "5%", None, None],
                ["Cobble Foods", "Food", 900_000, None, None, None, None],
                ["Dunmore Bank", "Finance", 1_600_000, None, None, None, None],
                ["Elm Wireless", "Telecom", 1_400_000, None, None, None, None],
                ["Fenn Trucks", "Autos", 400_000, None, None, None, None],
            ],
        ),
        "last-year": (
            ["client", "show", "week", "dollars"],
            [
                [client, show, week - dt.timedelta(weeks=52), 1000 * thousands]
                for client, show, spent in _BOUGHT
                for week, thousands in zip(_WEEKS, spent, strict=True)
            ],
        ),
        "show-map": (
            ["last year", "this year", "share"],
            [
                ["County Line", "Second Helpings", "60%"],
                ["County Line", "The Night Desk", "40%"],
                ["Ring Night", "Saturday Arena", "100%"],
                ["Track Night", "Saturday Arena", "100%"],
            ],
        ),
        "request-mix": (
            ["client", "show", "week", "share"],
            [
                ["Bright Pictures", "Harbor Lights", None, "70%"],
                ["Bright Pictures", "The Night Desk", None, "30%"],
            ],
        ),
        "deals": (
            ["client", "status", "show", "week", "length", "units", "dollars"],
            [
                ["Alder Motors", "signed", "Harbor Lights", _WEEKS[0], 30, 2, 118_000],
                ["Alder Motors", "signed", "Saturday Arena", _WEEKS[0], 15, 4, 40_000],
                ["Dunmore Bank", "open", "Harbor Lights", _WEEKS[3], 30, 4, None],
            ],
        ),
        "thresholds": (
            ["show", "raise at", "cut at"],
            [[None, "90%", "50%"], ["Saturday Arena", "80%", "25%"]],
        ),
        "rate-card": (["show", "price"], [[show, price] for show, price, _, _ in _SHOWS]),
        "inventory": (
            ["show", "week", "units", "breaks"],
            [[show, week, units, breaks] for show, _, units, breaks in _SHOWS for week in _WEEKS],
        ),
    }


def template() -> PlanningResult:
    lines = [
        "snapshot.xlsx holds an invented season. Put your own rows in place of its rows.",
        "The sheets budgets, last-year, rate-card and inventory are required. The others may be deleted.",
    ]
    return PlanningResult("Demand snapshot template", lines, files={"snapshot.xlsx": xlsx_bytes(tables())})
