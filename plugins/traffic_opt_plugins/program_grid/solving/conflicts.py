"""Narrows restrictions that cannot all be kept down to a set from which none can be spared."""

from collections.abc import Sequence
from dataclasses import replace

from traffic_opt_plugins.program_grid.model import Case, Restriction
from traffic_opt_plugins.program_grid.solving.formulation import Formulation, candidates
from traffic_opt_plugins.program_grid.solving.zero_one import maximize


class Conflict(Exception):
    def __init__(self, restrictions: Sequence[Restriction], minimal: bool) -> None:
        super().__init__(restrictions, minimal)
        self.restrictions = restrictions
        self.minimal = minimal
        """False if time ran out before each was shown to be needed."""


def under(case: Case, restrictions: Sequence[Restriction]) -> Case:
    """A show whose strip is lifted keeps its airings."""
    shows = tuple(replace(show, airings=case.most_airings(show.name)) for show in case.shows)
    return replace(case, shows=shows, restrictions=tuple(restrictions))


def find_conflict(case: Case, deadline: float) -> Conflict:
    """Drops runs of restrictions, ever shorter, for as long as the rest still conflict."""
    needed, minimal = list(case.restrictions), True
    run = len(needed)
    while run > 1:
        run, first = (run + 1) // 2, 0
        while first < len(needed):
            rest = needed[:first] + needed[first + run :]
            conflicting = _conflicting(under(case, rest), deadline)
            if conflicting:
                needed = rest
            else:
                first += run
                minimal &= run > 1 or conflicting is not None
    return Conflict(needed, minimal)


def _conflicting(case: Case, deadline: float) -> bool | None:
    """None if time ran out. A show that nothing puts on the air can stay off it, so it needs no columns."""
    forcing = ("airs", "fixed", "together", "order", "strips")
    shows = {show for rule in case.restrictions if rule.kind in forcing for show in rule.shows}
    if any(rule.kind == "steady" for rule in case.restrictions):
        shows.update(placed.show for placed in case.today)
    gains = {placed: 0.0 for placed in candidates(case) if placed.show in shows}
    choice = maximize(Formulation(case, gains).model, deadline)
    return choice.infeasible if choice.proved else None
