"""An invented site. Deal D ran for two days at $10 a thousand, and ended 3,500 impressions short.

Every day has News, whose 30 seconds draw 1,000 and sell for $10, and Drama, 2,000 and $60.
"""

import datetime as dt

import pandas as pd

from tests.builders import brk, log, spot
from traffic_opt import store
from traffic_opt.api import HOUR, Deal, Ratings, Window
from traffic_opt.model.as_run import aired_as_written
from traffic_opt.stewardship.posting import post, record_day

MONDAY = dt.date(2026, 8, 10)
TUESDAY, NEXT_MONDAY, NEXT_TUESDAY = (MONDAY + dt.timedelta(days=days) for days in (1, 7, 8))
DEAL = Deal(id="D", demo="P18-49", cpm=10, guarantee=7500, first_date=MONDAY, last_date=TUESDAY, units=2)
CASH = Deal(id="C", guaranteed=False)


def own_spot(id, **terms):
    evening = [Window(start=18 * HOUR, end=23 * HOUR)]
    return spot(id, **{"advertiser": "Alder", "category": "Banks", "windows": evening} | terms)


def day(date, *own, unsold=(30, 30), deal=DEAL, extra=(), **fields):
    """`own` go into a Film that is sold out, and `extra` into that of News."""
    news, drama = spot(f"n{date}", deal="C", rate=10), spot(f"d{date}", deal="C", rate=60)
    in_news = 30 + sum(item.length for item in extra) / 3000
    return log(
        brk("18:10", news, *extra, length=in_news + unsold[0], program="News", audience=1000),
        brk("21:10", drama, length=30 + unsold[1], program="Drama", audience=2000),
        *([brk("22:10", *own, program="Film", audience=2000)] if own else []),
        date=date,
        deals=[deal, CASH],
        **fields,
    )


def ratings(date, news=1000):
    labels = {"station": "TEST", "market": "", "stream": "", "program": "", "demo": "P18-49"}
    rows = [
        labels | {"date": pd.Timestamp(date), "start": hour * HOUR, "end": (hour + 1) * HOUR, "value": value}
        for hour, value in ((18, news), (21, 2000), (22, 2000))
    ]
    return Ratings(pd.DataFrame(rows), "impressions")


def air(site, aired, *, recorded=True, **viewers):
    with store.writing(site) as session:
        if recorded:
            record_day(session, aired, aired)
        return post(session, aired_as_written(aired), ratings(aired.day.date, **viewers), aired)


def run_the_flight(site, dates=(MONDAY, TUESDAY), terms=None, **fields):
    for date in dates:
        air(site, day(date, own_spot(f"a{date}", **terms or {}), **fields))
