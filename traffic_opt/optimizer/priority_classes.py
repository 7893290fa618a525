"""Steers the optimizers to air higher classes first. None of this is part of the score."""

import math

from traffic_opt.base.clock import SECOND, UNIT
from traffic_opt.model import BIN, Log, Spot
from traffic_opt.model.constraints import AudienceCurve, Constraint, OnlyIn, Worth
from traffic_opt.optimizer.collect_constraints import MAX_DOLLARS
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.settings.site import Allow

NO_CLASS = 100
MAX_TOTAL = 10 * MAX_DOLLARS  # the search takes a few times this for a broken rule
SHRINK = 0.8


def class_of(spot: Spot) -> int:
    return spot.priority or NO_CLASS


def _stakes(precheck: Precheck, move_cost: float) -> float:
    """More than the score is likely to differ between any two lineups."""
    total = 1 + move_cost * len(precheck.log.spots) + sum(map(abs, precheck.verdict.penalties.values()))
    items = precheck.log.item_by_id
    for worth in precheck.constraints:
        if isinstance(worth, Worth):
            units = sum(items[s].length / UNIT if worth.per_30_seconds else 1 for s in worth.spots)
            total += 2 * units * max(map(abs, worth.dollars.values()), default=0)
        elif isinstance(worth, AudienceCurve):
            total += 2 * max(abs(dollars) for _, dollars in worth.points)
    return total


def _steps(stakes: float, units: list[list[int]]) -> list[float]:
    """Dollars for a unit of each class, lowest first: more than all that lies below, as far as that fits."""
    widest = float(max(map(sum, units)) + 1)
    while True:
        steps = [stakes]
        for below in units[:-1]:
            steps.append(steps[-1] * min(sum(below) + 1, widest))
        sizes = [step * unit for step, each in zip(steps, units, strict=True) for unit in each]
        if max(sizes) <= MAX_DOLLARS and sum(sizes) <= MAX_TOTAL:
            return steps
        widest, stakes = max(widest * SHRINK, 2), stakes * SHRINK


def classes_first(precheck: Precheck, allow: Allow, move_cost: float) -> list[Constraint]:
    """A price on each class's airtime in the bin; nothing where classes do not compete."""
    log = precheck.log
    at_stake = [spot for spot in log.spots if allow.binning or log.place_of[spot.id] == BIN]
    if len({class_of(spot) for spot in at_stake}) < 2:
        return []
    lowest = max(map(class_of, at_stake))
    seconds = {s.id: max(round(s.length / SECOND), 1) for s in at_stake if class_of(s) < lowest}
    unit = math.gcd(*seconds.values())
    ranks = sorted({class_of(spot) for spot in at_stake} - {lowest}, reverse=True)
    classes = [[spot.id for spot in at_stake if class_of(spot) == rank] for rank in ranks]
    steps = _steps(_stakes(precheck, move_cost), [[seconds[s] // unit for s in ids] for ids in classes])
    return [
        Worth(
            says="A higher class airs first",
            spots=[spot for spot in ids if seconds[spot] == length],
            dollars={BIN: -step * (length // unit)},
        )
        for step, ids in zip(steps, classes, strict=True)
        for length in sorted({seconds[spot] for spot in ids})
    ]


def classes_kept(log: Log) -> list[Constraint]:
    """Only the lowest class may leave the air, so none leaves it for a lower."""
    lowest = max(map(class_of, log.spots))
    kept = [spot.id for spot in log.spots if class_of(spot) < lowest and log.place_of[spot.id] != BIN]
    says = "A higher class stays on the air"
    return [OnlyIn(says=says, spots=kept, breaks=frozenset(log.break_by_id), must_air=True)]
