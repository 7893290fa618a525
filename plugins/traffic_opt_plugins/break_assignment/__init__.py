"""Chooses each spot's break, by compiled simulated annealing, and bounds the best possible score."""

from pydantic import Field

from traffic_opt.api import Budget, Frozen, Lineup, Problem, hookimpl


class Settings(Frozen):
    threads: int = Field(2, ge=1, le=64)
    """This many searches run side by side and share what they find."""


@hookimpl
def assign_breaks(problem: Problem, budget: Budget, settings: Settings) -> Lineup:
    from traffic_opt_plugins.break_assignment.engine import make_ready
    from traffic_opt_plugins.break_assignment.search import search

    return search(problem, budget, settings.threads).lineup if make_ready(budget) else problem.log.lineup


@hookimpl
def bound_score(problem: Problem, seconds: float, budget: Budget) -> float:
    from traffic_opt_plugins.break_assignment.bounds import upper_bound

    return upper_bound(problem, seconds, budget)
