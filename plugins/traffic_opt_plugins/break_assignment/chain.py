"""One annealing chain and its cooling schedule."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from traffic_opt_plugins.break_assignment.arrays import STATE, Arrays
from traffic_opt_plugins.break_assignment.machine_code import anneal, load

CHUNK = 20_000  # tries between looks at the clock; compiled code hears no Ctrl-C
PRICE_STEP = 0.002  # of the temperature
PRICE_RISE = 4  # over a whole round, for as long as the limit is exceeded
MOST_PRICE_RISES = 12
HOT_SHARE = 0.6  # of a round, in which the move limit may be exceeded


@dataclass(frozen=True)
class Round:
    """One cooling, which ends with its tries or its seconds, whichever run out first."""

    tries: int
    seconds: float
    hottest: float
    coldest: float
    stop: threading.Event
    stages: int = 1
    """After each, every chain goes on from the one that is doing best."""
    began: float = field(default_factory=time.monotonic)


class Chain:
    def __init__(self, arrays: Arrays, seed: np.uint64) -> None:
        self.arrays, self.run, self.tries, self.rounds = arrays, arrays.run[0], 0, 0
        self.run["random"] = seed
        self.mean_score = self.mean_moved = 0.0
        load(arrays, arrays.place_of.copy())

    @property
    def best(self) -> int:
        return int(self.run["best_score"])

    def cool(self, this_round: Round, start: float, end: float, report: Callable[[], None]) -> None:
        """Anneal from one share of the round to another, and note the mean score of the later half."""
        chunk, run, done = min(CHUNK, this_round.tries // 50 + 1), self.run, start
        tried, seen = start * this_round.tries, []
        while done < end and not this_round.stop.is_set():
            temperature = this_round.hottest * (this_round.coldest / this_round.hottest) ** done
            # Heat alone moves many spots. Pricing those out would hold back the moves that pay, so once a
            # first round has found the price, it stands until the search is cool.
            hot = done < HOT_SHARE and self.rounds > 0
            run["move_allowance"] = run["item_count"] if hot else run["move_limit"]
            anneal(self.arrays, chunk, temperature, 0 if hot else int(PRICE_STEP * temperature) + 1)
            tried, self.tries, before = tried + chunk, self.tries + chunk, done
            done = max(tried / this_round.tries, (time.monotonic() - this_round.began) / this_round.seconds)
            if not hot and self._over_the_limit():
                run["move_price"] += PRICE_RISE * (done - before) * (run["move_price"] + temperature)
            seen.append((int(run["score"]), int(run["moved"])))
            report()
        run["move_allowance"] = run["move_limit"]
        self.mean_score, self.mean_moved = np.mean(seen[len(seen) // 2 :] or [(0, 0)], axis=0)
        if end >= 1:
            self._settle(chunk, this_round.coldest)
            self.rounds += 1

    def follow(self, other: "Chain") -> None:
        """Go on from where another chain is, with our own random numbers and our own best."""
        random, best_score, best = self.run["random"], self.best, self.arrays.best_place_of.copy()
        for name in STATE:
            getattr(self.arrays, name)[:] = getattr(other.arrays, name)
        self.run["random"], self.run["best_score"], self.arrays.best_place_of[:] = random, best_score, best

    def _over_the_limit(self) -> bool:
        return bool(self.run["moved"] > self.run["move_limit"])

    def _settle(self, tries: int, price_step: float) -> None:
        """Get under the move limit, then take every gain in reach, spending moves on the best first."""
        price = int(self.run["move_price"])
        for _ in range(MOST_PRICE_RISES):
            if self._over_the_limit():
                self.run["move_price"] = 1.5 * self.run["move_price"] + price_step
                anneal(self.arrays, tries, 0.0, 0)
        for share in (1.0, 0.6, 0.0):
            self.run["move_price"] = int(share * price)
            anneal(self.arrays, tries, 0.0, 0)
        self.run["move_price"] = price
