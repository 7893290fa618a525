"""Finds the best grid, and a bound on it."""

from traffic_opt_plugins.program_grid.solving.conflicts import Conflict, under
from traffic_opt_plugins.program_grid.solving.search import OutOfTime, Solution, best_grid

__all__ = ["Conflict", "OutOfTime", "Solution", "best_grid", "under"]
