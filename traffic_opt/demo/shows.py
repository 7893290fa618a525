"""The invented network's weekly grid."""

import datetime as dt
from dataclasses import dataclass

from traffic_opt.base.clock import HOUR, Ticks


@dataclass(frozen=True)
class Show:
    """An hour-long program, and who likes it."""

    name: str
    share: float
    """Percent of those watching television."""
    age: int
    """Its appeal peaks at this age."""
    women: float
    """From 0 for a show that leans to men, to 1 for one that leans to women."""


_WEEKDAY = {
    6: Show("First Light", 0.55, 56, 0.50),
    7: Show("Coffee with the Coast", 0.70, 46, 0.63),
    9: Show("The Pantry Door", 0.60, 52, 0.72),
    10: Show("Small Claims, Big Feelings", 0.75, 60, 0.60),
    11: Show("Name Your Price Tag", 0.80, 64, 0.54),
    12: Show("Midday Ledger", 0.55, 60, 0.42),
    13: Show("Tides of Marlow Bay", 0.85, 47, 0.76),
    14: Show("Barn Finds & Bargains", 0.60, 52, 0.36),
    15: Show("Paws on Call", 0.65, 33, 0.64),
    16: Show("Detention Club", 0.70, 22, 0.56),
    17: Show("Roommates of Alder Street", 0.70, 30, 0.54),
    18: Show("The Evening Ledger", 0.75, 62, 0.46),
    19: Show("Quiz the Neighbors", 0.85, 51, 0.55),
    23: Show("Up Late with the Night Desk", 0.80, 33, 0.44),
    24: Show("Overtime Highlights", 0.70, 31, 0.26),
    25: Show("Cold Trail Files", 0.70, 46, 0.62),
    26: Show("Creature Feature Vault", 0.60, 35, 0.38),
    28: Show("Dusty Spur Classics", 0.60, 68, 0.42),
    29: Show("Farm and Field Report", 0.50, 58, 0.36),
}
_WEEKEND = {hour: show for hour, show in _WEEKDAY.items() if not 7 <= hour < 18} | {
    7: Show("Gone Casting", 0.55, 54, 0.28),
    9: Show("Weekend Workbench", 0.70, 46, 0.42),
    11: Show("Market Basket Cook-Off", 0.75, 40, 0.68),
    13: Show("Lakeshore League Baseball", 0.95, 47, 0.28),
    16: Show("Matinee on the Porch", 0.75, 42, 0.62),
}
PRIME_TIME = (  # 20:00, 21:00 and 22:00 of each day, from Monday
    Show("Ladder Nine", 1.2, 46, 0.48),
    Show("Night Shift at St. Orrin's", 1.3, 41, 0.68),
    Show("The Docket", 1.0, 58, 0.52),
    Show("Second Date Island", 1.2, 27, 0.72),
    Show("Harbor Precinct", 1.4, 54, 0.50),
    Show("Rust to Riches", 1.0, 39, 0.28),
    Show("Last Fork Standing", 1.3, 37, 0.62),
    Show("Orbit Station Six", 1.1, 32, 0.34),
    Show("Deep Cover Iowa", 1.0, 52, 0.46),
    Show("The In-Laws Upstairs", 1.2, 35, 0.56),
    Show("Open Mic Nation", 1.4, 29, 0.60),
    Show("Verdict Pending", 1.0, 56, 0.58),
    Show("Ropes & Rumble", 1.1, 28, 0.26),
    Show("Haunted Acreage", 0.9, 38, 0.58),
    Show("Ledger Investigates", 0.9, 60, 0.54),
    Show("Backyard Giants", 0.8, 48, 0.44),
    Show("A Lighthouse Romance", 1.0, 52, 0.76),
    Show("Sketch Cellar", 0.9, 27, 0.44),
    Show("Wild Meridian", 1.2, 50, 0.48),
    Show("House of Ashgrove", 1.6, 43, 0.64),
    Show("Ice Road Vets", 1.0, 42, 0.40),
)


def show_at(date: dt.date, clock: Ticks) -> Show:
    """What is on at a clock time from 06:00 to 30:00 of a broadcast date."""
    hour, weekday = clock // HOUR, date.weekday()
    if 20 <= hour < 23:
        return PRIME_TIME[3 * weekday + hour - 20]
    grid = _WEEKEND if weekday >= 5 else _WEEKDAY
    return grid[max(start for start in grid if start <= hour)]
