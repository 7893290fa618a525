"""A tiny problem with a known optimum, which new machine code must solve before it is kept."""

import datetime as dt

import numpy as np

from traffic_opt.api import (
    HOUR,
    MINUTE,
    SECOND,
    AtMost,
    Break,
    BroadcastDay,
    Log,
    Placed,
    Problem,
    Spot,
    Worth,
)
from traffic_opt_plugins.break_assignment.encoding import encode
from traffic_opt_plugins.break_assignment.engine import Dispatch
from traffic_opt_plugins.break_assignment.records import ANNEAL, LOAD, MICRO

PRICES = {"a": 4, "b": 3, "c": 2, "d": 1}
# "d" opens a break, so "a" has the high minute that is left: 3 x 1 + 9 x 4 + 5 x (3 + 2).
OPTIMUM = 64


def _problem() -> Problem:
    breaks = [
        Break(
            id=name,
            start=hour * HOUR,
            length=2 * MINUTE,
            items=items,
            audience={"all": sum(minutes) / 2},
            audience_by_minute={"all": minutes},
        )
        for name, hour, items, minutes in (
            ("steep", 20, ("b", "c"), (3, 9)),
            ("flat", 21, ("d", "a"), (5, 5)),
        )
    ]
    spots = [Spot(id=name, length=60 * SECOND) for name in PRICES]
    log = Log(channel="", day=BroadcastDay(date=dt.date(2026, 1, 1)), breaks=breaks, spots=spots)
    worths = [
        Worth(says="", spots=[name], demo="all", dollars={b.id: price * b.audience["all"] for b in breaks})
        for name, price in PRICES.items()
    ]
    length = AtMost(says="", spots=PRICES, groups=[["steep"], ["flat"]], limit=2 * MINUTE, counting="time")
    return Problem(log, [*worths, length, Placed(says="", spots=["d"], positions=[1])])


def prove(dispatch: Dispatch) -> None:
    s = encode(_problem())
    s.run["random"] = 1
    none = np.zeros(0, np.int32)
    home = s.home_seating()
    dispatch(s, LOAD, 0, 0.0, 0, none, home.places, home.slots)
    dispatch(s, ANNEAL, 5000, 3.0 * MICRO, 0, none, none, none)
    if abs((found := s.run["best_score"][0] / MICRO) - OPTIMUM) > 0.001:
        raise RuntimeError(f"the compiled search scored {found} on its test, and not {OPTIMUM}")
