"""An invented week, in which each day has a break in the daytime and a richer one in prime."""

import datetime as dt

from tests.builders import brk, log, plugins, spot
from tests.plugins.site_rules.writing import rules
from traffic_opt import pipeline
from traffic_opt.api import Budget, Deal
from traffic_opt.flights.counting import CountedDay, counts_in
from traffic_opt.flights.periods import deals_by_key, other_days

MON, TUE, WED, THU, FRI, SAT, SUN = WEEK = [dt.date(2026, 8, day) for day in range(10, 17)]
PRIME = 'in = { daypart = "Prime" }'
OURS = 'spots = { deal = "D" }\n'


def day(date, daytime=0, prime=0, waiting=0, *, cpm=20, first=MON, last=SUN, channel="TEST", **terms):
    """Deal D has so many spots in each break and in the bin. Deal X, at $10, fills both breaks up to four."""

    def filled(start, ours, audience):
        own = [spot(f"d{start[:2]}{n}", advertiser="Alder", **terms) for n in range(ours)]
        others = [spot(f"x{start[:2]}{n}", deal="X") for n in range(4 - ours)]
        program = "News" if start == "21:00" else "Talk"
        return brk(start, *own, *others, length=120 + 30 * waiting, audience=audience, program=program)

    return log(
        filled("10:00", daytime, 1000),
        filled("21:00", prime, 9000),
        bin=[spot(f"w{n}", advertiser="Alder", **terms) for n in range(waiting)],
        date=date,
        channel=channel,
        deals=[
            Deal(id="D", demo="P18-49", cpm=cpm, first_date=first, last_date=last),
            Deal(id="X", demo="P18-49", cpm=10),
        ],
        policy={"max_moved_share": 1, "brand_penalty": 0, "advertiser_penalty": 0, "uniformity_penalty": 0},
    )


def in_prime(one):
    return sum(one.spot_by_id[item].deal == "D" for item in one.breaks[1].items)


def among(today, others, site):
    states = {True: "aired", False: "coming"}
    counted = [
        CountedDay(
            one.channel.lower(), one.day.date, states[one.day.date < today.day.date], counts_in(one, site)
        )
        for one in others
    ]
    return today.replace(other_days=other_days(today, counted, deals_by_key(today)))


def run(text, today, others=(), *, repair=False, **site):
    ruled = plugins(rules=rules(OURS + text), **site)
    return pipeline.optimize(among(today, others, ruled), ruled, Budget(work=20_000), repair=repair)
