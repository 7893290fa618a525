"""One annealing chain and its cooling schedule."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from traffic_opt_plugins.break_assignment.anneal import anneal, load
from traffic_opt_plugins.break_assignment.arrays import Arrays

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


class Chain:
    def __init__(self, arrays: Arrays, seed: np.uint64) -> None:
        self.arrays, self.run, self.tries, self.rounds = arrays, arrays.run[0], 0, 0
        self.run["random"] = seed
        load(arrays, arrays.place_of.copy())

    @property
    def best(self) -> int:
        return int(self.run["best_score"])

    def cool(self, this_round: Round, report: Callable[[], None] = lambda: None) -> None:
        began, tried, done = time.monotonic(), 0, 0.0
        chunk, run = min(CHUNK, this_round.tries // 50 + 1), self.run
        while done < 1 and not this_round.stop.is_set():
            temperature = this_round.hottest * (this_round.coldest / this_round.hottest) ** done
            # Heat alone moves many spots. Pricing those out would hold back the moves that pay, so once a
            # first round has found the price, it stands until the search is cool.
            hot = done < HOT_SHARE and self.rounds > 0
            run["move_allowance"] = run["item_count"] if hot else run["move_limit"]
            anneal(self.arrays, chunk, temperature, 0 if hot else int(PRICE_STEP * temperature) + 1)
            tried, self.tries = tried + chunk, self.tries + chunk
            done, before = (
                max(tried / this_round.tries, (time.monotonic() - began) / this_round.seconds),
                done,
            )
            if not hot and self._over_the_limit():
                run["move_price"] += PRICE_RISE * (done - before) * (run["move_price"] + temperature)
            report()
        run["move_allowance"] = run["move_limit"]
        self._settle(chunk, this_round.coldest)
        self.rounds += 1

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
