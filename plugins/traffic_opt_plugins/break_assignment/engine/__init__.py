"""Runs the kernel in the quickest way that works on this machine.

First comes machine code that was compiled once and cached. If that cannot be made, ordinary numba compiles
the kernel in every run. Where no compiled code may run at all, Python interprets it.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment.arrays import Arrays, Numbers, Seating
from traffic_opt_plugins.break_assignment.records import ADOPT, ANNEAL, LOAD, TIDY_ORDERS

Dispatch = Callable[[Arrays, int, int, float, int, Numbers, Numbers, Numbers], int]
"""The kernel's `jobs.dispatch`, in any of its forms."""


@dataclass(frozen=True)
class Engine:
    dispatch: Dispatch
    chunk: int = 20_000
    """Tries between looks at the clock. Compiled code hears no Ctrl-C."""
    note: str = ""
    """Why it is slower than it could be, for every result that it gives."""


_NONE = np.zeros(0, np.int32)
_lock = threading.Lock()
_ready: list[Engine] = []


def make_ready(budget: Budget) -> bool:
    """Load the search, compiling it off the clock if need be. False if that was interrupted."""
    with _lock:
        if not _ready:
            from traffic_opt_plugins.break_assignment.engine.choosing import best_engine

            if (engine := best_engine(budget)) is None:
                return False
            _ready.append(engine)
    if _ready[0].note and _ready[0].note not in budget.notes:
        budget.notes.append(_ready[0].note)
    return True


def chunk() -> int:
    return _ready[0].chunk


def anneal(s: Arrays, tries: int, temperature: float, price_step: int) -> None:
    _ready[0].dispatch(s, ANNEAL, tries, float(temperature), price_step, _NONE, _NONE, _NONE)


def load(s: Arrays, seating: Seating) -> None:
    s.trade_of[:] = 0 if seating.trades is None else seating.trades
    _ready[0].dispatch(s, LOAD, 0, 0.0, 0, _NONE, seating.places, seating.slots)


def adopt(s: Arrays, items: Numbers, seating: Seating) -> bool:
    return bool(_ready[0].dispatch(s, ADOPT, len(items), 0.0, 0, items, seating.places, seating.slots))


def tidy_orders(s: Arrays) -> None:
    _ready[0].dispatch(s, TIDY_ORDERS, 0, 0.0, 0, _NONE, _NONE, _NONE)
