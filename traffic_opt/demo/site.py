"""A site for the service: the invented network, some days into a flight, with tomorrow's log in its inbox."""

import datetime as dt
import tempfile
from collections.abc import Sequence
from pathlib import Path
from zoneinfo import ZoneInfo

from traffic_opt import pipeline, store
from traffic_opt.base.files import write_atomically
from traffic_opt.base.invented import NOTICE
from traffic_opt.demo.bxf import bxf_bytes
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.network import TIME_ZONE, Network
from traffic_opt.demo.orders import copy_table, daily_tables, standing_tables
from traffic_opt.demo.playout import as_aired
from traffic_opt.demo.research import WEEKS, guarantees, ratings_table
from traffic_opt.model import Log
from traffic_opt.model.problem import Budget
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.library import history
from traffic_opt.settings.site import load_site
from traffic_opt.settings.template import settings_text, write_site
from traffic_opt.stewardship import posting
from traffic_opt.stewardship.morning import yesterday

AIRED_DAYS = 7
"""A log of each weekday, so that every day has avails."""
WORK = 500_000
"""Moves tried in each day that has aired."""


def write_demo_site(folder: Path, aired_days: int = AIRED_DAYS) -> Path:
    """Returns the log in the inbox. The days that have aired are really optimized, and then posted."""
    network, now = Network(), dt.datetime.now(ZoneInfo(TIME_ZONE))
    write_site(folder, f"# {NOTICE}\n{settings_text(TIME_ZONE, network.channel, filler_trades=True)}")
    today, last = now.date(), yesterday(load_site(folder), now)
    past = [last - dt.timedelta(days=back) for back in reversed(range(7 * WEEKS + aired_days))]
    rated = [date for date in past if (today - date).days >= 2]  # yesterday's ratings have not come yet
    aired = [fill_day(network, date) for date in past[7 * WEEKS :]]
    tomorrow = fill_day(network, today + dt.timedelta(days=1))
    write_atomically(folder / "ratings" / "history.csv", ratings_table(network, rated))
    write_orders(folder / "orders", network, [*aired, tomorrow])
    plugins = Plugins(load_site(folder))
    with tempfile.TemporaryDirectory() as exports:
        for log in aired:
            _air(network, write_log(Path(exports), log), plugins)
    write_atomically(folder / "orders" / f"{_stem(tomorrow)}.copy.csv", copy_table(tomorrow))
    return write_log(folder / "inbox", tomorrow)


def _stem(log: Log) -> str:
    return f"{log.channel}-{log.day.date}"


def write_log(folder: Path, log: Log) -> Path:
    path = folder / f"{_stem(log)}.xml"
    write_atomically(path, bxf_bytes(log))
    return path


def write_orders(folder: Path, network: Network, logs: Sequence[Log]) -> None:
    booked = {spot.deal for log in logs for spot in log.spots}
    lines = [line for line in network.lines if line.deal.id in booked]
    tables = standing_tables(lines, guarantees(network, *logs))
    tables |= {f"{_stem(log)}.{name}": data for log in logs for name, data in daily_tables(log).items()}
    for name, data in tables.items():
        write_atomically(folder / f"{name}.csv", data)


def _air(network: Network, log_file: Path, plugins: Plugins) -> None:
    proposal = pipeline.optimize(pipeline.load(log_file, plugins).log, plugins, Budget(work=WORK))
    original, result = proposal.original, proposal.result
    ratings = history(plugins, original.channel)
    with store.writing(plugins.site) as session:
        posting.record_day(session, original, result)
        posting.post(session, as_aired(network, result), ratings)
