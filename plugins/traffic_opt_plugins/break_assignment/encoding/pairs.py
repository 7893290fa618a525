"""Constraints between the breaks of two spots: `Apart` and `Linked`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Apart, Linked
from traffic_opt_plugins.break_assignment.encoding.draft import Draft, cost_of
from traffic_opt_plugins.break_assignment.records import HARD, NOWHERE, RIVAL, SOFT_PAIR


def _reach(draft: Draft, gap: int, breaks_between: int) -> NDArray[np.int64]:
    """For each break, the last one that is too close to it. Nothing is close to the bin."""
    breaks = draft.problem.log.breaks
    reach = np.minimum(np.arange(draft.bin) + breaks_between, draft.bin - 1)
    if gap:
        starts, ends = np.array([brk.start for brk in breaks]), np.array([brk.end for brk in breaks])
        reach = np.maximum(reach, np.searchsorted(starts, ends + gap) - 1)
    return np.append(reach, NOWHERE)


def _opposed(draft: Draft, apart: Apart, reach: NDArray[np.int64]) -> NDArray[np.int64]:
    """The pairs that could ever come too close, each way round, as `one * items + two`."""
    size, first = len(draft.items), draft.items["first"]
    furthest = np.maximum.accumulate(reach)[draft.items["last"]]
    one = np.array(draft.numbers(apart.spots), np.int64)[:, None]
    two = np.array(draft.numbers(apart.others), np.int64)[None, :]
    near = (one != two) & (first[two] <= furthest[one]) & (first[one] <= furthest[two])
    keys = {*(one * size + two)[near].tolist(), *(two * size + one)[near].tolist()}
    for a, b in apart.exempt:
        a_number, b_number = draft.item_number[a], draft.item_number[b]
        keys -= {a_number * size + b_number, b_number * size + a_number}
    return np.array(sorted(keys), np.int64)


def encode_pairs(draft: Draft) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.int32]]:
    """Hard rivals, soft pairs, and the tables of reach that they point into."""
    reaches: dict[tuple[int, int], tuple[int, NDArray[np.int64]]] = {}
    parts = [np.zeros((0, 5), np.int64)]  # owner, cost, other, reach, step
    for apart in draft.constraints(Apart):
        distance = apart.gap, apart.breaks_between
        if distance not in reaches:
            reaches[distance] = len(reaches) * len(draft.places), _reach(draft, *distance)
        offset, reach = reaches[distance]
        keys = _opposed(draft, apart, reach)
        part = np.tile(np.array([0, cost_of(apart.penalty), 0, offset, 0]), (len(keys), 1))
        part[:, 0], part[:, 2] = np.divmod(keys, len(draft.items))
        parts.append(part)
    for link in draft.constraints(Linked):
        if link.penalty is not None:
            first, second = draft.item_number[link.first], draft.item_number[link.second]
            cost, step = cost_of(link.penalty), int(link.kind == "consecutive")
            parts.append(
                np.array([[first, cost, second, NOWHERE, step], [second, cost, first, NOWHERE, -step]])
            )
    pairs = np.concatenate(parts)
    hard, soft = pairs[pairs[:, 1] == HARD], pairs[pairs[:, 1] != HARD]
    rivals, soft_pairs = np.zeros(len(hard), RIVAL), np.zeros(len(soft), SOFT_PAIR)
    rivals["other"], rivals["reach"] = hard[:, 2], hard[:, 3]
    soft_pairs["cost"], soft_pairs["other"], soft_pairs["reach"], soft_pairs["step"] = soft[:, 1:].T
    tables = np.concatenate([np.zeros(0), *(reach for _, reach in reaches.values())]).astype(np.int32)
    return draft.pack("rivals", hard[:, 0], rivals), draft.pack("soft_pairs", soft[:, 0], soft_pairs), tables


def encode_companions(draft: Draft) -> None:
    """Join items with hard links into rings that move as one."""
    companion, steps = draft.items["companion"], draft.items["step"]
    for link in draft.constraints(Linked):
        if link.penalty is None:
            first, second = draft.item_number[link.first], draft.item_number[link.second]
            ring = [second]
            while companion[ring[-1]] != second:
                ring.append(companion[ring[-1]])
            if first not in ring:
                steps[ring] += steps[first] + (link.kind == "consecutive") - steps[second]
                companion[first], companion[second] = companion[second], companion[first]
