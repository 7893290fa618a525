"""The demand snapshot of an invented upfront. Run `python benchmarks/snapshot.py [--keep FOLDER]`.

The time covers reading the CSV files, planning and the report. The exit code is 1 past 60 s, or if a
client's dollars do not add up.
"""

import argparse
import datetime as dt
import random
import tempfile
import time
from pathlib import Path

from traffic_opt.api import PlanningJob, Site
from traffic_opt.tables import csv_bytes
from traffic_opt_plugins.sales_plans import snapshot

LIMIT = 60
CLIENTS, SHOWS, CATEGORIES = 250, 36, 25
WEEKS = [dt.date(2027, 9, 20) + dt.timedelta(weeks=count) for count in range(52)]


def invent(rng):
    price = {f"Show {at}": rng.randrange(30_000, 300_000, 1000) for at in range(SHOWS)}
    shows = list(price)
    show_map = [["Old hour", shows[0], 60], ["Old hour", shows[1], 40]]
    show_map += [[f"Old half {at}", shows[2 + at // 2], 100] for at in range(8)]
    old_shows = [*dict.fromkeys(row[0] for row in show_map), "Cancelled", *shows[6:]]
    inventory = [[show, week, 24, 8] for show in shows for week in WEEKS if rng.random() > 0.04]
    value = sum(price[show] * units for show, _, units, _ in inventory)
    sizes = [1 / (rank + 3) for rank in range(CLIENTS)]  # a few clients bring most of the money
    budgets, bought, deals = [], [], []
    for rank, size in enumerate(sizes):
        client = f"Client {rank}"
        budget = round(0.7 * value * size / sum(sizes))
        budgets.append([client, f"Category {rank % CATEGORIES}", budget])
        if rank % 12 != 11:  # the others are new
            for show in rng.sample(old_shows, 24):
                weeks = rng.sample(WEEKS, 30)
                bought += [
                    [client, show, w - dt.timedelta(weeks=52), rng.randint(1, 9) * 10_000] for w in weeks
                ]
        if rank % 3 == 0:
            status = rng.choice(["signed", "open"])
            cells = rng.sample(inventory, min(budget // 300_000, len(inventory)))
            deals += [[client, status, show, week, rng.choice([15, 30]), 1] for show, week, _, _ in cells]
    return {
        "rate-card": (["show", "price"], list(price.items())),
        "inventory": (["show", "week", "units", "breaks"], inventory),
        "show-map": (["last year", "this year", "share"], show_map),
        "budgets": (["client", "category", "budget"], budgets),
        "last-year": (["client", "show", "week", "dollars"], bought),
        "deals": (["client", "status", "show", "week", "length", "units"], deals),
    }


def measure(folder, plan_each):
    for name, (header, rows) in invent(random.Random(1)).items():
        (folder / f"{name}.csv").write_bytes(csv_bytes(header, rows))
        print(f"{name}: {len(rows):,} rows")
    start = time.perf_counter()
    result = snapshot.run(PlanningJob("snapshot", folder, {"plan_each": plan_each}), Site())
    seconds = time.perf_counter() - start
    lost = max(
        abs(client["budget"] - sum(client[part] for part in ("signed", "open", "estimated", "unplaced")))
        for client in result.figures["clients"]
    )
    print(*result.lines, sep="\n")
    print(f"{CLIENTS} clients, {SHOWS} shows, {len(WEEKS)} weeks: {seconds:.1f} s (limit {LIMIT} s)")
    print(f"Largest difference between a budget and its parts: ${lost:.2f}")
    return seconds <= LIMIT and lost < 0.05


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="write the tables to this folder")
    parser.add_argument("--plan-each", action="store_true", help="make a whole plan for each client")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        return 0 if measure(folder, arguments.plan_each) else 1


if __name__ == "__main__":
    raise SystemExit(main())
