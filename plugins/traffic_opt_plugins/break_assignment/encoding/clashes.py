"""Items that must not be neighbours: the `not_next_to` of `Placed`."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Placed
from traffic_opt_plugins.break_assignment.encoding.draft import Draft, cost_of
from traffic_opt_plugins.break_assignment.records import CLASH, HARD, NOWHERE

Clashes = dict[int, list[tuple[int, int, int]]]
"""For each item: the cost, the other item and the scope."""


def _pairs(draft: Draft, placed: Placed, spans: list[tuple[int, int]]) -> set[tuple[int, int]]:
    """Those that could share a break."""
    others = draft.numbers(placed.not_next_to)
    pairs = {
        (one, two) if one < two else (two, one)
        for one in draft.numbers(placed.spots)
        for two in others
        if one != two and spans[one][0] <= spans[two][1] and spans[two][0] <= spans[one][1]
    }
    return pairs - {tuple(draft.numbers(pair)) for pair in placed.exempt}


def _draw_circles(draft: Draft, clashes: Clashes) -> None:
    """Items that are joined by any path of clashes, so that most neighbours need no look-up."""
    circle_of: dict[int, int] = {}
    for founder in clashes:
        waiting = [founder]
        while waiting:
            if (item := waiting.pop()) not in circle_of:
                circle_of[item] = founder + 1
                waiting += [other for _, other, _ in clashes[item] if other not in circle_of]
    draft.seats["circle"][list(circle_of)] = list(circle_of.values())


def _find_kin(draft: Draft, clashes: Clashes) -> None:
    """Competitors that all clash with each other, or that all clash with the same others, are alike."""
    founders: dict[frozenset[int], int] = {}
    for item, listed in clashes.items():
        kin = item + 1
        if all(cost == HARD and scope == NOWHERE for cost, _, scope in listed):
            others = frozenset(other for _, other, _ in listed)
            kin = min(founders.setdefault(others, kin), founders.setdefault(others | {item}, kin))
        draft.seats["kin"][item] = kin


def encode_clashes(draft: Draft) -> tuple[NDArray[Any], NDArray[np.int32]]:
    """The clashes, and the scopes that they point into."""
    spans = draft.items[["first", "last"]].tolist()
    scopes: list[NDArray[np.int32]] = []
    hard: set[tuple[int, int, int]] = set()
    soft: list[tuple[int, int, int, int]] = []
    for placed in draft.constraints(Placed):
        if not placed.not_next_to:
            continue
        scope = NOWHERE
        if placed.breaks is not None:
            scope = len(scopes) * len(draft.places)
            scopes.append(np.zeros(len(draft.places), np.int32))
            scopes[-1][draft.place_numbers(placed.breaks)] = 1
        if placed.penalty is None:  # each of two competitors may say so, and once is enough
            hard.update((*pair, scope) for pair in _pairs(draft, placed, spans))
        else:
            soft += [(*pair, scope, cost_of(placed.penalty)) for pair in _pairs(draft, placed, spans)]
    clashes: Clashes = defaultdict(list)
    for one, two, scope, cost in sorted([*((*pair, HARD) for pair in hard), *soft]):
        clashes[one].append((cost, two, scope))
        clashes[two].append((cost, one, scope))
    clashes = dict(sorted(clashes.items()))
    draft.items["ordered"][list(clashes)] = 1
    _draw_circles(draft, clashes)
    _find_kin(draft, clashes)
    rows = [(item, *clash) for item, listed in clashes.items() for clash in listed]
    return draft.pack_rows("clashes", rows, CLASH), np.concatenate([np.zeros(0, np.int32), *scopes])
