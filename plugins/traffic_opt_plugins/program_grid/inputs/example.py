"""Example tables to fill in: the evenings of an invented channel."""

import datetime as dt
import random
from collections.abc import Iterator

from traffic_opt.api import PlanningResult
from traffic_opt.tables import csv_bytes
from traffic_opt_plugins.program_grid.model import DAYS, clock

# Name, minutes, type, attractiveness, cost of an airing.
_SHOWS = [
    ("Evening Report", 30, "news", 5, 9_000),
    ("Quick Wits", 30, "game", 6, 8_000),
    ("Flat Four", 30, "comedy", 8, 34_000),
    ("The In-Laws", 30, "comedy", 6, 24_000),
    ("Night Porters", 30, "comedy", 4, 15_000),
    ("Desk Job", 30, "comedy", 7, 27_000),
    ("Harbor Patrol", 60, "drama", 9, 95_000),
    ("Ward Nine", 60, "drama", 8, 80_000),
    ("Cold Ledger", 60, "drama", 6, 72_000),
    ("The Long Valley", 60, "drama", 5, 66_000),
    ("Closing Argument", 60, "drama", 7, 70_000),
    ("Wild Coasts", 60, "factual", 6, 26_000),
    ("Barn Finds", 60, "factual", 4, 14_000),
    ("Second Helpings", 60, "factual", 5, 18_000),
    ("The Big Ladder", 60, "game", 7, 30_000),
    ("Week in Review", 60, "news", 3, 12_000),
    ("Saturday Picture", 120, "film", 6, 60_000),
    ("Sunday Mystery", 120, "drama", 7, 75_000),
    ("Open House", 60, "factual", 6, 20_000),
]
_EVENINGS = [
    ["Evening Report", "Quick Wits", "Harbor Patrol", "Barn Finds"],
    ["Evening Report", "Quick Wits", "Cold Ledger", "Flat Four", "The In-Laws"],
    ["Evening Report", "Quick Wits", "Wild Coasts", "Closing Argument"],
    ["Evening Report", "Quick Wits", "Night Porters", "Desk Job", "The Long Valley"],
    ["Evening Report", "Quick Wits", "Second Helpings", "Ward Nine"],
    ["The Big Ladder", "Saturday Picture"],
    ["Sunday Mystery", "Week in Review"],
]
_TABLES = {
    "settings": """setting,value
        objective,ratings
        slot minutes,30
        most moves,8
        universe,"20,000,000"
        cpm,18
        ad minutes per hour,12
        channel,example.tv""",
    "week": """days,hours,cpm index
        Sun-Thu,20:00-23:00,1.1
        Fri-Sat,20:00-23:00,0.85""",
    "restrictions": """rule,shows,days,times,name
        strip,Evening Report; Quick Wits,Mon-Fri,,the weeknight strips
        fixed,Evening Report,Mon,20:00,the news opens the evening
        limited,minutes: 60; minutes: 120,,on the hour,long shows start on the hour
        fixed,Saturday Picture,Sat,21:00,Saturday's film
        limited,Sunday Mystery,Sun,,Sunday's mystery
        barred,Cold Ledger,,20:00-21:00,not for the family hour
        order,Flat Four; The In-Laws,,,the comedy block""",
    "competitors": """channel,days,start,minutes,show,type
        North,Mon-Fri,20:00,60,North Tonight,news
        North,Mon-Thu,21:00,120,The Precinct Hour,drama
        North,Fri-Sun,21:00,120,North Premiere,film
        Beacon,Tue-Thu,20:00,120,Laugh Track,comedy
        Beacon,Sat-Sun,20:00,60,Spin to Win,game""",
    "comparisons": """within,this,that,times
        criteria,attractiveness,time,2
        criteria,attractiveness,day,3
        criteria,attractiveness,type,4
        criteria,time,day,2
        criteria,time,type,2
        criteria,day,type,1
        day,Sun-Thu,Fri-Sat,2""",
    "categories": """criterion,category,rating
        type,drama,10
        type,comedy,9
        type,film,7
        type,game,6
        type,factual,6
        type,news,5
        time,20:00-21:00,7
        time,21:00-22:00,10
        time,22:00-23:00,6""",
}
_TYPE_EFFECTS = {"drama": 1.1, "comedy": 1.05, "news": 0.9}
_DAY_EFFECTS = (1.1, 1.05, 1.05, 1.0, 0.8, 0.75, 1.15)
_HOUR_EFFECTS = {20: 1.0, 21: 1.25, 22: 0.85}
_BY_NAME = {show[0]: show for show in _SHOWS}


def _airings(evenings: list[list[str]]) -> Iterator[tuple[int, int, str]]:
    for day, names in enumerate(evenings):
        minute = 20 * 60
        for name in names:
            yield day, minute, name
            minute += _BY_NAME[name][1]


def _is_opposed(kind: str, day: int, minute: int) -> bool:
    """By a competitor of its own type, in the table above."""
    return (kind == "drama" and day < 4 and minute >= 21 * 60) or (
        kind == "comedy" and 0 < day < 4 and minute < 22 * 60
    )


def _history() -> Iterator[tuple[str, str, str, float]]:
    """Half a year in which some shows moved each week, so that a show can be told from its slot."""
    chance = random.Random(0)
    strength = {
        name: (0.3 + 0.12 * mark) * _TYPE_EFFECTS.get(kind, 1) * chance.gauss(1, 0.1)
        for name, _, kind, mark, _ in _SHOWS
    }
    hours = [name for name, minutes, *_ in _SHOWS if minutes == 60]
    for week in range(26):
        traded = chance.sample(hours, 4)
        trades = dict(zip(traded, reversed(traded), strict=True))
        evenings = [[trades.get(name, name) for name in names] for names in _EVENINGS]
        chance.shuffle(chance.choice(evenings))
        lead_in = 1.0
        for day, minute, name in _airings(evenings):
            halves = [
                _HOUR_EFFECTS[at // 60] * (0.88 if _is_opposed(_BY_NAME[name][2], day, at) else 1)
                for at in range(minute, minute + _BY_NAME[name][1], 30)
            ]
            halves[0] *= lead_in**0.3 if minute > 20 * 60 else 1
            rating, lead_in = strength[name] * _DAY_EFFECTS[day] * sum(halves) / len(halves), strength[name]
            date = dt.date(2026, 1, 5) + dt.timedelta(weeks=week, days=day)
            yield date.isoformat(), clock(minute), name, round(rating * chance.gauss(1, 0.06), 2)


def template() -> PlanningResult:
    files = {
        f"{name}.csv": "".join(f"{line.strip()}\r\n" for line in text.splitlines()).encode("utf-8-sig")
        for name, text in _TABLES.items()
    }
    today = [(DAYS[day], clock(minute), name) for day, minute, name in _airings(_EVENINGS)]
    files["shows.csv"] = csv_bytes(("show", "minutes", "type", "attractiveness", "cost"), _SHOWS)
    files["today.csv"] = csv_bytes(("days", "start", "show"), today)
    files["history.csv"] = csv_bytes(("date", "start", "show", "rating"), _history())
    lines = [
        "The shows and figures are invented. Put yours in their place, and delete any spare table.",
        "A grid needs week and shows, and scores from history, coefficients, or comparisons and categories.",
    ]
    return PlanningResult("Example tables for a program grid", lines, files=files)
