"""Every placement that is allowed, with no less than it can earn wherever in the break the spot stands."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import MINUTE, SECOND, Break, Lineup, Problem, Worth
from traffic_opt_plugins.break_assignment.arrays import ILLEGAL, MICRO, Arrays, owners


class Options(NamedTuple):
    """Sorted by item, then place. A lineup scores at most its options' gains plus `constant`."""

    items: NDArray[Any]
    places: NDArray[Any]
    placements: NDArray[Any]
    gains: NDArray[np.float64]
    constant: float


def _factors(brk: Break, curves: Mapping[str, Sequence[float]], demo: str, width: int) -> list[float]:
    curve, mean = curves.get(demo), brk.audience.get(demo)
    return [curve[min(n, len(curve) - 1)] / mean for n in range(width)] if curve and mean else [1.0] * width


class _Slots:
    """The minutes, or the positions, of every break, each with a toll.

    Granting every spot its break's best minute would be true but loose. Instead a spot pays a toll for the
    minute that it takes, and all the tolls that could be collected are added back. Any tolls of 0 or more
    give a true bound; tolls that follow the audience give a tight one.
    """

    def __init__(
        self, problem: Problem, arrays: Arrays, demos: set[str], unit: NDArray[Any], by_minute: bool
    ):
        breaks, self.by_minute = problem.log.breaks, by_minute
        curves = [brk.audience_by_minute if by_minute else brk.audience_by_position for brk in breaks]
        width = max([1, *(len(curve) for each in curves for curve in each.values())])
        self.factors = {
            demo: np.array(
                [_factors(brk, each, demo, width) for brk, each in zip(breaks, curves, strict=True)]
            )
            for demo in sorted(demos)
        }
        self.known = {demo: np.array([bool(each.get(demo)) for each in curves]) for demo in demos}
        typical = np.mean(list(self.factors.values()), axis=0)
        if by_minute:
            capacity = arrays.places["capacity"][:-1, None]
            start = np.array([brk.start % MINUTE for brk in breaks])[:, None]
            edges = np.append(np.arange(width) * MINUTE, ILLEGAL)
            sizes = np.diff(np.clip(edges, start, start + capacity), axis=1) / (30 * SECOND)
            self.tolls = unit[:, None] * (typical - typical.min(axis=1, keepdims=True)) * (capacity < ILLEGAL)
            self.total = float((self.tolls * sizes).sum())
        else:  # the last figure holds for any number of spots, so it must be free
            self.tolls = unit[:, None] * np.maximum(typical - typical[:, -1:], 0)
            self.total = float(self.tolls.sum())

    def best(self, demo: str, breaks: NDArray[Any], dollars: NDArray[Any], units: float, pays: bool) -> Any:
        tolls = self.tolls[breaks] * (units if self.by_minute else 1) * pays
        return (dollars[:, None] * self.factors[demo][breaks] - tolls).max(axis=1)


def _allow_for_order(problem: Problem, arrays: Arrays, lineup: Lineup, options: Options) -> float:
    """Raise the gains where audiences vary inside breaks. Returns the tolls to add back."""
    log, records = problem.log, arrays.items
    worths = [c for c in problem.constraints if isinstance(c, Worth) and c.demo is not None]
    if not worths or not any(brk.audience_by_minute or brk.audience_by_position for brk in log.breaks):
        return 0.0
    number = {item: index for index, item in enumerate(log.item_by_id)}
    unit = np.zeros(len(log.breaks))  # the middling value of 30 seconds in each break of the lineup
    for place, brk in enumerate(log.breaks):
        held = records[[number[item] for item in lineup[brk.id] if item in log.spot_by_id]]
        values = arrays.value[held["row"] + place - held["first"]] / MICRO * 30 * SECOND
        unit[place] = max(np.median(values / np.maximum(held["length"], 1)), 0) if len(held) else 0
    demos = {worth.demo or "" for worth in worths}
    minutes, positions = (_Slots(problem, arrays, demos, unit, by_minute) for by_minute in (True, False))
    paid: set[str] = set()
    for worth in worths:
        demo, by_break = worth.demo or "", np.array([worth.dollars.get(brk.id, 0.0) for brk in log.breaks])
        for spot in log.spot_by_id.keys() & worth.spots:
            record, pays = records[number[spot]], spot not in paid
            paid.add(spot)
            columns = np.arange(record["choices_start"], record["choices_stop"])
            columns = columns[options.places[columns] < len(log.breaks)]
            breaks, units = options.places[columns], record["length"] / (30 * SECOND)
            dollars = by_break[breaks] * (units if worth.per_30_seconds else 1)
            by_minute, by_position = (
                s.best(demo, breaks, dollars, units, pays) for s in (minutes, positions)
            )
            options.gains[columns] += (
                np.where(minutes.known[demo][breaks] & (units > 0), by_minute, by_position) - dollars
            )
    return minutes.total + positions.total


def plain_options(arrays: Arrays) -> Options:
    """As the search values them, at each break's mean audience."""
    records, places = arrays.items, arrays.choices
    items = owners(records, "choices")
    column = np.where(places == len(arrays.places) - 1, records["last"][items] + 1, places)
    placements = records["row"][items] + column - records["first"][items]
    return Options(items, places, placements, arrays.worth[placements] / MICRO, 0.0)


def all_options(problem: Problem, arrays: Arrays, lineup: Lineup) -> Options:
    options = plain_options(arrays)
    return options._replace(constant=_allow_for_order(problem, arrays, lineup, options))
