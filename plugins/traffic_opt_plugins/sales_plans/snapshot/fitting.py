"""One client's expected plan, in dollars by show and week.

The goals (budget, show mix, weekly weights) and the hard limits are those of the paper's goal program, but
they are met by proportional fitting, which keeps last year's pattern. `client_plans` goes on to a whole plan.
"""

import numpy as np

from traffic_opt_plugins.sales_plans.snapshot.season import CENT, Array, ratio, scaled

_ROUNDS = 300
_OPENING = 0.01
"""The weight that lets a client into airings of its shows and weeks that it did not buy last year."""


def fit(seed: Array, by_show: Array, by_week: Array, room: Array) -> Array:
    """Dollars shaped like `seed`, at most `room` in each cell, and as near both totals as they can be."""
    budget = float(by_show.sum())
    plan = scaled(seed, budget)
    if (plan <= room).all() and _miss(plan, by_show, by_week) < CENT:
        return plan
    wanted = scaled(np.outer(by_show, by_week), budget)
    plan = np.minimum(plan + _OPENING * wanted, room)
    for _ in range(_ROUNDS):
        plan = np.minimum(ratio(plan, plan.sum(axis=0)) * by_week, room)
        plan = np.minimum(ratio(plan, plan.sum(axis=1, keepdims=True)) * by_show[:, None], room)
        if _miss(plan, by_show, by_week) < CENT:
            break
    # The budget comes before the mix: first its own shows and weeks, then its weeks, then any.
    for weights in (wanted, room * by_week, room):
        plan = _top_up(plan, weights, room, budget)
    return plan


def _miss(plan: Array, by_show: Array, by_week: Array) -> float:
    return float(np.abs(plan.sum(axis=1) - by_show).sum() + np.abs(plan.sum(axis=0) - by_week).sum())


def _top_up(plan: Array, weights: Array, room: Array, budget: float) -> Array:
    """Each pass spends the budget or fills a cell."""
    for _ in range(plan.size):
        short, unfilled = budget - float(plan.sum()), weights * (plan < room)
        if short < CENT or not unfilled.any():
            break
        plan = np.minimum(plan + scaled(unfilled, short), room)
    return plan
