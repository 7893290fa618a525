"""What a planner expects of a plan beyond the paper's goals: that it is spread, and lands on its total."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from traffic_opt.api import name_key
from traffic_opt_plugins.sales_plans.inputs import Market, ShowWeek
from traffic_opt_plugins.sales_plans.single.even_plan import even_seconds, sketch
from traffic_opt_plugins.sales_plans.single.goal_model import Band, Goal, GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.goals import plain_model
from traffic_opt_plugins.sales_plans.single.request import Request

UNEVEN = 1.25
"""Time outside an even share costs this many times its premium: more than the best week can save."""
AIM = 3
"""A miss of the total, either way, costs this many times the premium of so much of the plan."""
USUAL_CAP = 2
"""Even shares, rounded up."""
WIDEST_LEEWAY = 0.5
"""Of an amount. A budget that buys less than one commercial is not met by none."""


def _widened(goal: Goal, model: GoalModel, sketched: Vector) -> Goal:
    """A usual tolerance is at least one commercial of the shortest length."""
    members = (goal.counted > 0) & (model.upper > 0)
    if not (goal.is_usual and members.any()):
        return goal
    each = (goal.counted / model.seconds * model.seconds[members].min())[members]
    time = (sketched * model.seconds)[members]
    if goal.kind == "total":
        one = float(each[time > 1e-6].min() if (time > 1e-6).any() else each.min())
    else:
        one = float(np.average(each, weights=time + 1e-9))
    if goal.pool is None:
        leeway, most = min(one, WIDEST_LEEWAY * goal.wanted), math.inf
    else:
        leeway, most = (one / size if (size := goal.pool @ sketched) > 1e-6 else 0), 1.0
    low, high = max(goal.wanted - leeway, 0), min(goal.wanted + leeway, most)
    return replace(goal, low=min(goal.low, low), high=max(goal.high, high))


def _quarter_as_share(goal: Goal, model: GoalModel, price: float) -> Goal:
    """Every unit has the same premium or discount, so a quarter's dollars are its share of the card's."""
    card = model.worth["dollars"]
    limits = {name: getattr(goal, name) / price for name in ("wanted", "low", "high")}
    step = float(np.mean(card / model.seconds)) * model.step_seconds
    return replace(goal, counted=card * (goal.counted > 0), pool=card, step=step, **limits)


def _aims(model: GoalModel, sketched: Vector) -> Iterator[Band]:
    """Falling short of a total costs more than the premium that it saves."""
    for goal in model.goals:
        used = (sketched > 1e-6) & (goal.counted > 0)
        if goal.kind == "total" and used.any():
            mean = float(model.premium @ sketched / (goal.counted @ sketched))
            below = max((AIM + 1) * mean, UNEVEN * float((model.premium[used] / goal.counted[used]).max()))
            yield Band(np.arange(len(used)), goal.counted, goal.wanted, goal.wanted, below, (AIM - 1) * mean)


def _earlier(request: Request, model: GoalModel) -> Vector:
    """The plan to keep to, as far as it still fits."""
    if not request.keep:
        return np.zeros(len(model.slots))
    kept = [request.keep.get((name_key(show), week, seconds), 0) for show, week, seconds in model.slots]
    return np.asarray(np.minimum(kept, model.upper))


def _kept(model: GoalModel, earlier: Vector) -> Iterator[Band]:
    """Dropping a commercial of the earlier plan costs more than the premium that it saves."""
    for slot in np.flatnonzero(earlier):
        limits = float(earlier[slot]), float(model.upper[slot])
        yield Band(np.array([slot]), np.ones(1), *limits, UNEVEN * model.premium[slot], 0, grain=1)


def _band(model: GoalModel, members: Vector, even: float, earlier: Vector, cell: int | None = None) -> Band:
    """The even share, rounded down and up to whole commercials of the longest length.

    What an earlier plan had there counts as even too.
    """
    seconds = model.seconds[members]
    longest, had = int(seconds.max()), float(earlier[members] @ seconds) if earlier.any() else even
    low = math.floor(min(even, had) / longest + 0.01)
    high = max(math.ceil(max(even, had) / longest - 0.01), 1)
    cost = UNEVEN * float(model.premium[members].sum() / seconds.sum())
    return Band(members, seconds, low * longest, high * longest, cost, cost, cell, longest)


def _free_groups(request: Request, model: GoalModel, time: Vector) -> Iterator[Vector]:
    """The slots of each show with no share, and of each week with no weight."""
    shows = np.array([show for show, _, _ in model.slots])
    yield from (np.flatnonzero(shows == show) for show, share in request.shows.shares.items() if not share)
    weeks = np.array([week.toordinal() for _, week, _ in model.slots])
    for quarter in request.quarters:
        free = [week.toordinal() for week, share in sorted(quarter.weeks.shares.items()) if not share]
        yield from (np.flatnonzero(weeks == week) for week in free)
        # With less than a commercial a week, runs of weeks keep them from gathering in the cheapest season.
        commercials = time[np.isin(weeks, free)].sum() / model.seconds.max()
        if 2 <= commercials < len(free):
            yield from (np.flatnonzero(np.isin(weeks, run)) for run in np.array_split(free, int(commercials)))


def _spread(request: Request, model: GoalModel, sketched: Vector, earlier: Vector) -> GoalModel:
    by_cell = np.split(np.arange(len(model.slots)), np.flatnonzero(np.diff(model.cell_of)) + 1)
    even, time = even_seconds(model, sketched), sketched * model.seconds
    cells = [_band(model, members, even[cell], earlier, cell) for cell, members in enumerate(by_cell)]
    groups = [
        _band(model, at, time[at].sum(), earlier) for at in _free_groups(request, model, time) if len(at)
    ]
    is_capped = [show in request.caps for show, _ in model.cells]
    caps = np.where(is_capped, math.inf, [USUAL_CAP * band.high for band in cells])
    return replace(
        model, bands=[*model.bands, *cells, *groups], free_seconds=np.minimum(model.free_seconds, caps)
    )


def _missed(model: GoalModel, sketched: Vector) -> float:
    """The penalties of a plan in fractions."""
    rows, floors = model.sides
    return float(model.penalties @ np.maximum(floors - rows @ sketched - 1e-4, 0))


def _priced(
    request: Request, market: Market, premiums: Mapping[ShowWeek, float]
) -> tuple[Request, GoalModel, Vector]:
    """Where the request leaves it open, a CPM that the card gives only by missing goals is a discount."""
    model = plain_model(request, market, premiums)
    sketched = sketch(request, model)
    if request.pricing is None and request.cpm and (missed := _missed(model, sketched)):
        free = replace(model, goals=[goal for goal in model.goals if goal.kind != "cpm"])
        if _missed(free, sketch(request, free)) < missed - 0.01:
            other, priced, again = _priced(replace(request, pricing="negotiated"), market, premiums)
            card, seen = priced.worth["dollars"] @ again, priced.worth["impressions"] @ again
            if 0 < seen * request.cpm.amount / 1000 < card:
                return other, priced, again
    return replace(request, pricing=request.pricing or "card"), model, sketched


def build_goal_model(
    request: Request, market: Market, premiums: Mapping[ShowWeek, float]
) -> tuple[Request, GoalModel]:
    """The request with its pricing settled, and its model."""
    request, model, sketched = _priced(request, market, premiums)
    return request, shaped(request, model, sketched)


def shaped(request: Request, model: GoalModel, sketched: Vector) -> GoalModel:
    """The plain model, held to a plan in fractions that meets its goals as well as any."""
    goals = [_widened(goal, model, sketched) for goal in model.goals]
    if cpm := request.negotiated_cpm:
        budgets = [total.amount for total in request.totals if total.basis == "dollars"]
        price = budgets[0] if budgets else float(model.worth["impressions"] @ sketched) * cpm / 1000 or 1
        goals = [
            _quarter_as_share(goal, model, price)
            if (goal.kind, goal.basis) == ("quarter", "dollars")
            else goal
            for goal in goals
        ]
    earlier = _earlier(request, model)
    model = replace(model, goals=goals, bands=[*_aims(model, sketched), *_kept(model, earlier)])
    return _spread(request, model, sketched, earlier) if request.spread else model
