"""Rules over a week or a flight on the invented network: whether a week keeps them, and their cost."""

import argparse
import datetime as dt
import tempfile
import time
import tomllib
import zlib
from collections import Counter
from pathlib import Path

from traffic_opt import pipeline, store
from traffic_opt.api import Budget, Site
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.network import Network
from traffic_opt.model.as_run import aired_as_written
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship import posting
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.deal_report import deal_report
from traffic_opt.stewardship.flights import kept_counts, with_other_days

MONDAY = dt.date(2026, 8, 10)
WAYS = ("as scheduled", "no rules", "rules, day by day", "rules, logs known")
RULES = tomllib.loads("""
[[rules]]
name = "late_prime"
spots = { deal = "* Prime" }
at_least = { share = 0.2, per = "flight", in = { time = "22:00-23:00" } }

[[rules]]
name = "early_daytime"
at_most = { spots = 16, per = "week", each = "deal", in = { time = "09:00-11:00" } }
""")["rules"]


def logs_of(days):
    network, last = Network(), MONDAY + dt.timedelta(days=days - 1)
    week = [fill_day(network, MONDAY + dt.timedelta(days=day)) for day in range(7)]
    for day in range(days):
        log = week[day % 7]
        deals = [deal.replace(first_date=MONDAY, last_date=last) for deal in log.deals]
        yield log.replace(
            day=log.day.model_copy(update={"date": MONDAY + dt.timedelta(days=day)}), deals=deals
        )


def air(site, original, result):
    with store.writing(site) as session:
        posting.record_day(session, original, result)
        posting.post(session, aired_as_written(result), None)


def week(logs, way, work):
    """The audit's states after a week, and the audience value gained."""
    with tempfile.TemporaryDirectory() as folder:
        ruled, gain = Site(folder=Path(folder), rules=RULES), 0.0
        plugins = Plugins(Site(folder=Path(folder)) if way == "no rules" else ruled)
        with store.writing(ruled) as session:
            for log in logs if way == "rules, logs known" else ():
                keep_coming_log(session, log)
        for log in logs:
            result = log = with_other_days(log, plugins)
            if way != "as scheduled":
                proposal = pipeline.optimize(log, plugins, Budget(work=work))
                result, gain = proposal.result, gain + proposal.after.value - proposal.before.value
            air(ruled, log, result)
        with store.reading(ruled) as session:
            deals = {spot.deal for log in logs for spot in log.spots if spot.deal}
            counts = [one for deal in deals for one in deal_report(session, ruled, deal).flight_rules.counts]
    return (
        Counter(one.rule for one in counts if one.state != "met"),
        Counter(one.rule for one in counts),
        gain,
    )


def timed(work):
    began = time.process_time()
    return work(), time.process_time() - began


def counting(weeks):
    *aired, today = logs_of(7 * weeks)
    with tempfile.TemporaryDirectory() as folder:
        plugins = Plugins(Site(folder=Path(folder), rules=RULES))
        for log in aired:
            air(plugins.site, log, log)
        log, first = timed(lambda: with_other_days(today, plugins))
        _, service = timed(lambda: with_other_days(today, plugins))
        kept_counts._in_memory.clear()
        _, command = timed(lambda: with_other_days(today, plugins))
    stored = len(zlib.compress(log.other_days.model_dump_json().encode()))
    print(f"{len(aired)} posted days of about {len(today.spots)} spots, {len(log.other_days.sums)} counts")
    print(f"CPU: {first:.2f} s at first, {command:.2f} s in a later command, {service:.2f} s in the service")
    print(f"Stored with a proposal: {stored:,} bytes")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["week", "counting"])
    parser.add_argument("--weeks", type=int, default=4)
    parser.add_argument("--work", type=int, default=300_000)
    parser.add_argument("--way", choices=WAYS, action="append")
    options = parser.parse_args()
    if options.part == "counting":
        counting(options.weeks)
        return
    logs = list(logs_of(7))
    for way in options.way or WAYS:
        missed, counts, gain = week(logs, way, options.work)
        said = ", ".join(f"{rule} {missed[rule]} of {counts[rule]}" for rule in sorted(counts))
        print(f"{way:18} not met: {said}. Value gained: ${gain:,.0f}", flush=True)


if __name__ == "__main__":
    main()
