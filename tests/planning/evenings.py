"""An invented channel that airs Quiz at 20:00, and at 21:00 Drama on Thursdays and Movie on other days.

It has four weeks of ratings up to MONDAY, and logs for the week of MONDAY. Each show has two breaks a night,
with one spot sold and one unit unsold in each.
"""

import datetime as dt

from tests.builders import brk, log, spot
from traffic_opt import store
from traffic_opt.planning.jobs import run_job
from traffic_opt.planning.keeping import keep_with_inputs
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.coming_logs import keep_coming_log

MONDAY, DAY, WEEK = dt.date(2026, 8, 10), dt.timedelta(days=1), dt.timedelta(days=7)
VIEWERS = {"Quiz": 100_000, "Movie": 200_000, "Drama": 400_000}
CARD = "show,price\nQuiz,1000\nDrama,4000\n"
GRID = {
    "week": "days,hours\nMon-Sun,8-10p\n",
    "shows": "show,minutes,airings\nQuiz,60,7\nMovie,60,6\nDrama,60,1\n",
    "today": "days,start,show\nMon-Sun,20:00,Quiz\nThu,21:00,Drama\n"
    "Mon-Wed,21:00,Movie\nFri-Sun,21:00,Movie\n",
}
DRAMA_ON_TUESDAY = GRID | {
    "restrictions": "rule,shows,days,times\nfixed,Drama,Tue,21:00\nlimited,Quiz,,20:00\n",
}


def lineup(date):
    return {20: "Quiz", 21: "Drama" if date.weekday() == 3 else "Movie"}


def ratings():
    rows = [
        f"{date},{hour}:{minute:02},{hour + (minute + 15) // 60}:{(minute + 15) % 60:02},"
        f"{show} #{date.day},P18-49,{VIEWERS[show] + 100 * date.day}\n"
        for date in (MONDAY - back * DAY for back in range(28, 0, -1))
        for hour, show in lineup(date).items()
        for minute in range(0, 60, 15)
    ]
    return "date,start,end,program,demo,impressions\n" + "".join(rows)


def evening(date, *more, **first_spot):
    """`more` spots go into the first break."""
    breaks = [
        brk(
            f"{hour}:{minute}",
            spot(f"{hour}{minute}", **first_spot if opens else {}),
            *more * opens,
            length=60,
            program=show,
        )
        for hour, show in lineup(date).items()
        for minute in (10, 40)
        for opens in [(hour, minute) == (20, 10)]
    ]
    return log(*breaks, date=date)


def keep_logs(site, *logs):
    with store.writing(site) as session:
        for one in logs:
            keep_coming_log(session, one)


def set_up(site, *, logs=True):
    site.file.touch()
    (site.folder / "ratings").mkdir()
    (site.folder / "ratings" / "history.csv").write_text(ratings())
    if logs:
        keep_logs(site, *(evening(MONDAY + day * DAY) for day in range(7)))
    return site


def request(client="Alder", units=4, first=MONDAY, days=7, category="Autos"):
    dates = f"first date,{first}\nlast date,{first + (days - 1) * DAY}\n"
    return f"field,value\nclient,{client}\ncategory,{category}\ndemo,A18-49\nunits,{units}\n{dates}"


def folder_of(site, tables):
    folder = site.folder / f"tables-{len(list(site.folder.glob('tables-*')))}"
    folder.mkdir()
    for table, text in tables.items():
        (folder / f"{table.replace('_', '-')}.csv").write_text(text)
    return folder


def kept(site, kind="plan", **tables):
    """Runs a job on these tables at the site. Gives its number and its result."""
    finished = run_job(kind, folder_of(site, tables), Plugins(site), {"time_limit": 1})
    return keep_with_inputs(site, finished, {}, "planner"), finished.result
