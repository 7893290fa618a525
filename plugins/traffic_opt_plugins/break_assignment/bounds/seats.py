"""The ways in which each option can stand in a break whose audience varies, and the limits on them.

Granting every spot its break's best minute would be true but loose. Instead a minute holds 60 seconds, and a
position one spot. A spot that spans two minutes is a mix of a seat in each, and earns no more than the best.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from traffic_opt.api import MINUTE
from traffic_opt_plugins.break_assignment.arrays import Arrays, owners
from traffic_opt_plugins.break_assignment.bounds.limits import Limits
from traffic_opt_plugins.break_assignment.bounds.options import Floats, Indices, Options, unroll
from traffic_opt_plugins.break_assignment.records import (
    BY_POSITION,
    BY_STARTING_MINUTE,
    FLAT,
    ILLEGAL,
    MICRO,
    NOWHERE,
)


class _Seat(NamedTuple):
    place: int
    priced_minute: int
    aired_minute: int  # later than that, for a spot that is priced at its start and runs on
    position: int  # from 0
    time_load: int = NOWHERE
    position_load: int = NOWHERE
    overhang_load: int = NOWHERE


def _seats_in(s: Arrays, place: int, sizes: list[float], unit: float) -> list[_Seat]:
    """Their limits are added to `sizes`. The last minute and the last position stand for all that follow."""
    profiles = s.profiles[place :: len(s.places)][["count", "kind"]].tolist()
    positions = max((count for count, kind in profiles if kind == BY_POSITION), default=1)
    minutes = max((count for count, kind in profiles if kind not in (FLAT, BY_POSITION)), default=1)
    lead, capacity = s.places[["lead", "capacity"]][place].tolist()
    minutes = min(minutes, (lead + capacity) // MINUTE + 1)
    edges = [
        lead,
        *range(MINUTE, minutes * MINUTE, MINUTE),
        lead + capacity if capacity < ILLEGAL else np.inf,
    ]

    def new_loads(*limits: float) -> range:
        sizes.extend(limits)
        return range(len(sizes) - len(limits), len(sizes))

    time_loads = new_loads(*(np.diff(edges) / unit)) if minutes > 1 else [NOWHERE]
    position_loads = [*new_loads(*[1.0] * (positions - 1)), NOWHERE]
    timings = [(minute, minute, NOWHERE) for minute in range(minutes)]
    if any(kind == BY_STARTING_MINUTE for _, kind in profiles):
        for start, overhang in enumerate(new_loads(*[1.0] * (minutes - 1))):  # one spot spans a minute's end
            timings += [(start, later, overhang) for later in range(start + 1, minutes)]
    return [
        _Seat(place, priced, aired, position, time_loads[aired], position_loads[position], overhang)
        for (priced, aired, overhang), position in product(timings, range(positions))
    ]


class Seats:
    """Sorted by option. Only the options whose worth depends on their seat have any."""

    def __init__(self, s: Arrays, options: Options) -> None:
        self._arrays = s
        unit = max(float(s.items["length"].mean()), 1)
        sizes: list[float] = []
        varying = np.flatnonzero(s.places["varies"]).tolist()
        listed = [seat for place in varying for seat in _seats_in(s, place, sizes, unit)]
        table = np.array(listed, np.intp).reshape(-1, len(_Seat._fields))
        staked = np.bincount(
            np.append(owners(s.items, "stakes"), owners(s.items, "feeds")), None, len(s.items)
        )
        cares = ((staked > 0) & (s.items["paid"] != 0))[options.items]
        first, stop = (np.searchsorted(table[:, 0], options.places, side) for side in ("left", "right"))
        option, row = unroll(first, np.where(cares, stop, first))
        lengths = s.items["length"][options.items[option]]
        reaches = (table[row, 2] - table[row, 1] - 1) * MINUTE < lengths
        self.option, lengths = option[reaches], lengths[reaches]
        self.items = options.items[self.option]
        self.places, self._minute, _, self._position, *loads = table[row[reaches]].T

        self.limits = Limits(len(self.option))
        columns = [np.flatnonzero(load != NOWHERE) for load in loads]
        numbers = np.concatenate([load[held] for load, held in zip(loads, columns, strict=True)])
        weights = np.ones(len(numbers))
        weights[: len(columns[0])] = lengths[columns[0]] / unit
        self.limits.add_limits(
            self.limits.add_loads(len(sizes), np.concatenate(columns), numbers, weights), sizes
        )
        self.limits.close()

    def lifts(self, seats: Indices, demos: Indices) -> Floats:
        """`demos` are the offsets of their profiles."""
        profiles = self._arrays.profiles[demos + self.places[seats]]
        index = np.where(profiles["kind"] == BY_POSITION, self._position[seats], self._minute[seats])
        at = np.where(
            profiles["kind"] == FLAT, -1, profiles["start"] + np.minimum(index, profiles["count"] - 1)
        )
        return np.asarray(np.append(self._arrays.figures["lift"], 0.0)[at])

    def entries(self, name: str) -> tuple[Indices, Indices]:
        """Each seat, with each of its item's stakes or feeds."""
        records = self._arrays.items
        return unroll(records[f"{name}_start"][self.items], records[f"{name}_stop"][self.items])

    def edges(self) -> Floats:
        """The dollars that each earns above its break's mean audience, curves aside."""
        seats, stake = self.entries("stakes")
        stakes = self._arrays.stakes[stake]
        dollars = self._arrays.staked[stakes["dollars"] + self.places[seats]] / MICRO
        return np.asarray(
            np.bincount(seats, dollars * self.lifts(seats, stakes["profiles"]), len(self.option)), float
        )
