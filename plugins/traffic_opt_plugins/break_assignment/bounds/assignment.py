"""Rows for places, links and counters: the paper's (7), (10), (11), (13) and (14)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import SECOND
from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.bounds.model import PlacementModel
from traffic_opt_plugins.break_assignment.records import END, ILLEGAL, MICRO, NOWHERE, SANDWICH

COMMON_LENGTHS = 4


def _add_break_length(model: PlacementModel, columns: NDArray[Any], floor: int, capacity: int) -> None:
    items = model.items[columns]
    lengths = model.arrays.items["length"][items].astype(np.int64)
    model.row(columns.tolist(), (lengths / SECOND).tolist(), floor / SECOND, capacity / SECOND)
    # A 75-second break holds two 30s, not two and a half. Rounding rows say so for each common length.
    settled = np.array([len(model.columns_of[item]) == 1 for item in items.tolist()])
    room = capacity - int(lengths[settled].sum())
    blocks = np.where(settled, 0, lengths)
    number = {item: index for index, item in enumerate(items.tolist())}
    for index, (companion, step) in enumerate(model.arrays.items[items][["companion", "step"]].tolist()):
        if number.get(companion, index) > index and model.arrays.items["step"][companion] == step:
            blocks[number[companion]] += blocks[index]  # a pair arrives as one block
            blocks[index] = 0
    for column in columns[blocks > room].tolist():
        model.linear.fix(column, 0)
    sizes, counts = np.unique(blocks[(blocks > 0) & (blocks <= room)], return_counts=True)
    for size in sizes[np.argsort(-counts, stable=True)[:COMMON_LENGTHS]].tolist():
        if spare := room % size:
            factors = blocks // size + np.maximum(blocks % size - spare, 0) / (size - spare)
            model.row(columns[factors > 0].tolist(), factors[factors > 0].tolist(), high=room // size)


def add_loads(model: PlacementModel) -> None:
    s, records = model.arrays, model.arrays.items[model.items]
    for choices in model.columns_of:
        model.row(list(choices.values()), None, 1, 1)
    by_place = np.argsort(model.places, stable=True)
    held = np.split(by_place, np.searchsorted(model.places[by_place], np.arange(1, len(s.places))))
    for columns, (floor, capacity) in zip(held, s.places[["floor", "capacity"]].tolist(), strict=True):
        if len(columns) and capacity < ILLEGAL:
            _add_break_length(model, columns, floor, capacity)
    away = (records["counted"] != 0) & (model.places != records["home"])
    model.row(np.flatnonzero(away).tolist(), None, high=int(s.run["move_limit"][0]))
    for item in np.flatnonzero(s.items["ordered"]).tolist():
        for place, column in model.columns_of[item].items():
            for first in _sandwiched_after(s, int(model.placements[column])):
                there = held[place]
                between = there[(records["paid"][there] != 0) & ~np.isin(model.items[there], (item, first))]
                model.row([column, *between.tolist()], [1] + [-1] * len(between), high=0)


def _sandwiched_after(s: Arrays, placement: int) -> Iterator[int]:
    """The first spots of the hard sandwiches that a placement closes."""
    for rule in takewhile(lambda rule: rule["kind"] != END, s.order_rules[s.rules_at[placement] :]):
        if rule["kind"] == SANDWICH and rule["cost"] >= ILLEGAL:
            yield int(rule["other"])


def add_links(model: PlacementModel) -> None:
    items, bin_ = model.arrays.items, len(model.arrays.places) - 1
    for item in np.flatnonzero(items["companion"] != np.arange(len(items))).tolist():
        other = int(items["companion"][item])
        step, theirs = int(items["step"][other] - items["step"][item]), model.columns_of[other]
        for place, column in model.columns_of[item].items():
            there = bin_ if place == bin_ else place + step if place + step < bin_ else NOWHERE
            if there in theirs:
                model.row([column, theirs[there]], [1, -1], 0, 0)
            else:
                model.linear.fix(column, 0)


def _add_soft_cell(
    model: PlacementModel, terms: dict[int, int], low: float, high: float, rate: float
) -> None:
    columns, weights = list(terms), [-float(weight) for weight in terms.values()]
    beyond = model.column(-rate / MICRO, sum(map(abs, weights)) + max(low, -high, 0))
    for sign, edge in ((1, high), (-1, -low)):
        if edge < (sum(max(0, weight) for weight in terms.values()) if sign > 0 else 0):
            model.row([*columns, beyond], [sign * weight for weight in weights] + [1], low=-edge)
            # Loads are whole numbers: cut off the corner between the two on either side of the edge.
            whole = math.floor(edge)
            if whole != edge:
                slope = whole + 1 - edge
                model.row([*columns, beyond], [slope * sign * w for w in weights] + [1], low=-slope * whole)


def add_counters(model: PlacementModel) -> None:
    s, groups = model.arrays, model.arrays.groups.tolist()
    terms: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    understated, tallies = set(), s.tallies.tolist()
    for item, (start, stop) in enumerate(s.items[["tallies_start", "tallies_stop"]].tolist()):
        for cells, layer, weight, partner, unless_in in tallies[start:stop]:
            # A pair's discount is granted whether or not they meet, which never overstates a load.
            for place, column in model.columns_of[item].items() if partner < item else ():
                if groups[layer + place] != NOWHERE and place != unless_in:
                    terms[cells + groups[layer + place]][column] += weight
                    if partner != NOWHERE:
                        understated.add(cells + groups[layer + place])
    for cell in sorted({*terms, *np.flatnonzero(s.cells["low"] > 0).tolist()}):
        _, low, high, rate = s.cells[cell].tolist()
        low, held = -math.inf if cell in understated else low, terms[cell]
        if low <= 0 and sum(max(0, weight) for weight in held.values()) <= high:
            continue
        if rate < 0:
            model.row(list(held), list(held.values()), low, high)
        else:
            _add_soft_cell(model, held, low, high, rate)
