"""One annealing chain, and how it cools."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from traffic_opt_plugins.break_assignment import engine
from traffic_opt_plugins.break_assignment.arrays import STATE, Arrays

PRICE_STEP = 0.002  # of the temperature
PRICE_RISE = 4  # over a whole round, for as long as the limit is exceeded
MOST_PRICE_RISES = 12
FINAL_PRICES = (1.0, 0.6, 0.0)  # shares of the move price, so that the last moves go to the best gains first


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
    lenient_share: float = 0.0
    """Of the round, in which the move limit may be exceeded."""
    steady_share: float = 0.0
    """Of the round, in which the price of a move stays what the round before found it to be."""
    began: float = field(default_factory=time.monotonic)

    def temperature(self, done: float) -> float:
        return float(self.hottest * (self.coldest / self.hottest) ** done)


class Chain:
    def __init__(self, arrays: Arrays, seed: np.uint64) -> None:
        self.arrays = arrays
        self.run = arrays.run[0]
        self.run["random"] = int(seed) % 2**60 + 1  # the generator needs a state above 0 and under 63 bits
        self.tries = self.rounds = 0
        self.mean_score = self.mean_moved = 0.0
        engine.load(arrays, arrays.home_seating())

    @property
    def best(self) -> int:
        return int(self.run["best_score"])

    def cool(self, this_round: Round, start: float, end: float, report: Callable[[], None]) -> None:
        """Anneal from one share of the round to another, and note the mean score of the later half."""
        run = self.run
        chunk = min(engine.chunk(), this_round.tries // 50 + 1)
        tried = start * this_round.tries
        done = start
        seen = []
        while done < end and not this_round.stop.is_set():
            temperature = this_round.temperature(done)
            lenient = done < this_round.lenient_share
            run["move_allowance"] = run["item_count"] if lenient else run["move_limit"]
            price_step = 0 if done < this_round.steady_share else int(PRICE_STEP * temperature) + 1
            engine.anneal(self.arrays, chunk, temperature, price_step)
            tried += chunk
            self.tries += chunk
            before = done
            done = max(tried / this_round.tries, (time.monotonic() - this_round.began) / this_round.seconds)
            if not lenient and self._over_the_limit():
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
        random = self.run["random"]
        best_score = self.best
        best = self.arrays.best_seating()
        best_trades = self.arrays.best_trade_of.copy()
        for name in STATE:
            getattr(self.arrays, name)[:] = getattr(other.arrays, name)
        self.run["random"] = random
        self.run["best_score"] = best_score
        self.arrays.best_place_of[:] = best.places
        self.arrays.best_slot_of[:] = best.slots
        self.arrays.best_trade_of[:] = best_trades
        self.arrays.visits["search"] = 0  # the count of searches has just changed

    def _over_the_limit(self) -> bool:
        return bool(self.run["moved"] > self.run["move_limit"])

    def _settle(self, tries: int, price_step: float) -> None:
        """Get under the move limit, then take every gain in reach."""
        price = int(self.run["move_price"])
        for _ in range(MOST_PRICE_RISES):
            if self._over_the_limit():
                self.run["move_price"] = 1.5 * self.run["move_price"] + price_step
                engine.anneal(self.arrays, tries, 0.0, 0)
        for share in FINAL_PRICES:
            self.run["move_price"] = int(share * price)
            engine.anneal(self.arrays, tries, 0.0, 0)
        self.run["move_price"] = price
