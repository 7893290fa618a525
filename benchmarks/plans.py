"""Sales plans against NBC's method: LP, rounding, tabu search. Run `python benchmarks/plans.py`.

Every request and rate card is invented. `--write FOLDER` writes the request of fixtures/plans/upfront.
Both methods get the same program and the same time limit, and are scored by the same objective. Ours stops
sooner once it has proven a gap of 1%.
"""

import argparse
import datetime as dt
import random
import statistics
import tempfile
import time
from collections import deque
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from traffic_opt.api import PlanningJob, Site
from traffic_opt.tables import csv_bytes
from traffic_opt_plugins.sales_plans.inputs import plan_folder
from traffic_opt_plugins.sales_plans.single.annealing import make_ready
from traffic_opt_plugins.sales_plans.single.formulation import Formulation
from traffic_opt_plugins.sales_plans.single.goal_model import HAIR
from traffic_opt_plugins.sales_plans.single.planning import load
from traffic_opt_plugins.sales_plans.single.schedule import checked_schedule
from traffic_opt_plugins.sales_plans.single.solving import solve

WEEKS = [dt.date(2027, 9, 20) + dt.timedelta(weeks=n) for n in range(52)]
SHOWS = [
    f"{first} {second}"
    for first in ("Harbor", "Copper", "Midnight", "Prairie", "Summit", "Juniper")
    for second in ("Lights", "Street", "Report", "Medical", "Movie")
]
SWEEPS = {*range(6, 10), *range(19, 23), *range(31, 35)}
QUARTERS = {"Fall": range(15), "Winter": range(15, 28), "Spring": range(28, 41), "Summer": range(41, 52)}
# Figure 3's shares of the budget, of the shows and of each quarter's weeks.
QUARTER_SHARES = (16 / 49, 13 / 49, 11 / 49, 9 / 49)
SHOW_SHARES = (20, 20, 10, 10, 10, 7, 7, 6, 3, 3, 2, 2)
WEEK_SHARES = (
    *(0, 0, 0, 0, 15, 7.5, 7.5, 15, 3.5, 3.5, 7.5, 11, 3.5, 15, 11),
    *(5, 10, 15, 15, 0, 18, 15, 3.5, 3.5, 15, 0, 0, 0),
    *(0, 0, 20, 10, 20, 0, 15, 0, 0, 0, 20, 15, 0),
    *(15, 15, 25, 10, 10, 10, 15, 0, 0, 0, 0),
)


@dataclass(frozen=True)
class Case:
    seed: int = 0
    budget: int = 4_900_000
    show_basis: str = "units"
    week_basis: str = "units"
    lengths: tuple = ((30, 70), (15, 30))
    every_show: bool = False
    sold_out: float = 0.05


def market_tables(case, rng):
    prices = sorted((round(rng.lognormvariate(11.2, 0.5), -3) for _ in SHOWS), reverse=True)
    rates, inventory, conflicts, ranks = [], [], [], []
    for rank, (show, price) in enumerate(zip(rng.sample(SHOWS, len(SHOWS)), prices, strict=True), 1):
        cpm, breaks = rng.uniform(24, 36), rng.choice((4, 6, 8))
        ranks.append([show, None, rank])
        for n, week in enumerate(WEEKS):
            season = (1.15 if n in SWEEPS else 0.8 if n > 38 else 1) * rng.uniform(0.95, 1.05)
            audience = round(1000 * price * season / cpm * rng.uniform(0.93, 1.07), -3)
            rates.append([show, week, int(round(price * season, -2)), int(audience)])
            inventory.append(
                [show, week, 0 if rng.random() < case.sold_out else rng.randint(1, 2 * breaks), breaks]
            )
            if rng.random() < 0.15:
                conflicts.append([show, week, "Cold remedies", rng.randint(1, breaks)])
    ranks += [[None, week, 1 if n in SWEEPS else 3 if n > 38 else 2] for n, week in enumerate(WEEKS)]
    return {
        "rate-card": (["show", "week", "price", "F25-54"], rates),
        "inventory": (["show", "week", "units", "breaks"], inventory),
        "conflicts": (["show", "week", "category", "units"], conflicts),
        "ranks": (["show", "week", "rank"], ranks),
    }


