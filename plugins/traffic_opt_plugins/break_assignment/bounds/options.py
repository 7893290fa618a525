"""Every placement that is allowed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import Arrays, owners
from traffic_opt_plugins.break_assignment.records import MICRO

Indices = NDArray[Any]
Floats = NDArray[np.float64]


class Options(NamedTuple):
    """Sorted by item, then place. A lineup scores at most its options' gains plus `constant`."""

    items: Indices
    places: Indices
    placements: Indices
    gains: Floats
    constant: float


def plain_options(arrays: Arrays) -> Options:
    """At each break's mean audience, and without the curves."""
    records, places = arrays.items, arrays.choices
    items = owners(records, "choices")
    column = np.where(places == len(arrays.places) - 1, records["last"][items] + 1, places)
    placements = records["row"][items] + column - records["first"][items]
    return Options(items, places, placements, arrays.worth[placements] / MICRO, 0.0)


def unroll(starts: Indices, stops: Indices) -> tuple[Indices, Indices]:
    """Every number of these ranges in turn, after the index of the range that it is from."""
    sizes = np.maximum(stops - starts, 0).astype(np.intp)
    source = np.repeat(np.arange(len(sizes)), sizes)
    return source, np.arange(len(source)) + (starts - np.cumsum(sizes) + sizes)[source]


def options_of(arrays: Arrays, items: Indices) -> tuple[Indices, Indices]:
    """Every option of each of these items, after the item's index among them."""
    return unroll(arrays.items["choices_start"][items], arrays.items["choices_stop"][items])
