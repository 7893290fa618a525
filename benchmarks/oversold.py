"""Invented oversold days: traffic-opt beside an independent CP-SAT model of the same choice.

Both give each class but the lowest the most airtime, highest first, and then seek the most revenue.
The spread penalties and the move limit are off. The product's checker judges both results.
"""

import argparse
import datetime as dt
import json
import random
import time
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

from traffic_opt import pipeline
from traffic_opt.api import (
    BIN,
    HOUR,
    MINUTE,
    SECOND,
    Break,
    BroadcastDay,
    Budget,
    Deal,
    Log,
    Site,
    Spot,
    Window,
)
from traffic_opt.checker import judge, lineup_fault
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.plugins.manager import Plugins

UNIVERSES = {"P18-49": 130e6, "F25-54": 62e6, "M18-34": 37e6}
RANKED = (1, 2)  # class 3 is the lowest
SITE = {
    "allow": {"binning": True},
    "min_gain_per_move": 0,
    "plugins": {"spread": {"enabled": False}, "move_limit": {"enabled": False}},
}


def _spot(rng: random.Random, number: int, deals: list[Deal], hours: int) -> Spot:
    seconds, opens = rng.choice([15, 15, 30, 30, 30, 60]), (12 + rng.randrange(hours)) * HOUR
    deal = rng.choice(deals) if rng.random() < 0.6 else deals[0]
    return Spot(
        id=f"S{number}",
        length=seconds * SECOND,
        deal=deal.id,
        rate=0 if deal.cpp else round(rng.uniform(1500, 6000) * seconds / 30),
        category=f"Category {rng.randrange(14)}",
        priority=rng.choices([1, 2, 3], [2, 3, 5])[0],
        windows=[Window(start=opens, end=opens + 2 * HOUR)] if rng.random() < 0.4 else [],
    )


