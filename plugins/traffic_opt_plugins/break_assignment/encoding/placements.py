"""Where each item may go and what it is worth there: `OnlyIn` and `Worth`."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import SECOND, OnlyIn, Worth
from traffic_opt_plugins.break_assignment.encoding.draft import Draft
from traffic_opt_plugins.break_assignment.records import HARD, MICRO

FILLER_MOVE_SHARE = 0.1  # of a spot's move cost: enough that no filler moves for nothing

Term = tuple[NDArray[np.float64], float, bool]  # dollars by place, a factor, and whether it is revenue


def _mask(draft: Draft, breaks: Collection[str], must_air: bool) -> NDArray[np.bool_]:
    mask = np.zeros(len(draft.places), bool)
    mask[draft.bin] = not must_air
    mask[draft.place_numbers(breaks)] = True
    return mask


def _by_place(draft: Draft, dollars: Mapping[str, float]) -> NDArray[np.float64]:
    row = np.zeros(len(draft.places))
    row[draft.place_numbers(dollars)] = list(dollars.values())
    return row


def _collect(draft: Draft) -> tuple[list[list[NDArray[np.bool_]]], list[list[Term]]]:
    masks: list[list[NDArray[np.bool_]]] = [[] for _ in draft.items]
    terms: list[list[Term]] = [[] for _ in draft.items]
    for only_in in draft.constraints(OnlyIn):
        mask = _mask(draft, only_in.breaks, only_in.must_air)
        fine = None if only_in.penalty is None else np.where(mask, 0.0, -only_in.penalty)
        for item in draft.numbers(only_in.spots):
            if fine is None:
                masks[item].append(mask)
            else:
                terms[item].append((fine, 1.0, False))
    units = (draft.items["length"] / (30 * SECOND)).tolist()
    for worth in draft.constraints(Worth):
        row = _by_place(draft, worth.dollars)
        for item in draft.numbers(worth.spots):
            terms[item].append((row, units[item] if worth.per_30_seconds else 1.0, worth.revenue))
    return masks, terms


def encode_placements(draft: Draft) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Worth and value by placement; every item's allowed places, and the placement of each.

    An item stores only the span of breaks that it may take, so memory grows with the log and not its square.
    """
    masks, terms = _collect(draft)
    anywhere = np.ones(len(draft.places), bool)
    worths, values, spans = [np.array([-np.inf])], [np.zeros(1)], []
    choices, rows, row = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], 1
    for item, (home, paid) in enumerate(draft.items[["home", "paid"]].tolist()):
        allowed = anywhere
        for mask in masks[item]:
            allowed = allowed & mask
        breaks = allowed[:-1].nonzero()[0]
        first, last = (int(breaks[0]), int(breaks[-1])) if len(breaks) else (1, 0)
        span = np.arange(first, last + 2)
        span[-1] = draft.bin
        value = np.zeros(len(span))
        worth = (span != home) * -draft.problem.move_cost * (1.0 if paid else FILLER_MOVE_SHARE)
        for dollars, factor, revenue in terms[item]:
            (value if revenue else worth)[:] += factor * dollars[span]
        open_ = allowed[span]
        worths.append(np.where(open_, worth + value, -np.inf))
        values.append(value)
        choices.append(span[open_])
        rows.append(row + open_.nonzero()[0])
        spans.append((first, last, row, len(rows[-1])))
        row += len(span)
    items = draft.items
    items["first"], items["last"], items["row"], counts = np.array(spans, np.int64).reshape(-1, 4).T
    items["choices_stop"], items["choices_start"] = np.cumsum(counts), np.cumsum(counts) - counts
    money = [
        np.maximum(np.concatenate(part) * MICRO, -HARD).round().astype(np.int64) for part in (worths, values)
    ]
    return money[0], money[1], np.concatenate(choices).astype(np.int32), np.concatenate(rows)
