"""Upper bounds on the score, from the same arrays as the search, so that they hold under any rules.

The program leaves out the order inside breaks. That can only raise its optimum, so the bound stays true.
"""

import time

from traffic_opt.api import Budget, LinearProgram, Lineup, Problem
from traffic_opt_plugins.break_assignment.bounds.assignment import add_counters, add_links, add_loads
from traffic_opt_plugins.break_assignment.bounds.conflicts import Conflicts
from traffic_opt_plugins.break_assignment.bounds.crowding import add_crowding
from traffic_opt_plugins.break_assignment.bounds.curves import straightened
from traffic_opt_plugins.break_assignment.bounds.model import PlacementModel
from traffic_opt_plugins.break_assignment.bounds.options import Options, all_options
from traffic_opt_plugins.break_assignment.bounds.quick_bound import STEPS, quick_bound
from traffic_opt_plugins.break_assignment.bounds.separation import add_separation, add_soft_pairs
from traffic_opt_plugins.break_assignment.encoding import encode

HURRIED = 3.0  # seconds; a run this short needs its time for the search


def build(conflicts: Conflicts, options: Options) -> LinearProgram:
    model = PlacementModel(conflicts.arrays, options)
    add_loads(model)
    add_links(model)
    add_counters(model)
    add_separation(model, conflicts)
    add_soft_pairs(model)
    add_crowding(model, conflicts)
    return model.linear


def upper_bound(problem: Problem, lineup: Lineup, seconds: float, budget: Budget) -> float:
    """A quick bound, tightened on OR-Tools for up to so many seconds."""
    deadline = time.monotonic() + seconds
    problem, height = straightened(problem)
    arrays = encode(problem)
    options = all_options(problem, arrays, lineup)
    bound = quick_bound(arrays, options, STEPS if budget.seconds > HURRIED else STEPS // 3)
    if seconds and len(options.items) and not budget.stop.is_set():
        from traffic_opt_plugins.break_assignment.bounds.proof import prove

        budget.on_progress("Proving a bound", 0.0)
        proved = prove(build(Conflicts(arrays), options), deadline, budget)
        if proved > bound and time.monotonic() >= deadline:
            budget.notes.append("The time for --prove ran out before it had tightened the bound.")
        bound = min(bound, proved)
    return bound + options.constant + height