def invented_day(size: int, seed: int) -> Log:
    """Spots for 20% more time than the breaks hold, all of them in the bin."""
    rng, count = random.Random(f"{size} {seed}"), max(size // 7, 1)
    deals = [Deal(id="flat", guaranteed=False)]
    for number, demo in enumerate(rng.choices(list(UNIVERSES), k=12)):
        cpp, universe = rng.randint(6000, 14000), UNIVERSES[demo]
        deals.append(Deal(id=f"D{number}", demo=demo, cpp=cpp, universe=universe, guaranteed=False))
    spots = [_spot(rng, number, deals, max(count // 4, 1)) for number in range(size)]
    quarters = round(sum(spot.length for spot in spots) / 1.2 / (15 * SECOND))
    breaks = []
    for number in range(count):
        audience = {demo: people * rng.uniform(0.002, 0.006) for demo, people in UNIVERSES.items()}
        curve = [rng.uniform(1.05, 1.2), *(rng.uniform(0.85, 1.02) for _ in range(5))]
        breaks.append(
            Break(
                id=f"B{number}",
                start=12 * HOUR + 15 * MINUTE * number,
                length=(quarters + number) // count * 15 * SECOND,
                audience=audience,
                audience_by_position={demo: [mean * f for f in curve] for demo, mean in audience.items()},
            )
        )
    day = BroadcastDay(date=dt.date(2026, 8, 11))
    return Log(channel="INVENTED", day=day, breaks=breaks, spots=spots, deals=deals)


def _cents(log: Log, spot: Spot, brk: Break, position: int) -> int:
    deal = log.deal_by_id[spot.deal or ""]
    if not deal.cpp:
        return round(100 * spot.rate)
    points = 100 * brk.audience_by_position[deal.demo][position] / UNIVERSES[deal.demo]
    return round(100 * deal.cpp * points * spot.length / (30 * SECOND))


def _model(log: Log) -> tuple[Any, dict[tuple[str, str, int], Any]]:
    """A choice for each spot, break and position. The last position stands for all that follow it."""
    model: Any = cp_model.CpModel()
    airs: dict[tuple[str, str, int], Any] = {}
    for brk in log.breaks:
        spots = [s for s in log.spots if all(w.start <= brk.start < w.end for w in s.windows)]
        positions = range(len(brk.audience_by_position["P18-49"]))
        here = {(s.id, brk.id, p): model.new_bool_var("") for s in spots for p in positions}
        taken = [sum(here[s.id, brk.id, p] for s in spots) for p in positions]
        for p in positions[:-1]:
            model.add(taken[p] <= 1)
            model.add(taken[p + 1] <= taken[p] * (len(spots) if p + 1 == positions[-1] else 1))
        seconds = sum(log.spot_by_id[key[0]].length // SECOND * x for key, x in here.items())
        model.add(seconds <= brk.length // SECOND)
        for category in sorted({s.category for s in spots}):
            model.add_at_most_one(x for key, x in here.items() if log.spot_by_id[key[0]].category == category)
        airs |= here
    for spot in log.spots:
        model.add_at_most_one(x for key, x in airs.items() if key[0] == spot.id)
    return model, airs


def cp_sat(log: Log, seconds: float, workers: int) -> tuple[dict[str, list[str]], bool]:
    """One solve for each ranked class and one for revenue. Returns the lineup, and whether it is proven."""
    model, airs = _model(log)
    spots, ends, proven = log.spot_by_id, time.monotonic() + seconds, True
    goals = [
        sum(spots[key[0]].length // SECOND * x for key, x in airs.items() if spots[key[0]].priority == rank)
        for rank in RANKED
    ]
    goals.append(sum(_cents(log, spots[s], log.break_by_id[b], p) * x for (s, b, p), x in airs.items()))
    chosen: set[tuple[str, str, int]] = set()
    for goal in goals:
        solver: Any = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(ends - time.monotonic(), 0) / (
            1 if goal is goals[-1] else 2
        )
        solver.parameters.num_workers = workers
        model.maximize(goal)
        status = solver.solve(model)
        proven &= status == cp_model.OPTIMAL
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            chosen = {key for key, x in airs.items() if solver.value(x)}
            model.add(goal >= solver.value(goal))
            model.clear_hints()
            for key, x in airs.items():
                model.add_hint(x, key in chosen)
    in_order = sorted(chosen, key=lambda key: (key[2], key[0]))
    lineup = {brk.id: [s for s, b, _ in in_order if b == brk.id] for brk in log.breaks}
    return lineup | {BIN: sorted(spots.keys() - {key[0] for key in chosen})}, proven


def checked(log: Log, plugins: Plugins, lineup: Any, began: float) -> dict[str, Any]:
    seconds = time.monotonic() - began
    verdict = judge(log, Precheck.of(log, plugins).constraints, lineup)
    if fault := lineup_fault(log, lineup) or verdict.violations:
        raise SystemExit(f"The checker refused a result: {fault}")
    binned = [log.spot_by_id[spot] for spot in lineup[BIN]]
    waiting = [sum(s.length for s in binned if s.priority == rank) // SECOND for rank in (*RANKED, 3)]
    return {"revenue": verdict.score.total, "binned_seconds": waiting, "seconds": seconds}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[40, 80, 120, 200])
    parser.add_argument("--seconds", type=float, default=20, help="for CP-SAT")
    parser.add_argument("--our-seconds", type=float, default=2)
    parser.add_argument("--workers", type=int, default=8, help="CP-SAT's; it needs 8 for its full portfolio")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--json", type=Path, metavar="FILE")
    options, plugins, rows = parser.parse_args(), Plugins(Site.model_validate(SITE)), []
    pipeline.optimize(invented_day(10, 0), plugins, Budget(work=1000))  # loads the compiled search
    print("| Spots | Method | Seconds | Binned, class 1 / 2 / 3 (s) | Revenue | Against CP-SAT |")
    print("|---|---|---|---|---|---|")
    for size in options.sizes:
        log, began = invented_day(size, options.seed), time.monotonic()
        proposal = pipeline.optimize(log, plugins, Budget(seconds=options.our_seconds, seed=options.seed))
        ours, began = checked(log, plugins, proposal.result.lineup, began), time.monotonic()
        ours["gap_percent"] = proposal.gap_percent
        lineup, proven = cp_sat(log, options.seconds, options.workers)
        theirs = checked(log, plugins, lineup, began) | {"proven": proven}
        rows.append({"spots": size, "ours": ours, "cp_sat": theirs})
        lead = f"{ours['revenue'] / theirs['revenue'] - 1:+.2%}" if theirs["revenue"] else "CP-SAT found none"
        lead += f", stated gap {proposal.gap_percent:.1f}%"
        for name, row, note in (("traffic-opt", ours, lead), ("CP-SAT", theirs, "optimal" if proven else "")):
            binned = " / ".join(map(str, row["binned_seconds"]))
            print(f"| {size} | {name} | {row['seconds']:.1f} | {binned} | ${row['revenue']:,.0f} | {note} |")
    if options.json:
        options.json.write_text(json.dumps(rows, indent=1), encoding="utf-8")


if __name__ == "__main__":
    main()
