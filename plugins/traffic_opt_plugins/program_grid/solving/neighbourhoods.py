"""Parts of a grid small enough to solve exactly, for weeks with too many lead-in pairs to solve whole."""

import random

from traffic_opt_plugins.program_grid.checking import empty_slots, in_order, slots_of
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement

STRETCHES, STRETCH, NEWCOMERS = 8, 2, 4


def neighbourhood(case: Case, grid: Grid, rng: random.Random) -> list[Placement]:
    """The grid, and every way to refill some stretches of it from their shows and a few off the air."""
    grid = in_order(grid)
    firsts = rng.sample(range(len(grid)), min(STRETCHES, len(grid)))
    lifted = [placed for first in firsts for placed in grid[first : first + STRETCH]]
    empty = empty_slots(case, grid)
    free = {slot for placed in lifted for slot in slots_of(case, placed)}
    free.update(rng.sample(empty, min(STRETCHES, len(empty))))
    waiting = sorted(set(case.show) - {placed.show for placed in grid})
    shows = {placed.show for placed in lifted}.union(rng.sample(waiting, min(NEWCOMERS, len(waiting))))
    moves = (Placement(show, start) for show in shows for start in free)
    return sorted({*grid, *(placed for placed in moves if free.issuperset(slots_of(case, placed)))})
