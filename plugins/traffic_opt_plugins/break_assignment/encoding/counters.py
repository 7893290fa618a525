"""Constraints that count items in groups of breaks: `AtMost`, `Spread` and `Crowding`."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import SECOND, AtMost, Crowding, Placed, Spread
from traffic_opt_plugins.break_assignment.encoding.draft import Draft
from traffic_opt_plugins.break_assignment.records import CELL, CROWD, CROWD_CELL, MICRO, NOWHERE, TALLY

MARGIN = 2  # empty crowd cells on each side of the day, so that no neighbour is out of range


class _Counters:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.tallies: list[tuple[int, ...]] = []
        self.cells = [np.zeros(0, CELL)]
        self.cell_count = 0
        self.layers: list[NDArray[np.int32]] = []
        self._layers_of: dict[int, list[int]] = {}

    def _layer_offsets(self, groups: Sequence[Collection[str]]) -> list[int]:
        """A layer maps each place to one group, so groups that overlap need several."""
        if id(groups) not in self._layers_of:
            size = len(self.draft.places)
            layers: list[list[int]] = []
            depth = [0] * size
            for number, group in enumerate(groups):
                for place in self.draft.place_numbers(group):
                    if depth[place] == len(layers):
                        layers.append([NOWHERE] * size)
                    layers[depth[place]][place] = number
                    depth[place] += 1
            self._layers_of[id(groups)] = [(len(self.layers) + n) * size for n in range(len(layers))]
            self.layers += [np.array(layer, np.int32) for layer in layers]
        return self._layers_of[id(groups)]

    def add(
        self, groups: Sequence[Collection[str]], shares: list[tuple[int, int, int, int]], **cell: Any
    ) -> None:
        """`shares` are rows of (item, weight, partner, the place where it does not count)."""
        for layer in self._layer_offsets(groups):
            self.tallies += [(item, self.cell_count, layer, *share) for item, *share in shares]
        cells = np.zeros(len(groups), CELL)
        cells["low"], cells["high"], cells["rate"] = cell["low"], cell["high"], cell["rate"]
        self.cells.append(cells)
        self.cell_count += len(groups)


def _shares(draft: Draft, limit: AtMost) -> list[tuple[int, int, int, int]]:
    numbers = draft.numbers(limit.spots)
    weight = dict.fromkeys(numbers, 1)
    unless_in = dict.fromkeys(numbers, NOWHERE)
    if limit.counting == "time":
        weight = dict(zip(numbers, draft.items["length"][numbers].tolist(), strict=True))
    elif limit.counting == "moves":
        unless_in = dict(zip(numbers, draft.items["home"][numbers].tolist(), strict=True))
    shares = [(item, weight[item], NOWHERE, unless_in[item]) for item in numbers]
    first_of = {draft.item_number[two]: draft.item_number[one] for one, two in sorted(limit.count_once)}
    for second, first in first_of.items():
        if first in weight and second in weight:
            # Whichever of the two arrives last takes the second spot's weight off again.
            shares += [
                (a, -weight[second], b, unless_in[second]) for a, b in ((first, second), (second, first))
            ]
    return shares


def _is_break_length(draft: Draft, limit: AtMost) -> bool:
    plain = limit.penalty is None and limit.counting == "time" and not limit.count_once
    return plain and len(limit.spots) == len(draft.items) and all(len(group) == 1 for group in limit.groups)


def _is_move_limit(draft: Draft, limit: AtMost) -> bool:
    plain = limit.penalty is None and limit.counting == "moves" and not (limit.count_once or limit.at_least)
    whole_day = [len(group) for group in limit.groups] == [len(draft.places)]
    return plain and whole_day and draft.numbers(limit.spots) == draft.items["paid"].nonzero()[0].tolist()


def _note_shared_cap(draft: Draft, limit: AtMost, first_cell: int) -> None:
    """A cap on all the spots, such as the hour's, is often tighter than the breaks, so moves must heed it."""
    takes_fillers = (draft.movable & (draft.items["paid"] == 0)).any()
    if not takes_fillers and draft.problem.log.spot_by_id.keys() <= set(limit.spots):
        for number, group in enumerate(limit.groups):
            for place in draft.place_numbers(group):
                if draft.places["shared_cap"][place] == NOWHERE and len(group) < len(draft.places):
                    draft.places["shared_cap"][place] = first_cell + number


def encode_counters(draft: Draft) -> tuple[NDArray[Any], NDArray[np.int32], NDArray[Any], int]:
    """Tallies, groupings, cells and the move limit. Break lengths and that limit shape the moves instead."""
    counters, move_limit = _Counters(draft), len(draft.items)
    each_break = [[brk.id] for brk in draft.problem.log.breaks]
    draft.items["counted"] = draft.items["paid"]
    for limit in draft.constraints(AtMost):
        if _is_move_limit(draft, limit):
            move_limit = min(move_limit, limit.range_of(0)[1])
        elif _is_break_length(draft, limit):
            places = [draft.place_number[place] for group in limit.groups for place in group]
            np.maximum.at(draft.places["floor"], places, limit.at_least)
            np.minimum.at(draft.places["capacity"], places, limit.limit)
        else:
            unit = SECOND if limit.counting == "time" else 1
            rate = -1 if limit.penalty is None else limit.penalty * MICRO / unit
            low = limit.at_least or -np.inf
            if limit.penalty is None and limit.counting == "time":
                _note_shared_cap(draft, limit, counters.cell_count)
            counters.add(limit.groups, _shares(draft, limit), low=low, high=limit.limit, rate=rate)
    for position in (1, -1):  # Seshadri (11): implied by the order rules, but a counter shows in estimates
        sold = [
            placed.spots
            for placed in draft.constraints(Placed)
            if placed.penalty is None and placed.breaks is None and set(placed.positions) == {position}
        ]
        if spots := {spot for spots in sold for spot in spots if spot in draft.problem.log.spot_by_id}:
            shares = [(item, 1, NOWHERE, NOWHERE) for item in draft.numbers(spots)]
            counters.add(each_break, shares, low=-np.inf, high=1, rate=-1)
    for spread in draft.constraints(Spread):
        low, high = spread.target - spread.tolerance, spread.target + spread.tolerance
        if low > 0 or len(spread.spots) > high:
            shares = [(item, 1, NOWHERE, NOWHERE) for item in draft.numbers(spread.spots)]
            counters.add(spread.groups, shares, low=low, high=high, rate=np.array(spread.dollars) * MICRO)
    groups = np.concatenate([np.zeros(0, np.int32), *counters.layers])
    cells = np.concatenate(counters.cells, dtype=CELL)
    return draft.pack_rows("tallies", counters.tallies, TALLY), groups, cells, move_limit


def encode_crowds(draft: Draft) -> tuple[NDArray[Any], NDArray[Any]]:
    crowdings, width = draft.constraints(Crowding), draft.bin + 2 * MARGIN
    rows = [
        (item, number * width + MARGIN, crowding.share)
        for number, crowding in enumerate(crowdings)
        for item in draft.numbers(crowding.spots)
    ]
    return draft.pack_rows("crowds", rows, CROWD), np.zeros(len(crowdings) * width, CROWD_CELL)
