"""The even plan: what a planner would sketch if commercials could be divided.

It keeps the goals, and within them lies as near as it can to the totals and shares themselves. Weeks with no
weight get equal units. Shows with no share are filled from the least premium up, each at a rising cost.
"""

import datetime as dt
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from traffic_opt_plugins.sales_plans.single.formulation import Formulation
from traffic_opt_plugins.sales_plans.single.goal_model import Band, Goal, GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.request import Request

FIRMNESS = {"total": 1000.0, "cpm": 10_000.0}
"""How much more a goal counts here than in the search. A CPM gives way last, to show what it costs."""
USUAL_FIRMNESS = 100.0
PULL = 25.0
"""The cost of a unit off a share: above any unit's premium."""
LEEWAYS = (0, 0.25)
"""An equal share pulls again beyond each, so that what one week lacks does not all go to one other."""
CROWDING = 0.25
"""A show with no share gains this much premium for each equal share of the plan that it has already."""
CROWDING_AT = (0, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16)
FITTING_ROUNDS = 200


def _among(model: GoalModel, weeks: Collection[dt.date]) -> Vector:
    return np.array([week in weeks for _, week in model.cells])[model.cell_of]


def _equal_shares(request: Request, model: GoalModel, groups: Sequence[set[dt.date]]) -> Iterator[Goal]:
    """Each group of weeks gets units by its number of days in the flight."""
    if len(groups) < 2:
        return
    units, weeks = model.worth["units"], set().union(*groups)
    pool = units * _among(model, weeks)
    days = [sum(len(request.days_in(week)) for week in group) for group in groups]
    for group, its_days in zip(groups, days, strict=True):
        counted, share = units * _among(model, group), its_days / sum(days)
        for leeway in LEEWAYS:
            limits = share, share * (1 - leeway), share * (1 + leeway)
            yield Goal("week", "", "units", counted, pool, *limits, step=1, penalty=PULL)


def _even_weeks(request: Request, model: GoalModel) -> Iterator[Goal]:
    on_sale = {model.slots[slot][1] for slot in np.flatnonzero(model.upper)}
    for quarter in request.quarters:
        free = [week for week, share in quarter.weeks.shares.items() if not share and week in on_sale]
        yield from _equal_shares(request, model, [{week} for week in free])
    untargeted = [on_sale.intersection(q.weeks.shares) for q in request.quarters if not q.target]
    yield from _equal_shares(request, model, list(filter(None, untargeted)))


def _crowding(request: Request, model: GoalModel) -> Iterator[Band]:
    total, shows = model.goals[0], np.array([show for show, _, _ in model.slots])
    usable = (model.upper > 0) & (total.counted > 0)
    free = [np.flatnonzero(usable & (shows == s)) for s, share in request.shows.shares.items() if not share]
    free = [members for members in free if len(members)]
    rest = 1 - sum(share.percent for share in request.shows.shares.values() if share) / 100
    for members in free:
        equal, amounts = total.wanted * rest / len(free), total.counted[members]
        premium = model.premium[members].sum() / amounts.sum()
        for last, times in pairwise(CROWDING_AT):
            if times < len(free):
                yield Band(members, amounts, 0, times * equal, 0, premium * CROWDING * (times - last))


def sketch(request: Request, model: GoalModel) -> Vector:
    """Commercials by slot. Only its sums by show, week and length mean much."""
    goals = [replace(g, penalty=g.penalty * FIRMNESS.get(g.kind, USUAL_FIRMNESS)) for g in model.goals]
    for goal in model.goals:
        if goal.kind != "cpm" and goal.penalty:
            pull = PULL * (10 if goal.kind == "total" else 1)
            goals.append(replace(goal, low=goal.wanted, high=goal.wanted, penalty=pull))
    bands = list(_crowding(request, model)) if request.spread else []
    goals += _even_weeks(request, model) if request.spread else []
    linear = Formulation(replace(model, goals=goals, bands=bands), firm_totals=False)
    values = linear.solve_relaxation().values
    return model.least if values is None else np.clip(values[linear.counts], model.least, model.upper)


def even_seconds(model: GoalModel, sketched: Vector) -> Vector:
    """By cell: each show's time, shared among the weeks as the plan's is, so far as there is room.

    This is iterative proportional fitting, with each cell held between its pins and its room.
    """
    wanted = model.by_cell(sketched * model.seconds)
    mean_length = wanted.sum() / sketched.sum() if sketched.any() else math.inf
    room = np.minimum(model.free_seconds, model.by_cell(model.upper * model.seconds))
    room = np.maximum(np.minimum(room, np.where(room > 0, model.open_breaks, 1) * mean_length), wanted)
    pinned, weights = model.by_cell(model.least * model.seconds), np.ones(len(wanted))
    first_slot = np.unique(model.cell_of, return_index=True)[1]
    sides = [(of, np.bincount(of, wanted)) for of in (model.week_of[first_slot], model.show_of[first_slot])]
    for _ in range(FITTING_ROUNDS):
        for of, sums in sides:
            has = np.bincount(of, np.clip(weights, pinned, room))
            weights *= np.clip(sums / np.maximum(has, 1e-9), 0, 4)[of]
    return np.asarray(np.clip(weights, pinned, room))
