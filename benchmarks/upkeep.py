"""Times the upkeep of a site with a year of ten channels. Run `python -m benchmarks.upkeep JOB --site DIR`.

The site is made if it is not there, as by `benchmarks.pages`. Each job works on a copy of it. While the job
runs, so does the service, and two probes time a write to the database and a view of the queue.
"""

import argparse
import http.cookiejar
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import urllib.parse
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import delete, func, select

from benchmarks.pages import make_year, noting_stolen_time
from tests.web import browsing
from traffic_opt import store
from traffic_opt.settings.site import load_site
from traffic_opt.stewardship.queries import lifts, standings
from traffic_opt.store import audit, space
from traffic_opt.store.location import DATABASE_FILE
from traffic_opt.store.tables.make_goods import MakeGoodOfferRow, MakeGoodRoundRow
from traffic_opt.store.tables.service import EventRow

KEEP_DAYS = 42
PROBE_SECONDS = 0.5


def command(site, *words):
    began = time.monotonic()
    arguments = [sys.executable, "-m", "traffic_opt", *map(str, words), "--site", site.folder]
    said = subprocess.run(arguments, check=True, stdout=subprocess.PIPE, text=True).stdout
    print(f"{words[0]} took {time.monotonic() - began:.0f} s", flush=True)
    return said.strip()


def signed_in(address):
    """A function that gives a page's text."""
    cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
    browser = urllib.request.build_opener(cookies, urllib.request.ProxyHandler({}))

    def view(path, **form):
        with browser.open(address + path, urllib.parse.urlencode(form).encode() or None) as answer:
            return answer.read().decode()

    csrf = re.search(r'name="csrf" value="(\w+)"', view("/sign-in"))[1]
    view("/sign-in", name=browsing.NAME, password=browsing.PASSWORD, csrf=csrf)
    return view


@contextmanager
def probing(name, act):
    times, done, started = {}, threading.Event(), time.monotonic()

    def probe():
        while not done.wait(PROBE_SECONDS):
            began = time.monotonic()
            act()
            times[began - started] = time.monotonic() - began

    with ThreadPoolExecutor(1) as pool:
        probed = pool.submit(probe)
        try:
            yield
        finally:
            done.set()
    probed.result()
    median, worst = statistics.median(times.values()), max(times, key=times.get)
    print(f"  {len(times)} {name}: median {median:.2f} s, slowest {times[worst]:.2f} s, after {worst:.0f} s")


def in_service(site, *words):
    """Runs a command after tomorrow's run. Returns the records from before, and what it said."""

    def write():
        with store.writing(site) as session:
            audit.record(session, "probe")

    with browsing.served(site.folder) as address:
        view = signed_in(address)
        browsing.wait_for(lambda: "1 log to review" in view("/"), "the run")
        before = records(site)
        view("/deals"), view("/avails")
        with probing("writes", write), probing("views of the queue", lambda: view("/")):
            return before, command(site, *words)


def records(site):
    """The deals' totals, the savings and the audit trail."""
    with store.reading(site) as session:
        events = session.execute(select(*EventRow.__table__.columns.values()[:5]).order_by(EventRow.id)).all()
        return standings(session), lifts(session), events


def require_kept(site, before):
    deals, savings, events = records(site)
    assert (deals, savings, events[: len(before[2])]) == before
    print(
        f"{len(deals):,} standings, {len(savings):,} savings and {len(before[2]):,} events are as they were"
    )


def offers(site):
    with store.writing(site) as session:
        session.execute(delete(MakeGoodRoundRow))  # or the command might find the offers up to date
    in_service(site, "make-goods")
    with store.reading(site) as session:
        row = MakeGoodOfferRow
        found = session.execute(
            select(func.count(), func.count(row.deal.distinct())).where(row.state == "open")
        )
        print("{:,} offers for {:,} deals".format(*found.one()))


def backup(site):
    before, said = in_service(site, "backup", file := site.folder.parent / "backup.zip")
    print(said, command(site, "restore", file, "--replace"), sep="\n")
    require_kept(site, before)


def prune(site):
    words = "prune", "--keep-days", KEEP_DAYS
    before, said = in_service(site, *words)
    print(said, command(site, *words), sep="\n")
    require_kept(site, before)


JOBS = {"offers": offers, "backup": backup, "prune": prune}


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("job", choices=JOBS)
    parser.add_argument("--site", type=Path, required=True)
    given = parser.parse_args()
    if not given.site.exists():
        make_year(given.site)
    with tempfile.TemporaryDirectory(dir=given.site.parent) as scratch:
        site = load_site(shutil.copytree(given.site, Path(scratch, "site").absolute()))
        with (site.folder / DATABASE_FILE).open("rb+") as file:
            os.fsync(file.fileno())  # or the first write would wait for the copy to reach the disk
        print(f"The database has {space.size_of(site) / 1e9:.1f} GB", flush=True)
        with noting_stolen_time():
            JOBS[given.job](site)


if __name__ == "__main__":
    main()
