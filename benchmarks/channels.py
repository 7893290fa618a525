"""Many channels fall due at once. Does the service give every one a proposal, and how soon?

Run `python benchmarks/channels.py`. The method and the figures are in docs/measurements/service.md.
"""

import argparse
import datetime as dt
import os
import re
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from statistics import median

import psutil

from traffic_opt.demo.bxf import bxf_bytes
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.network import TIME_ZONE, Network
from traffic_opt.demo.orders import daily_tables, standing_tables
from traffic_opt.demo.research import guarantees, ratings_table
from traffic_opt.service import json_logging
from traffic_opt.service.dispatcher import Service
from traffic_opt.service.runners import make_runner
from traffic_opt.settings.site import load_site
from traffic_opt.settings.template import write_site

PENDING = ("waiting", "running")
PATIENCE = 1800
ITEMS = ("spots", "fillers", "fixed_items")


def last_breaks(log, count):
    breaks = log.breaks[-count:]
    kept = {item for brk in breaks for item in brk.items}
    items = {name: [one for one in getattr(log, name) if one.id in kept] for name in ITEMS}
    links = [link for link in log.links if {link.first, link.second} <= kept]
    return log.replace(breaks=breaks, links=links, **items)


def make_site(folder, options):
    """One invented day under every channel's name, with its own deals. Each is read, forecast and solved."""
    network, today = Network(), dt.date.today()
    names = [f"CH{number:03}" for number in range(options.channels)]
    settings = [
        f'time_zone = "{TIME_ZONE}"',
        f"[service]\nworkers = {options.workers}\nwork_limit = {options.work}",
        f'dask_address = "{options.dask}"' if options.dask else "",
        "[ratings.stations]",
        *(f'{name} = "{network.channel}"' for name in names),
        *(
            f'[channels.{name}]\ninbox = "inbox/{name}"\noutbox = "outbox/{name}"\norders = "orders/{name}"'
            for name in names
        ),
    ]
    write_site(folder, "\n".join(settings))
    log = last_breaks(fill_day(network, today + dt.timedelta(days=2)), options.breaks)
    rated = [today - dt.timedelta(days=2 + back) for back in reversed(range(7 * options.weeks))]
    (folder / "ratings" / "history.csv").write_bytes(ratings_table(network, rated))
    export = bxf_bytes(log.replace(channel="NAMELESS"))
    tables = standing_tables(network.lines, guarantees(network, log)) | daily_tables(log)
    for name in names:
        for box in ("inbox", "outbox", "orders"):
            (folder / box / name).mkdir()
        # Deals that were shared would be met many times over, and leave the search nothing to gain.
        deals = re.sub(rb'\n("?)(?=.)', rb"\n\1" + f"{name} ".encode(), tables["deals"])
        for table, data in (tables | {"deals": deals}).items():
            (folder / "orders" / name / f"{table}.csv").write_bytes(data)
        (folder / "inbox" / name / "log.xml").write_bytes(export.replace(b"NAMELESS", name.encode()))
    print(
        f"{len(names)} channels, each with {len(log.spots)} spots in {len(log.breaks)} breaks. Invented data."
    )
    print(
        f"A full day has 150 breaks. {options.weeks} weeks of ratings; {options.work:,} tries in each search."
    )
    return load_site(folder)


def family():
    return [psutil.Process(), *psutil.Process().children(recursive=True)]


def watch(service, runner, channels):
    """Until every channel is settled: when each was, an empty urgent job's waits, and the peak memory."""
    began, settled, waits, memory = time.monotonic(), {}, [], 0
    while len(settled) < channels and time.monotonic() - began < PATIENCE:
        time.sleep(1)
        for entry in service.reviews.queue(everything=True):
            if entry.status not in PENDING:
                settled.setdefault(entry.channel, time.monotonic() - began)
        if settled:
            asked = time.monotonic()
            runner.submit(os.getpid, urgent=True).result()
            waits.append(time.monotonic() - asked)
        memory = max(memory, sum(one.memory_info().rss for one in family()))
    return sorted(settled.values()), waits, memory


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--channels", type=int, default=100)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--breaks", type=int, default=150, help="in each log; a full day has 150")
    parser.add_argument("--weeks", type=int, default=4, help="of ratings to forecast from")
    parser.add_argument("--work", type=int, default=100_000, help="moves to try in each log")
    parser.add_argument(
        "--dask", metavar="ADDRESS", help="a scheduler whose workers see this machine's files"
    )
    options = parser.parse_args()
    json_logging.configure()
    with tempfile.TemporaryDirectory() as folder:
        site = make_site(Path(folder), options)
        began, _ = time.monotonic(), psutil.cpu_percent()
        before = sum(psutil.Process().cpu_times()[:4])
        with closing(make_runner(site)) as runner:
            service = Service(site, runner)
            service.start()
            try:
                times, waits, memory = watch(service, runner, options.channels)
            finally:
                service.stop()
        used = sum(psutil.Process().cpu_times()[:4]) - before
        share, busy = used / (time.monotonic() - began) / os.cpu_count(), psutil.cpu_percent()
        entries = service.reviews.queue(everything=True)
    proposals = Counter(entry.channel for entry in entries if entry.status == "ready" and entry.moves)
    dropped = [name for name in site.channels if not proposals[name]]
    doubled = len(entries) - len({entry.channel for entry in entries})
    print(
        f"{len(dropped)} dropped, {doubled} doubled: {Counter((one.status, one.message) for one in entries)}"
    )
    print(f"Ready after {times[0]:.0f} s (first), {median(times):.0f} s (median), {times[-1]:.0f} s (last).")
    savings = [entry.saved for entry in entries if entry.saved is not None]
    print(f"Forecast savings from ${min(savings):,.0f} to ${max(savings):,.0f}.")
    print(f"An empty urgent job waited {median(waits):.2f} s (median), {max(waits):.2f} s (longest).")
    print(f"Peak memory {memory / 2**20:,.0f} MB, summed over the processes; {used:.0f} s of processor time.")
    print(f"The {os.cpu_count()} cores were {busy:.0f}% busy, {share:.0%} with this benchmark.")
    sys.exit(bool(dropped or doubled))


if __name__ == "__main__":
    main()
