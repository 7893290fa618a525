"""What goes with a plan: options to cut back or expand it, and the inventory that its goals lack."""

import datetime as dt
import math
import time
from dataclasses import dataclass, replace

import numpy as np

from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS
from traffic_opt_plugins.sales_plans.single.descent import descend
from traffic_opt_plugins.sales_plans.single.formulation import Formulation
from traffic_opt_plugins.sales_plans.single.goal_model import GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.solver_settings import minimize
from traffic_opt_plugins.sales_plans.single.solving import RELAXATION_SECONDS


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
    other = replace(program, goals=goals, least=x) if percent > 0 else replace(program, goals=goals, most=x)
    model = Formulation(other, firm_totals=False)
    values = minimize(model, RELAXATION_SECONDS).values
    changed = descend(other, x if values is None else values[model.counts], time.monotonic() + seconds)
    name = f"{'Expand' if percent > 0 else 'Cut back'} {abs(percent):g}%"
    return Option(name, changed, int(other.misses(changed).any(axis=1).sum()))


def shortages(program: GoalModel) -> list[Shortage]:
    """The least inventory that would bring the goals within reach, were units divisible."""
    model = Formulation(program, firm_totals=False, elastic=True)
    values = minimize(model, RELAXATION_SECONDS).values
    if values is None:
        return []
    step = math.gcd(*program.seconds.tolist())
    seconds, breaks = program.left(values[model.counts])
    units = np.ceil(np.maximum(-seconds, 0) / step - 1e-4) * step / UNIT_SECONDS
    breaks = np.ceil(np.maximum(-breaks, 0) - 1e-4)
    return [
        Shortage(show, week, abs(float(lacking)), int(closed))
        for (show, week), lacking, closed in zip(program.cells, units, breaks, strict=True)
        if lacking or closed
    ]
