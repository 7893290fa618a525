"""Puts the items of each break in their best order (Stage 3 of Seshadri et al., 2015, section 4.3).

An order is legal first; then it keeps frozen spots in position; then it earns most; then it disturbs least.
"""

from pydantic import Field

from traffic_opt.api import Budget, Frozen, Lineup, Problem, hookimpl
from traffic_opt_plugins.position_ordering.scoring import Scoring
from traffic_opt_plugins.position_ordering.search import Search
from traffic_opt_plugins.position_ordering.terms import terms_by_break


class Settings(Frozen):
    max_partial_orders: int = Field(4096, ge=1)
    """The search compares this many partial orders of one break at a time. A higher number proves the best
    order of longer breaks, but is slower."""


@hookimpl
def order_positions(problem: Problem, lineup: Lineup, budget: Budget, settings: Settings) -> Lineup:
    terms = terms_by_break(problem, lineup)
    searches = {
        brk.id: Search(Scoring(problem, brk, lineup[brk.id], terms[brk.id]), lineup[brk.id])
        for brk in problem.log.breaks
        if len(lineup[brk.id]) > 1
    }
    # Every break has a turn before any has a longer one, so a hard break cannot starve the others.
    waiting = sorted((one for one in searches.values() if not one.done), key=lambda one: len(one.order))
    while waiting and budget.remaining():
        for search in waiting:
            if budget.remaining():
                search.take_turn(settings.max_partial_orders, budget)
        waiting = [search for search in waiting if not search.done]
    if unproved := sum(not search.proved for search in searches.values()):
        breaks = "1 break" if unproved == 1 else f"{unproved} breaks"
        budget.notes.append(f"The order inside {breaks} is the best found, and was not proved the best.")
    return {place: searches[place].ids if place in searches else tuple(lineup[place]) for place in lineup}