def write_case(case, folder):
    rng = random.Random(case.seed)
    tables = market_tables(case, rng)
    shows = list(zip(rng.sample(SHOWS, len(SHOWS)), [*SHOW_SHARES, *[0] * 18], strict=True))
    if case.every_show:  # the two largest shares are left to the network
        shows = [(show, share if 0 < share < 20 else None) for show, share in shows]
    request = {
        "client": "Larkspur Health",
        "category": "Cold remedies",
        "demo": "F25-54",
        "budget": case.budget,
        "cpm": 33,
        "first date": WEEKS[0],
        "last date": WEEKS[-1] + dt.timedelta(days=6),
        "show basis": case.show_basis,
        "week basis": case.week_basis,
    }
    quarters = [
        [name, WEEKS[weeks[0]], WEEKS[weeks[-1]] + dt.timedelta(days=6), round(case.budget * share)]
        for (name, weeks), share in zip(QUARTERS.items(), QUARTER_SHARES, strict=True)
    ]
    tables |= {
        "request": (["field", "value"], request.items()),
        "quarters": (["quarter", "first date", "last date", "budget"], quarters),
        "shows": (["show", "percent"], sorted(shows)),
        "weeks": (["week", "percent"], zip(WEEKS, WEEK_SHARES, strict=True)),
        "lengths": (["length", "percent"], case.lengths),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, (header, rows) in tables.items():
        (folder / f"{name}.csv").write_bytes(csv_bytes(header, rows).replace(b"\r\n", b"\n"))


def cases(first_seed=1):
    lengths = (((30, 70), (15, 30)), ((30, 100),), ((60, 20), (30, 60), (15, 20)))
    bases = (("units", "units"), ("dollars", "units"), ("units", "units"), ("units", "impressions"))
    budgets = (2_000_000, 4_900_000, 8_000_000, 12_000_000, 20_000_000)
    return [
        Case(
            first_seed + n,
            budgets[n % 5],
            *bases[n % 4],
            lengths[n % 3],
            n % 7 == 3,
            0.4 if n % 6 == 5 else 0.05,
        )
        for n in range(20)
    ]


def rounded(program):
    """Figure 5: truncate, then round up by falling fraction where no upper limit is passed."""
    for firm in (True, False):
        model = Formulation(program, firm_totals=firm)
        if (values := model.solve_relaxation(60).values) is not None:
            break
    fractional = values[model.counts]
    x = np.floor(fractional + 1e-7)
    for slot in np.argsort(x - fractional)[: int((fractional - x > 1e-6).sum())]:
        more = x.copy()
        more[slot] += 1
        sizes = [1 if goal.pool is None else goal.pool @ fractional for goal in program.goals]
        if program.has_room(x)[slot] and all(
            not goal.counted[slot] or goal.counted @ more <= goal.high * size + HAIR
            for goal, size in zip(program.goals, sizes, strict=True)
        ):
            x = more
    return x


def nbc(program, seconds, tenure=10):
    """Figure 6: add or delete one unit a step, never undo a recent step, and keep the best."""
    deadline = time.monotonic() + seconds
    x = rounded(program)
    (rows, floors), bands = program.sides, program.band_arrays
    effects, recent = np.ascontiguousarray(rows.T), deque(maxlen=tenure)
    best, best_score = x.copy(), (program.misses_total(x), program.cost(x))
    while time.monotonic() < deadline:
        lacking, amounts, moves = floors - rows @ x - HAIR, bands.values(x), []
        for by, allowed in ((1, program.has_room(x)), (-1, x > program.least)):
            allowed[[slot for slot, step in recent if step == -by]] = False
            if len(slots := np.flatnonzero(allowed)):
                misses = np.maximum(np.ceil(lacking - by * effects[slots]), 0)
                after = bands.costs(amounts[bands.band] + by * bands.amount, bands.band)
                uneven = np.bincount(bands.slot, after - bands.costs(amounts)[bands.band], len(x))
                costs = misses @ program.penalties + by * program.premium[slots] + uneven[slots]
                moves.append((costs.min(), slots[costs.argmin()], by))
        if not moves:
            break
        _, slot, by = min(moves)
        x[slot] += by
        recent.append((slot, by))
        if (score := (program.misses_total(x), program.cost(x))) < best_score:
            best, best_score = x.copy(), score
    return best


def compare(case, seconds):
    with tempfile.TemporaryDirectory() as folder:
        write_case(case, Path(folder))
        request, market, program = load(PlanningJob("plan", Path(folder)), plan_folder(Path(folder), Site()))
    began = time.monotonic()
    ours = solve(program, seconds)
    took = time.monotonic() - began
    theirs = nbc(program, seconds)
    for x in (ours.x, theirs):
        checked_schedule(request, market, program, x)
    missed = [int(program.misses(x).any(axis=1).sum()) for x in (ours.x, theirs)]
    gap = 100 if ours.gap_pct is None else ours.gap_pct
    return took, gap, ours.cost, program.cost(theirs), *missed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="the limit of each method")
    parser.add_argument("--first-seed", type=int, default=1, help="another gives 20 fresh rate cards")
    parser.add_argument("--write", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if arguments.write:
        write_case(Case(), arguments.write)
        return
    print("budget  shows/weeks in      lengths  seconds   gap %      ours       NBC  missed: ours  NBC")
    make_ready()
    results = []
    for case in cases(arguments.first_seed):
        results.append(row := compare(case, arguments.seconds))
        label = (
            f"{case.budget / 1e6:5.1f}M  {case.show_basis + '/' + case.week_basis:20}{len(case.lengths):7}"
        )
        print(label, "{:8.2f} {:7.2f} {:9.1f} {:9.1f} {:13} {:4}".format(*row), flush=True)
    times, gaps, ours, theirs, our_misses, their_misses = zip(*results, strict=True)
    excess = [100 * (other / own - 1) for own, other in zip(ours, theirs, strict=True)]
    print(f"Proven within 1%: {sum(gap <= 1 for gap in gaps)}; median gap {statistics.median(gaps):.2f}%")
    print(f"Widest gap {max(gaps):.2f}%; our median time {statistics.median(times):.2f} s")
    print(f"Ours is better in {sum(e > 1e-6 for e in excess)}, NBC's in {sum(e < -1e-6 for e in excess)}")
    print(f"NBC's objective is higher by a median of {statistics.median(excess):.1f}%")
    print(f"Goals missed: ours {sum(our_misses)}, NBC's {sum(their_misses)}")


if __name__ == "__main__":
    main()
