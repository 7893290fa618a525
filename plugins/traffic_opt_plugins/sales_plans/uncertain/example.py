"""The invented example that the template holds."""

import datetime as dt
from collections.abc import Sequence

Rows = Sequence[Sequence[str | int | float | None]]

_FIRST_WEEK = dt.date(2027, 1, 4)
_SHOWS = [  # name, weekday, hour, rate, mean, sd
    ("Harbor Lights", 0, 20, 9000, 400_000, 40_000),
    ("Night Desk", 2, 22, 5200, 260_000, 65_000),
    ("Kitchen Table", 4, 19, 4300, 180_000, 12_000),
]


def example_tables() -> dict[str, tuple[Sequence[str], Rows]]:
    clients = [
        "client", "category", "rivals", "demo", "impressions", "service level", "units", "length",
        "correlation", "cpm", "barred shows", "first week", "last week",
    ]  # fmt: skip
    client_rows: Rows = [
        ["Alder Motors", "Autos", "", "P25-54", 1_500_000, 95, 6, 30, 0.3, None, "", "", ""],
        ["Birch Trucks", "Autos", "", "P25-54", 1_000_000, 90, None, 30, "full", None, "", "", ""],
        [
            "Cedar Rail",
            "Travel",
            "Alder Motors",
            "P25-54",
            400_000,
            80,
            None,
            15,
            0,
            26,
            "Night Desk",
            "",
            "",
        ],
    ]
    goals: Rows = [
        ["Alder Motors", "Harbor Lights", "", 2, 2000],
        ["Birch Trucks", "", "2027-01-11", 3, 1500],
    ]
    breaks: Rows = [
        [
            show,
            str(_FIRST_WEEK + dt.timedelta(days=7 * week + weekday)),
            number + 1,
            f"{hour}:{10 + 20 * number}",
            2,
            rate - 150 * number,
            mean * (100 - 3 * number - 2 * week) // 100,
            sd,
        ]
        for week in range(2)
        for show, weekday, hour, rate, mean, sd in _SHOWS
        for number in range(3)
    ]
    return {
        "clients": (clients, client_rows),
        "goals": (["client", "show", "week", "units", "penalty"], goals),
        "breaks": (["show", "date", "break", "time", "units", "rate", "mean", "sd"], breaks),
    }
