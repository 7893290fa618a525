"""One annealing chain: its cooling schedule, and taking the good parts of other chains' lineups."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.anneal import adopt, anneal, load
from traffic_opt_plugins.break_assignment.arrays import Arrays

END_TEMPERATURE = 0.002
CHUNK = 40_000  # tries between looks at the clock; compiled code hears no Ctrl-C
PRICE_STEP = 0.002  # of the temperature
Places = NDArray[np.int32]


@dataclass(frozen=True)
class Round:
    """One cooling, which ends with its tries or its seconds, whichever run out first."""

    tries: int
    seconds: float
    temperature: float
    stop: threading.Event


def _independent_changes(ours: Places, theirs: Places) -> Iterator[Places]:
    """The items that differ, in sets that share no place, so that each set leaves every load legal."""
    differing = np.flatnonzero(ours != theirs).tolist()
    parent: dict[int, int] = {}

    def root(place: int) -> int:
        while parent.setdefault(place, place) != place:
            parent[place] = parent[parent[place]]
            place = parent[place]
        return place

    for item in differing:
        parent[root(int(ours[item]))] = root(int(theirs[item]))
    sets: dict[int, list[int]] = {}
    for item in differing:
        sets.setdefault(root(int(ours[item])), []).append(item)
    return (np.array(items, np.int32) for items in sets.values())


class Chain:
    def __init__(self, arrays: Arrays, seed: np.uint64) -> None:
        self.arrays, self.run, self.tries = arrays, arrays.run[0], 0
        self.heat = float(arrays.places["heat"].mean())
        self.run["random"] = seed
        load(arrays, arrays.place_of.copy())
        self.run["best_score"] = self.run["score"]

    @property
    def best(self) -> int:
        return int(self.run["best_score"])

    def lineups(self) -> list[Places]:
        return [self.arrays.place_of.copy(), self.arrays.best_place_of.copy()]

    def cool(self, this_round: Round, report: Callable[[], None] = lambda: None) -> None:
        began, tried, done = time.monotonic(), 0, 0.0
        chunk = min(CHUNK, this_round.tries // 50 + 1)
        while done < 1 and not this_round.stop.is_set():
            temperature = this_round.temperature * (END_TEMPERATURE / this_round.temperature) ** done
            anneal(self.arrays, chunk, temperature, int(PRICE_STEP * temperature * self.heat) + 1)
            tried, self.tries = tried + chunk, self.tries + chunk
            done = max(tried / this_round.tries, (time.monotonic() - began) / this_round.seconds)
            report()
        self._settle(chunk)

    def _settle(self, tries: int) -> None:
        """Take every gain in reach, spending any moves left on the best of them first."""
        price = int(self.run["move_price"])
        for share in (1.0, 0.6, 0.0):
            self.run["move_price"] = int(share * price)
            anneal(self.arrays, tries, 0.0, 0)
        self.run["move_price"] = price

    def combine(self, lineups: Sequence[Places]) -> None:
        """Cross each lineup with our best, both ways, keeping the better half of each independent change."""
        s, price = self.arrays, int(self.run["move_price"])
        self.run["move_price"] = 0
        for other in lineups:
            for base, donor in ((other, s.best_place_of.copy()), (s.best_place_of.copy(), other)):
                load(s, base)
                if self.run["score"] > self.best:
                    self.run["best_score"], s.best_place_of[:] = self.run["score"], base
                for items in _independent_changes(base, donor):
                    if self._keeps_links(items, base, donor):
                        adopt(s, items, donor)
        self.run["move_price"] = price

    def _keeps_links(self, items: Places, base: Places, donor: Places) -> bool:
        companions = self.arrays.items["companion"][items]
        return set(companions[base[companions] != donor[companions]].tolist()) <= set(items.tolist())
