"""Copy rotation against the paper's greedy rule. Run `python benchmarks/rotation.py [INSTANCES.json]`.

The file lists instances with `id`, `counts`, `best_free`, `preplaced` (slots from 1) and `best_preplaced`.
The other cases are invented. The exit code is 1 if a listed value, the greedy rule or a time limit wins.
"""

import argparse
import json
import random
import time
from collections import Counter
from pathlib import Path

from traffic_opt.api import Rotation
from traffic_opt_plugins.isci_rotation.solver import cost, solve

LISTED_PRECISION = 1e-4


def greedy(rotation):
    """Bollapragada and others (2002), appendix, kept to the slots allowed. None if it gets stuck."""
    total = len(rotation.allowed)
    sequence = [min(codes) if len(codes) == 1 else None for codes in rotation.allowed]
    for code, count in sorted(rotation.counts.items(), key=lambda pair: -pair[1]):
        rounds_up = total / count % 1 >= 0.5
        target = 0
        for _ in range(count - sequence.count(code)):
            free = [at for at in range(total) if sequence[at] is None and code in rotation.allowed[at]]
            if not free:
                return None
            slot = min((abs(at - target), (at > target) == rounds_up, at) for at in free)[-1]
            sequence[slot] = code
            target = slot + total // count + rounds_up
    return sequence


def preplaced(counts, fixed=()):
    """`fixed` gives codes by slot, from 1."""
    allowed = [frozenset(counts)] * sum(counts.values())
    for slot, code in dict(fixed).items():
        allowed[int(slot) - 1] = frozenset([code])
    return Rotation(counts, allowed)


def invented(slots, codes, seed, dated=False):
    """Uneven counts. If `dated`, all codes but two run for between a third and two thirds of the flight."""
    chance = random.Random(seed)
    weight = {f"C{number}": chance.uniform(1, 5) for number in range(codes)}
    dates = dict.fromkeys(weight, range(slots))
    for code in list(weight)[2:] if dated else ():
        length = chance.randint(slots // 3, 2 * slots // 3)
        first = chance.randint(0, slots - length)
        dates[code] = range(first, first + length)
    running = [[code for code in weight if slot in dates[code]] for slot in range(slots)]
    drawn = [chance.choices(choice, [weight[code] for code in choice])[0] for choice in running]
    return Rotation(dict(Counter(drawn)), [frozenset(choice) & frozenset(drawn) for choice in running])


def timed(rotation, effort=1.0):
    began = time.perf_counter()
    return solve(rotation, effort=effort), time.perf_counter() - began


def report(name, rotation, limit, listed=None):
    """Print a row, and say whether the case met its targets."""
    (result, seconds), baseline = timed(rotation), greedy(rotation)
    met = seconds <= limit and (listed is None or result.cost <= listed + LISTED_PRECISION)
    met = met and (baseline is None or result.cost <= cost(baseline) + 1e-9)
    print(
        f"{name:24}{len(rotation.allowed):6}{f'{cost(baseline):.2f}' if baseline else 'stuck':>10}"
        f"{'' if listed is None else f'{listed:.4f}':>10}{result.cost:11.4f}"
        f"{'yes' if result.exact else 'no':>7}{seconds:9.3f}{'' if met else '  MISSED'}"
    )
    return met


def daily_run():
    chance = random.Random(0)
    sizes = [(round(5 * 60 ** chance.random()), chance.randint(2, 5)) for _ in range(80)]
    day = [invented(slots, codes, seed, dated=seed % 2) for seed, (slots, codes) in enumerate(sizes)]
    for effort in (1.0, 0.1, 0.02):
        results, seconds = zip(*(timed(rotation, effort) for rotation in day), strict=True)
        print(
            f"80 advertisers of 5-300 slots, effort {effort}: cost {sum(r.cost for r in results):.1f}, "
            f"{sum(r.exact for r in results)} exact, {sum(seconds):.2f} s"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="?", type=Path)
    path = parser.parse_args().instances
    solve(preplaced({"A": 5, "B": 3}))  # imports are not solving
    print(f"{'Case':24}{'Slots':>6}{'Greedy':>10}{'Listed':>10}{'Cost':>11}{'Exact':>7}{'Seconds':>9}")
    met = []
    for case in json.loads(path.read_text(encoding="utf-8")) if path else ():
        for kind, fixed in (("free", {}), ("preplaced", case["preplaced"])):
            rotation = preplaced(case["counts"], fixed)
            met.append(report(f"{case['id']} {kind}", rotation, 1, case[f"best_{kind}"]))
    for kind, dated in (("free", False), ("dated", True)):
        met += [report(f"10 codes, {kind}, seed {n}", invented(500, 10, n, dated), 2) for n in range(3)]
    rotation = invented(5000, 5, 0)
    aired = [frozenset([code]) for code in solve(rotation, effort=0).sequence[:-20]]
    met.append(report("all but 20 aired", Rotation(rotation.counts, [*aired, *rotation.allowed[-20:]]), 1))
    daily_run()
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
