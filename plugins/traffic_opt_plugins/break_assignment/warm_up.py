"""Compiles the search, or loads it from the cache, before the clock counts."""

import time
from typing import Any

from numba.core import event

from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment.anneal import adopt, anneal, load, put_in_order
from traffic_opt_plugins.break_assignment.arrays import Arrays


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, budget: Budget) -> None:
        self.budget, self.compiled = budget, False

    def on_start(self, _: Any) -> None:
        if not self.compiled:
            self.compiled = True
            self.budget.on_progress("Compiling the search. This happens once and takes about 15 seconds", 0.0)

    def on_end(self, _: Any) -> None:
        pass


def warm_up(arrays: Arrays, budget: Budget) -> None:
    began, announcer, s = time.monotonic(), _Announcer(budget), arrays.fork()
    with event.install_listener("numba:compile", announcer):
        load(s, arrays.place_of)
        anneal(s, 0, 0.0, 0)
        adopt(s, s.movable[:0], arrays.place_of)
        put_in_order(s)
    if announcer.compiled:
        budget.excuse(time.monotonic() - began)
