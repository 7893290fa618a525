"""A plain annealer for make_evening.py's days, as a yardstick. It shares no code with the product.

It keeps each break's order. A move takes one spot to any slot of a break or to the bin, or swaps two spots,
and the two breaks are priced afresh. It is compiled, knows only these days' rules, and runs on one core.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from make_evening import HOURLY_CAP, MOST_SPOTS
from numba import njit

BIN = -1
CHUNK = 20_000
HOTTEST, COLDEST = 0.3, 0.005  # shares of a spot's mean value


class Evening(NamedTuple):
    lengths: np.ndarray
    categories: np.ndarray
    capacities: np.ndarray
    hours: np.ndarray
    values: np.ndarray  # by spot, break and starting second
    fronts: np.ndarray  # by spot and break, a bit for each position allowed; both 0 if the break is barred
    backs: np.ndarray


class State(NamedTuple):
    orders: np.ndarray
    counts: np.ndarray
    loads: np.ndarray
    worths: np.ndarray
    break_of: np.ndarray
    hour_loads: np.ndarray


def _values(spot: dict, deal: dict, brk: dict, starting_minute: bool, seconds: int) -> np.ndarray:
    if "rate" in spot:
        return np.full(seconds, spot["rate"])
    minutes = np.array(brk["audience_by_minute"][deal["demo"]], float)
    by_second = minutes[np.minimum(np.arange(seconds + spot["length"] - 1) // 60, len(minutes) - 1)]
    if not starting_minute:
        by_second = np.convolve(by_second, np.ones(spot["length"]) / spot["length"], "valid")
    return deal["cpp"] * 100 * by_second[:seconds] / deal["universe"] * spot["length"] / 30


def _mask(spot: dict, brk: dict, sign: int) -> int:
    if brk["program"] not in spot["programs"]:
        return 0
    positions = spot["position_by_break"].get(brk["id"])
    return sum(1 << abs(position) for position in positions if position * sign > 0) if positions else -1


def encode(day: dict, starting_minute: bool) -> Evening:
    spots, breaks, deals = day["spots"], day["breaks"], {deal["id"]: deal for deal in day["deals"]}
    seconds = max(brk["length"] for brk in breaks)
    return Evening(
        np.array([spot["length"] for spot in spots]),
        np.unique([spot["category"] for spot in spots], return_inverse=True)[1],
        np.array([brk["length"] for brk in breaks]),
        np.array([int(brk["start"].split(":")[0]) for brk in breaks]),
        np.array(
            [[_values(s, deals[s["deal"]], b, starting_minute, seconds) for b in breaks] for s in spots]
        ),
        *(np.array([[_mask(spot, brk, sign) for brk in breaks] for spot in spots]) for sign in (1, -1)),
    )


@njit(inline="always")
def _price(evening, brk, order, count):
    """Negative if the order is illegal."""
    worth, second = 0.0, 0
    for slot in range(count):
        spot = order[slot]
        if not (evening.fronts[spot, brk] >> (slot + 1) | evening.backs[spot, brk] >> (count - slot)) & 1:
            return -1.0
        if slot and evening.categories[spot] == evening.categories[order[slot - 1]]:
            return -1.0
        worth += evening.values[spot, brk, second]
        second += evening.lengths[spot]
    return worth


@njit(inline="always")
def _rewrite(state, brk, trial, spot, other, slot):
    """The break with `spot` and `other` swapped; or, with no other, without `spot` but at `slot`, if any."""
    count = 0
    for index in range(state.counts[brk] + 1):
        if other == BIN and index == slot:
            trial[count] = spot
            count += 1
        if index < state.counts[brk]:
            held = state.orders[brk, index]
            if held != spot or other != BIN:
                trial[count] = other if held == spot else spot if held == other else held
                count += 1
    return count


@njit(inline="always")
def _fits(evening, state, brk, partner, change):
    if brk == BIN:
        return True
    hour = evening.hours[brk]
    same_hour = partner != BIN and evening.hours[partner] == hour
    under_cap = same_hour or state.hour_loads[hour] + change <= HOURLY_CAP
    return under_cap and state.loads[brk] + change <= evening.capacities[brk]


@njit(inline="always")
def _keep(evening, state, brk, trial, count, worth, change):
    if brk != BIN:
        for slot in range(count):
            state.orders[brk, slot] = trial[slot]
        state.counts[brk], state.worths[brk] = count, worth
        state.loads[brk] += change
        state.hour_loads[evening.hours[brk]] += change


@njit
def _seed(seed):
    np.random.seed(seed)


@njit
def _anneal(evening, state, best_orders, best_counts, best, tries, temperature):
    spots, breaks = evening.fronts.shape
    left, entered = np.zeros(MOST_SPOTS + 1, np.int64), np.zeros(MOST_SPOTS + 1, np.int64)
    score = state.worths.sum()
    for _ in range(tries):
        spot = int(np.random.random() * spots)
        source, other, slot = state.break_of[spot], BIN, BIN
        if np.random.random() < 0.6:
            other = int(np.random.random() * spots)
            target = state.break_of[other]
        else:
            target = int(np.random.random() * (breaks + 1)) - 1
            slot = int(np.random.random() * (state.counts[target] + 1))
        if other == spot or source == target == BIN:
            continue
        change = 0 if source == target else evening.lengths[spot] - (other != BIN) * evening.lengths[other]
        if not (
            _fits(evening, state, target, source, change) and _fits(evening, state, source, target, -change)
        ):
            continue
        gain = target_worth = source_worth = 0.0
        target_count = source_count = 0
        if target != BIN:
            target_count = _rewrite(state, target, entered, spot, other, slot)
            target_worth = (
                _price(evening, target, entered, target_count) if target_count <= MOST_SPOTS else -1
            )
            if target_worth < 0:
                continue
            gain += target_worth - state.worths[target]
        if source not in (BIN, target):
            source_count = _rewrite(state, source, left, spot, other, BIN)
            source_worth = _price(evening, source, left, source_count)
            if source_worth < 0:
                continue
            gain += source_worth - state.worths[source]
        if gain < 0 and np.random.random() > math.exp(gain / temperature):
            continue
        _keep(evening, state, target, entered, target_count, target_worth, change)
        if source != target:
            _keep(evening, state, source, left, source_count, source_worth, -change)
        state.break_of[spot] = target
        if other != BIN:
            state.break_of[other] = source
        score += gain
        if score > best:
            best = score
            best_orders[:], best_counts[:] = state.orders, state.counts
    return best


def anneal(day: dict, starting_minute: bool, seconds: float, seed: int = 0) -> tuple[float, dict]:
    """The score and the day that so many seconds of processor time give. Compiling is not counted."""
    evening, breaks = encode(day, starting_minute), len(day["breaks"])
    orders, counts = np.zeros((breaks, MOST_SPOTS), np.int64), np.zeros(breaks, np.int64)
    in_the_bin = np.full(len(day["spots"]), BIN)
    state = State(
        orders.copy(), counts.copy(), counts.copy(), np.zeros(breaks), in_the_bin, np.zeros(30, np.int64)
    )
    _seed(seed)
    best, scale = _anneal(evening, state, orders, counts, 0.0, 0, 1.0), evening.values.mean()
    began = time.process_time()
    while (done := (time.process_time() - began) / seconds) < 1:
        best = _anneal(
            evening, state, orders, counts, best, CHUNK, scale * HOTTEST * (COLDEST / HOTTEST) ** done
        )
    filled = [
        brk | {"spots": [day["spots"][spot]["id"] for spot in order[:count]]}
        for brk, order, count in zip(day["breaks"], orders, counts, strict=True)
    ]
    return best, day | {"breaks": filled}
