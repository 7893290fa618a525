"""Each demo's audience in each break and inside it, and the dollars that follow it there."""

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import MINUTE, SECOND, AudienceCurve, Break, Worth
from traffic_opt_plugins.break_assignment.encoding.draft import Draft
from traffic_opt_plugins.break_assignment.records import (
    BY_MINUTES_AIRED,
    BY_POSITION,
    BY_STARTING_MINUTE,
    FIGURE,
    FINE,
    FLAT,
    MICRO,
    PROFILE,
    STAKE,
)


class Audiences(NamedTuple):
    audiences: NDArray[np.float64]
    profiles: NDArray[Any]
    figures: NDArray[Any]
    stakes: NDArray[Any]
    staked: NDArray[np.float64]


def demos_of(draft: Draft) -> list[str]:
    """Those that any dollars follow, in the order of the tables."""
    named = [worth.demo for worth in draft.constraints(Worth)]
    named += [curve.demo for curve in draft.constraints(AudienceCurve)]
    return sorted({demo for demo in named if demo is not None})


def _profile(brk: Break, demo: str) -> tuple[int, list[float]]:
    """Its kind, and the lift of each minute or position."""
    kind = BY_STARTING_MINUTE if brk.by_starting_minute else BY_MINUTES_AIRED
    if not (figures := brk.audience_by_minute.get(demo)):
        kind = BY_POSITION
        figures = brk.audience_by_position.get(demo)
    mean = brk.audience.get(demo)
    lifts = [viewers / mean - 1 for viewers in figures] if figures and mean else []
    return (kind, lifts) if any(lifts) else (FLAT, [])


def _encode_profiles(draft: Draft, demos: list[str]) -> tuple[NDArray[Any], NDArray[Any]]:
    profiles = np.zeros((len(demos), len(draft.places)), PROFILE)
    figures: list[tuple[float, float]] = []
    for place, brk in enumerate(draft.problem.log.breaks):
        for number, demo in enumerate(demos if brk.audience_by_minute or brk.audience_by_position else ()):
            kind, lifts = _profile(brk, demo)
            profiles[number, place] = len(figures), len(lifts), kind
            figures += zip(lifts, accumulate((lift * MINUTE for lift in lifts), initial=0.0), strict=False)
    draft.places["varies"] = (profiles["kind"] != FLAT).any(axis=0)
    draft.places["lead"][:-1] = [brk.start % MINUTE for brk in draft.problem.log.breaks]
    return profiles.ravel(), np.array(figures, FIGURE)


def _encode_stakes(draft: Draft, demos: list[str]) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """One for each spot and demo, with a figure for each break of the spot's span."""
    breaks = draft.problem.log.breaks
    items = draft.items[["first", "last", "length", "paid"]].tolist()
    dollars: dict[tuple[int, str], NDArray[np.float64]] = {}
    for worth in draft.constraints(Worth) if draft.places["varies"].any() else ():
        if worth.demo is None:
            continue
        by_break = np.array([worth.dollars.get(brk.id, 0.0) for brk in breaks]) * MICRO
        for item in draft.numbers(worth.spots):
            first, last, length, paid = items[item]
            if paid:
                more = by_break[first : last + 1] * (length / (30 * SECOND) if worth.per_30_seconds else 1)
                dollars[item, worth.demo] = dollars.get((item, worth.demo), 0.0) + more
    starts = accumulate(map(len, dollars.values()), initial=0)
    rows = [
        (item, start - items[item][0], demos.index(demo) * len(draft.places))
        for (item, demo), start in zip(dollars, starts, strict=False)
    ]
    return draft.pack_rows("stakes", rows, STAKE), np.concatenate([np.zeros(0), *dollars.values()])


def encode_audiences(draft: Draft) -> Audiences:
    demos = demos_of(draft)
    means = [[*(brk.audience.get(demo, 0.0) for brk in draft.problem.log.breaks), 0.0] for demo in demos]
    profiles, figures = _encode_profiles(draft, demos)
    return Audiences(np.array(means, float).ravel() * FINE, profiles, figures, *_encode_stakes(draft, demos))


def order_swings(draft: Draft, audiences: Audiences) -> NDArray[np.float64]:
    """For each place, about the most that the order of its original spots could change their worth."""
    swings = np.zeros(len(draft.places))
    if not len(audiences.figures):
        return swings
    lifts = audiences.figures["lift"].tolist()
    ranges = [
        max(held := lifts[at : at + n] or [0.0]) - min(held) for at, n, _ in audiences.profiles.tolist()
    ]
    for home, start, stop in draft.items[["home", "stakes_start", "stakes_stop"]].tolist():
        for dollars, profiles in audiences.stakes[start:stop].tolist() if home != draft.bin else ():
            swings[home] += abs(audiences.staked[dollars + home]) * ranges[profiles + home]
    return swings
