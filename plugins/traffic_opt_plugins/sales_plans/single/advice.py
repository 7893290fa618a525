"""What goes with a plan: options to cut back or expand it, and the inventory that its goals lack."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, Market
from traffic_opt_plugins.sales_plans.single.annealing import Annealing
from traffic_opt_plugins.sales_plans.single.formulation import Formulation
from traffic_opt_plugins.sales_plans.single.goal_model import GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.solving import MOVES_A_SLOT, RELAXATION_SECONDS

OPTION_MOVES = 200_000


@dataclass(frozen=True)
class Option:
    name: str
    x: Vector
    goals_missed: int


@dataclass(frozen=True)
class Shortage:
    show: str
    week: dt.date
    units: float
    breaks: int
    """Breaks with no commercial of the client's category."""


def resized(program: GoalModel, x: Vector, percent: float, seconds: float) -> Option:
    """The plan for totals so much larger or smaller. An expansion only adds, and a cutback only drops."""
    by = 1 + percent / 100
    goals = [
        goal
        if goal.pool is not None
        else replace(goal, wanted=goal.wanted * by, low=goal.low * by, high=goal.high * by)
        for goal in program.goals
    ]
    bands = [band.scaled(by) for band in program.bands]
    other = replace(program, goals=goals, bands=bands)
    other = replace(other, least=x) if percent > 0 else replace(other, most=x)
    model = Formulation(other, firm_totals=False)
    relaxed = model.solve_relaxation(RELAXATION_SECONDS)
    start = x if relaxed.values is None else relaxed.values[model.counts]
    promise = other.premium if relaxed.reduced_costs is None else relaxed.reduced_costs[model.counts]
    changed = Annealing(other, start, promise, min(OPTION_MOVES, MOVES_A_SLOT * len(x)), seconds).best()
    name = f"{'Expand' if percent > 0 else 'Cut back'} {abs(percent):g}%"
    return Option(name, changed, int(other.misses(changed).any(axis=1).sum()))


def shortages(program: GoalModel, market: Market) -> list[Shortage]:
    """The least inventory that would bring the goals within reach, were units divisible and no cap set."""
    unsold = np.array([market.stock[cell].free_seconds for cell in program.cells], dtype=float)
    program = replace(program, bands=(), free_seconds=unsold)
    model = Formulation(program, firm_totals=False, elastic=True)
    values = model.solve_relaxation(RELAXATION_SECONDS).values
    if values is None:
        return []
    step = program.step_seconds
    seconds, breaks = program.left(values[model.counts])
    units = np.ceil(np.maximum(-seconds, 0) / step - 1e-4) * step / UNIT_SECONDS
    breaks = np.ceil(np.maximum(-breaks, 0) - 1e-4)
    return [
        Shortage(show, week, abs(float(lacking)), int(closed))
        for (show, week), lacking, closed in zip(program.cells, units, breaks, strict=True)
        if lacking or closed
    ]
