"""Runs times of the program grid. Run `python benchmarks/grid.py [--seeds N] [CASE ...]`.

The cases are Reddy's week, that week with invented lead-in between all pairs, and invented round-the-clock
weeks. The time covers building and solving the model and checking the grid.
The exit code is 1 on a missed target.
"""

import argparse
import math
import random
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from traffic_opt.api import PlanningJob, Site
from traffic_opt_plugins.program_grid.checking import score
from traffic_opt_plugins.program_grid.inputs import read_case
from traffic_opt_plugins.program_grid.model import Case, Placement, Restriction, Scores, Show, Slot, Week
from traffic_opt_plugins.program_grid.scores import score_case
from traffic_opt_plugins.program_grid.solving import best_grid

REDDY = Path(__file__).parent.parent / "fixtures" / "grid" / "reddy-1990"


def reddy(rng):
    job, site = PlanningJob("grid", REDDY), Site()
    case = read_case(job, site)
    return case, score_case(case, job, site).objectives["ratings"]


def with_lead_ins(case, scores, rng):
    return case, replace(
        scores, lead_ins={pair: rng.uniform(-0.1, 0.1) for pair in permutations(case.show, 2)}
    )


def round_the_clock(rng, lengths=(30, 30, 30, 30, 60, 60, 60, 60, 90, 120)):
    """200 shows for 336 slots. A rating is the show's appeal x the hour's audience x its type's fit."""
    week = Week(tuple(Slot(day, 360 + 30 * at) for day in range(7) for at in range(48)))
    shows = tuple(Show(f"Show {at}", rng.choice(lengths), str(at % 6)) for at in range(200))
    audience = {
        s: (0.3 + math.exp(-(((s.minute - 1260) / 200) ** 2))) * rng.uniform(0.9, 1.1) for s in week.slots
    }
    fit = {(str(kind), part): rng.uniform(0.7, 1.3) for kind in range(6) for part in range(8)}
    values = {}
    for show in shows:
        appeal = rng.lognormvariate(0, 0.4)
        for start in week.starts(show.minutes):
            slots = week.covered(start, show.minutes)
            values[Placement(show.name, start)] = appeal * sum(
                audience[s] * fit[show.kind, s.minute // 240] for s in slots
            )
    return Case(week, shows, filled_in_turn(week, shows)), Scores(values)


def filled_in_turn(week, shows):
    waiting, grid, at = list(shows), [], 0
    while at < len(week.slots):
        show = next((show for show in waiting if week.fits(week.slots[at], show.minutes)), None)
        if show is None:
            at += 1
            continue
        waiting.remove(show)
        grid.append(Placement(show.name, week.slots[at]))
        at += show.minutes // week.slot_minutes
    return tuple(grid)


def additive(rng):
    """Scored as the regression scores, which leaves a great many grids tied."""
    case, scores = round_the_clock(rng)
    appeal = {name: rng.uniform(0.5, 1.5) for name in case.show}
    day, hour = ([rng.uniform(-0.2, 0.2) for _ in range(count)] for count in (7, 60))
    values = {
        Placement(name, start): case.show[name].minutes
        / 30
        * (appeal[name] + day[start.day] + hour[start.minute // 30])
        for name, start in scores.values
    }
    return case, Scores(values)


def restricted(rng):
    case, scores = round_the_clock(rng)
    names = iter(rng.sample(list(case.show), 200))
    long_shows = tuple(show.name for show in case.shows if show.minutes > 30)
    hours = frozenset(slot for slot in case.week.slots if slot.minute % 60 == 0)
    daytime = frozenset(slot for slot in case.week.slots if slot.minute < 1260)
    rules = [
        Restriction("on the hour", "limited", long_shows, hours),
        Restriction("watershed", "barred", tuple(next(names) for _ in range(20)), daytime),
        Restriction("strips", "strip", tuple(next(names) for _ in range(6))),
        Restriction("contracts", "airs", tuple(next(names) for _ in range(30))),
    ]
    for at in range(4):
        rules.append(Restriction(f"order {at}", "order", (next(names), next(names))))
        rules.append(Restriction(f"block {at}", "together", (next(names), next(names), next(names))))
    return replace(case, restrictions=tuple(rules)), scores


# For each case: how it is made, the seconds allowed, and the gap allowed in percent, if it has a target.
CASES = {
    "reddy": (reddy, 0.2, 0),
    "reddy-lead-in": (lambda rng: with_lead_ins(*reddy(rng), rng), 10, 0),
    "clock": (round_the_clock, 30, 1),
    "clock-additive": (additive, 30, 1),
    "clock-few-shows": (lambda rng: round_the_clock(rng, (30, 60)), 30, 1),
    "clock-restricted": (restricted, 30, 1),
    "clock-lead-in": (lambda rng: with_lead_ins(*round_the_clock(rng), rng), 30, None),
}


def measure(name, seed):
    make, seconds, allowed = CASES[name]
    case, scores = make(random.Random(seed))
    found = best_grid(case, scores, 0.95 * seconds if allowed != 0 else 30, seed)
    gap = math.inf if found.bound is None else 100 * (found.bound - found.score) / found.bound
    met = allowed is None or (gap <= allowed and found.seconds <= seconds)
    print(
        f"{name:17} seed {seed}  gain {found.score - score(case, scores, case.today):8.3f}  gap {gap:.4f}%  "
        f"{'proved' if found.optimal else 'open':6} {found.seconds:6.2f} s  {'' if met else 'MISSED'}",
        flush=True,
    )
    return met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=", ".join(CASES))
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    results = [measure(name, seed) for name in args.cases or CASES for seed in range(args.seeds)]
    raise SystemExit(not all(results))
