"""Upper bounds on the score, from the same arrays as the search, so that they hold under any rules.

The program leaves out the order inside breaks. That can only raise its optimum, so the bound stays true.
"""

import time

from traffic_opt.api import Budget, LinearProgram, Problem
from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.bounds.assignment import add_counters, add_links, add_loads
from traffic_opt_plugins.break_assignment.bounds.conflicts import Conflicts
from traffic_opt_plugins.break_assignment.bounds.crowding import add_crowding
from traffic_opt_plugins.break_assignment.bounds.model import PlacementModel
from traffic_opt_plugins.break_assignment.bounds.options import Options
from traffic_opt_plugins.break_assignment.bounds.quick_bound import quick_bound
from traffic_opt_plugins.break_assignment.bounds.separation import add_separation, add_soft_pairs
from traffic_opt_plugins.break_assignment.encoding import encode

FEWEST_STEPS, MOST_STEPS = 40, 120
TIME_SHARE = 0.03  # of the time limit, for the quick bound
OPTIONS_PER_SECOND = 12e6  # roughly, in the quick bound's steps


def build(conflicts: Conflicts, options: Options) -> LinearProgram:
    model = PlacementModel(conflicts.arrays, options)
    add_loads(model)
    add_links(model)
    add_counters(model)
    add_separation(model, conflicts)
    add_soft_pairs(model)
    add_crowding(model, conflicts)
    return model.linear


def _affordable_steps(arrays: Arrays, budget: Budget) -> float:
    return TIME_SHARE * budget.seconds * OPTIONS_PER_SECOND / max(len(arrays.choices), 1)


def _steps(arrays: Arrays, budget: Budget) -> int:
    """Fewer where they would take much of the time limit, and on a log so small that it needs no more."""
    return int(max(min(_affordable_steps(arrays, budget), len(arrays.movable), MOST_STEPS), FEWEST_STEPS))


def expected_seconds(arrays: Arrays, budget: Budget) -> float:
    """For the steps of the quick bound, which the search must leave time for."""
    return _steps(arrays, budget) * len(arrays.choices) / OPTIONS_PER_SECOND


def upper_bound(problem: Problem, seconds: float, budget: Budget) -> float:
    """A quick bound, tightened on OR-Tools for up to so many seconds."""
    deadline = time.monotonic() + seconds
    arrays = encode(problem)
    steps = MOST_STEPS if seconds else _steps(arrays, budget)
    thorough = seconds or _affordable_steps(arrays, budget) >= FEWEST_STEPS
    conflicts = Conflicts(arrays) if thorough else None
    bound, options = quick_bound(arrays, conflicts, steps)
    if seconds and conflicts and len(options.items) and not budget.stop.is_set():
        from traffic_opt_plugins.break_assignment.bounds.proof import prove

        budget.on_progress("Proving a bound", 0.0)
        proved = prove(build(conflicts, options), deadline, budget) + options.constant
        if proved > bound and time.monotonic() >= deadline:
            budget.notes.append("The time for --prove ran out before it had tightened the bound.")
        bound = min(bound, proved)
    return bound
