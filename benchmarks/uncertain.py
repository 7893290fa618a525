"""Cosgun's larger case, through the whole command. Run `python benchmarks/uncertain.py [--seeds N]`.

Units, targets, rivals and goals are those of Cosgun and Gultas (2016), section 5.2. The paper prints no
audiences, so these and the rates are invented. The exit code is 1 if a run takes more than 10 s, or leaves a
client unserved or a service level unpriced.
"""

import argparse
import datetime as dt
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from traffic_opt.tables import csv_bytes

TARGET_SECONDS = 10
UNITS = [20, 25, 6, 10, 35, 35, 40, 15, 15, 10]
THOUSANDS = [20, 25, 8, 13, 40, 40, 50, 15, 15, 8]
RIVALS = {1: [2], 5: [6], 7: [1, 2, 5, 6]}
WEEK_GOALS = [(1, 1, 10), (2, 1, 12), (3, 4, 6), (5, 7, 12), (5, 10, 12), (6, 7, 12), (6, 10, 12), (7, 1, 8),
              (7, 7, 12), (7, 10, 12)]  # fmt: skip
SHOW_GOALS = [(1, 1, 8), (2, 1, 10), (5, 5, 10), (6, 5, 12), (7, 1, 12), (7, 5, 12), (10, 2, 10)]


def monday(week):
    return str(dt.date(2027, 1, 4) + dt.timedelta(weeks=week - 1))


def write_case(folder, seed, correlation):
    rng = random.Random(seed)
    breaks = []
    for show in range(1, 11):
        size, spread, price = 700 + 90 * (show * 7 % 10), rng.uniform(0.06, 0.2), rng.uniform(2.1, 2.9)
        for week in range(1, 14):
            for number in range(1, 8):
                mean = size * rng.uniform(0.75, 1.3)
                rate = round(price * mean * rng.uniform(0.9, 1.1))
                sd = round(mean * spread * rng.uniform(0.7, 1.3))
                breaks.append(
                    [f"Show {show}", monday(week), number, rng.randint(1, 3), rate, round(mean), sd]
                )
    clients = [
        [f"Client {n}", units, 1000 * target, 95, correlation,
         ";".join(f"Client {rival}" for rival in RIVALS.get(n, ())), "Show 6" if n == 7 else ""]
        for n, (units, target) in enumerate(zip(UNITS, THOUSANDS, strict=True), 1)
    ]  # fmt: skip
    goals = [[f"Client {n}", "", monday(week), units, 1500] for n, week, units in WEEK_GOALS]
    goals += [[f"Client {n}", f"Show {show}", "", units, 2000] for n, show, units in SHOW_GOALS]
    for name, header, rows in [
        ("breaks", "show,date,break,units,rate,mean,sd", breaks),
        ("clients", "client,units,impressions,service level,correlation,rivals,barred shows", clients),
        ("goals", "client,show,week,units,penalty", goals),
    ]:
        (folder / f"{name}.csv").write_bytes(csv_bytes(header.split(","), rows))


def measure(seed, correlation):
    with tempfile.TemporaryDirectory() as folder:
        write_case(Path(folder), seed, correlation)
        command = [Path(sys.executable).with_name("traffic-opt"), "plan", folder, "--json"]
        start = time.perf_counter()
        done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True)
        return time.perf_counter() - start, json.loads(done.stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds, failed = parser.parse_args().seeds, False
    print("correlation  seed  seconds  gap %  served  levels answered")
    for correlation in (0, 0.3, 1):
        for seed in range(seeds):
            seconds, figures = measure(seed, correlation)
            levels = [step["note"] != "no plan found" for step in figures["service_levels"]]
            print(
                f"{correlation:11}  {seed:4}  {seconds:7.1f}  {figures['gap_pct']:5.2f}  "
                f"{len(figures['clients']):6}  {sum(levels)} of {len(levels)}",
                flush=True,
            )
            failed |= seconds > TARGET_SECONDS or bool(figures["unserved"]) or not all(levels)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
