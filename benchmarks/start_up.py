"""The demo, and a BXF log ten times its size: what reading, forecasting and writing leave for the search."""

import argparse
import datetime as dt
import shutil
import statistics
import tempfile
from pathlib import Path

from commands import COMMAND, ENVIRONMENT, optimize, table, timed

from traffic_opt.api import DAY
from traffic_opt.demo.bxf import bxf_bytes
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.folder import DATE, write_demo
from traffic_opt.demo.network import Network
from traffic_opt.demo.orders import standing_tables
from traffic_opt.demo.research import guarantees

RUNS = 5


def write_long_log(folder: Path, days: int) -> Path:
    """The demo's network for so many days, in one schedule, with the orders that hold for all of them."""
    file, network = write_demo(folder), Network()
    logs = [fill_day(network, DATE + dt.timedelta(days=number)) for number in range(days)]
    breaks = [
        brk.replace(id=f"{number}.{brk.id}", start=brk.start + number * DAY)
        for number, log in enumerate(logs)
        for brk in log.breaks
    ]
    items = [log.item_by_id[item] for log in logs for brk in log.breaks for item in brk.items]
    file.write_bytes(bxf_bytes(logs[0].replace(breaks=breaks, links=(), **logs[0].by_kind(items))))
    booked = {spot.deal for log in logs for spot in log.spots}
    lines = [line for line in network.lines if line.deal.id in booked]
    for old in (folder / "orders").iterdir():
        old.unlink()
    # A deal's projection takes the whole log for one day of its flight.
    sold = {deal: (days * size, *flight) for deal, (size, *flight) in guarantees(network, *logs).items()}
    for name, data in standing_tables(lines, sold).items():
        (folder / "orders" / f"{name}.csv").write_bytes(data)
    return file


def run(file: Path, *flags, env=ENVIRONMENT) -> dict:
    shutil.rmtree(file.parent / "orders" / ".bin-placed", ignore_errors=True)  # so that each run has the bin
    return optimize(file, *flags, env=env)


def row(name: str, *results: dict):
    result = sorted(results, key=lambda one: one["seconds"])[len(results) // 2]
    took = f"{result['seconds']:.2f} s", f"{result['megabytes']:.0f} MB"
    return name, *took, f"{result['score'] - result['before']['total']:,.0f}", f"{result['gap_percent']:.2f}%"


def checking(file: Path, env=ENVIRONMENT) -> float:
    return timed([*COMMAND, "check", file], env, allowed=(0, 1))[1]


def demo_rows(folder: Path):
    file = write_demo(folder / "demo")
    run(file, "--work-limit", 1)  # fills the caches
    ratings = file.parent / "ratings" / "the-day.csv"
    ratings.write_bytes(ratings.read_bytes() + b"\n")
    yield "`check`, with a new ratings file", f"{checking(file):.2f} s", "", "", ""
    yield "`check` again", f"{statistics.median(checking(file) for _ in range(RUNS)):.2f} s", "", "", ""
    yield row("`--time-limit 2`", *(run(file, "--time-limit", 2) for _ in range(RUNS)))
    yield row("The default limit", run(file))
    yield row("The default limit, `--min-gain 1`", run(file, "--min-gain", 1))


def long_rows(folder: Path):
    yield row("Ten days in one file, the default limit", run(write_long_log(folder / "long", 10)))


if __name__ == "__main__":
    parts = {"demo": demo_rows, "long": long_rows}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    with tempfile.TemporaryDirectory() as temporary:
        rows = (one for part in parser.parse_args().parts for one in parts[part](Path(temporary)))
        table("The demo", ["Case", "Took", "Memory", "Gain in score", "Stated gap"], rows)
