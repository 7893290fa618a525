"""Runs the linear and the integer solver side by side, for the lowest bound."""

import math
import time

from traffic_opt.api import Budget, LinearProgram
from traffic_opt_plugins.break_assignment.bounds.child import Child
from traffic_opt_plugins.break_assignment.bounds.solvers import UNFINISHED

POLL_SECONDS = 0.05


def prove(model: LinearProgram, deadline: float, budget: Budget) -> float:
    """Infinite if neither solver reaches any bound."""
    seconds = deadline - time.monotonic()
    linear, integer = children = [Child(solver, model, seconds) for solver in ("linear", "integer")]
    try:
        while (left := deadline - time.monotonic()) > 0 and not budget.stop.wait(POLL_SECONDS):
            budget.on_progress("Proving a bound", 1 - left / seconds)
            if integer.exit_code == 0 or None not in (linear.exit_code, integer.exit_code):
                break  # with the optimum in hand, the linear solver has nothing to add
        failed = any(child.exit_code not in (None, 0, UNFINISHED) for child in children)
    finally:
        bounds = [float(bound) for child in children for bound in child.end().get("bound", ())]
    if failed and not budget.stop.is_set():
        budget.notes.append("A solver failed, so the bound is looser than it could be.")
    return min(bounds, default=math.inf)
