"""Times `traffic-opt make-goods` for 200 invented deals over 13 weeks, with OR-Tools and the greedy baseline.

Run `python -m benchmarks.make_goods [--seeds N]`. The deals are short. The time is the whole command's, from
its start to its last line, on a site whose week of logs went through the usual records.
"""

import argparse
import datetime as dt
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from traffic_opt import store
from traffic_opt.api import HOUR, MINUTE, SECOND, Break, BroadcastDay, Deal, Log, Site, Spot, Window
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.stewardship.order_lines import add_lines
from traffic_opt.stewardship.posting import record_day

DEALS, CATEGORIES, BREAKS_AN_HOUR, SOLD_A_BREAK = 200, 40, 6, 5
MONDAY, WEEK = dt.date(2027, 1, 4), dt.timedelta(days=7)
TODAY = MONDAY + dt.timedelta(days=6)
DEMOS = ("P18-49", "P25-54", "F25-54", "M18-34", "P2+")
HOURS = range(6, 30)
WINDOWS = ((6, 12), (9, 18), (15, 20), (18, 24), (20, 23), (6, 30))
MARKETS = {"ample": 0.5, "tight": 0.12}
"""The share of the breaks that have unsold time."""


def show_at(hour):
    return f"Show {hour}"


def invented_terms(chance, number):
    """A deal's lines: one or two lengths, sold by hours or by shows, some with days and barred shows."""
    start, end = chance.choice(WINDOWS)
    weekdays = chance.choice([range(7), range(7), range(5), range(3, 7)])
    shows = [show_at(hour) for hour in chance.sample(HOURS, 5)]
    terms = {"windows": [Window(start=start * HOUR, end=end * HOUR, weekdays=weekdays)]}
    terms = chance.choice([terms, terms | {"barred_programs": shows[:2]}, {"programs": shows}])
    names = {"deal": f"D{number}", "advertiser": f"Firm {number}", "category": f"Kind {number % CATEGORIES}"}
    lengths = chance.choice([(30,), (30, 15), (30, 15), (30, 60)])
    return [Spot(id="-", length=seconds * SECOND, **names, **terms) for seconds in lengths]


def invented_breaks(chance, levels, unsold_share):
    for hour in HOURS:
        for number in range(BREAKS_AN_HOUR):
            start = hour * HOUR + number * 10 * MINUTE
            audience = {demo: level * chance.lognormvariate(0, 0.1) for demo, level in levels[hour].items()}
            unsold = chance.choice([15, 30, 30, 60]) * SECOND * (chance.random() < unsold_share)
            yield Break(id=str(start), start=start, length=unsold, program=show_at(hour), audience=audience)


def invented_log(chance, date, breaks, lines, deals):
    empty = Log(channel="INVENTED", day=BroadcastDay(date=date), breaks=breaks, spots=[])
    filled, spots = [], []
    for brk in breaks:
        allowed = [line for line in lines if brk.id in empty.breaks_open_to(line)]
        own = {line.category: line for line in chance.sample(allowed, min(SOLD_A_BREAK, len(allowed)))}
        own = [line.replace(id=f"{brk.id}-{at}") for at, line in enumerate(own.values())]
        length = brk.length + sum(spot.length for spot in own)
        filled.append(brk.replace(length=length, items=[spot.id for spot in own]))
        spots += own
    return empty.replace(breaks=filled, spots=spots, deals=deals)


def with_guarantee(chance, deal, logs):
    """It is 2% to 12% above what the deal's flight will deliver at the first week's rate."""
    week = sum(log.impressions(s.id, deal.demo) for log in logs for s in log.spots if s.deal == deal.id)
    weeks = ((deal.last_date - deal.first_date).days + 1) / 7
    return deal.replace(guarantee=week * weeks * chance.uniform(1.02, 1.12))


def plan_lines(chance):
    """Booked plans hold 650 more spots, which take unsold time first."""
    for week in range(1, 14):
        for hour in chance.sample(HOURS, 10):
            spot = Spot(id="-", length=30 * SECOND, advertiser=f"Planned {hour}", programs=[show_at(hour)])
            dates = {"first_date": MONDAY + week * WEEK, "last_date": TODAY + week * WEEK}
            yield OrderLine(deal=spot.advertiser, origin="plan", source="plan 1", units=5, spot=spot, **dates)


def write_site(folder, seed, unsold_share):
    chance = random.Random(seed)
    sizes = {hour: 4e5 if 19 <= hour < 23 else 4e4 if hour > 24 else 1.2e5 for hour in HOURS}
    levels = {
        hour: {demo: size * chance.lognormvariate(0, 0.4) for demo in DEMOS} for hour, size in sizes.items()
    }
    lines = [line for number in range(DEALS) for line in invented_terms(chance, number)]
    deals = [
        Deal(
            id=f"D{number}",
            demo=chance.choice(DEMOS),
            cpm=round(chance.uniform(8, 40), 2),
            first_date=MONDAY,
            last_date=TODAY + chance.randint(4, 13) * WEEK,
        )
        for number in range(DEALS)
    ]
    dates = [MONDAY + dt.timedelta(days=day) for day in range(7)]
    logs = [
        invented_log(chance, date, [*invented_breaks(chance, levels, unsold_share)], lines, deals)
        for date in dates
    ]
    deals = [with_guarantee(chance, deal, logs) for deal in deals]
    with store.writing(Site(folder=folder)) as session:
        for log in (log.replace(deals=deals) for log in logs):
            record_day(session, log, log)
        add_lines(session, list(plan_lines(chance)))


def timed(site, method):
    folder = shutil.copytree(site, site.with_name(method))
    (folder / "traffic-opt.toml").write_text(f'[plugins.make_good_offers]\nmethod = "{method}"\n')
    command = [sys.executable, "-m", "traffic_opt", "make-goods", "--json", "--today", str(TODAY)]
    began = time.monotonic()
    answer = subprocess.run([*command, "--site", str(folder)], capture_output=True, check=True).stdout
    return time.monotonic() - began, json.loads(answer)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    for seed in range(parser.parse_args().seeds):
        for market, unsold_share in MARKETS.items():
            with tempfile.TemporaryDirectory() as scratch:
                (site := Path(scratch) / "site").mkdir()
                write_site(site, seed, unsold_share)
                for method in ("greedy", "or-tools"):
                    seconds, found = timed(site, method)
                    print(
                        f"seed {seed} {market:5} {method:8} {seconds:5.1f} s  "
                        f"{len(found['liability_by_deal'])} deals owed ${found['liability']:,.0f}; "
                        f"cleared ${found['liability_cleared']:,.0f} for ${found['saleable_value']:,.0f} "
                        f"in {len(found['offers'])} offers; {len(found['not_offered'])} deals get none",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
