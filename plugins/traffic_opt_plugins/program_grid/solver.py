"""The search as a job uses it: inferred rules give way, and a failure is put in the director's words."""

from dataclasses import dataclass, replace

from traffic_opt.api import InputError, PlanningJob
from traffic_opt_plugins.program_grid.model import Case, Scores
from traffic_opt_plugins.program_grid.solving import Conflict, OutOfTime, Solution, best_grid

TIME_LIMIT = 30.0


@dataclass(frozen=True)
class Solver:
    job: PlanningJob

    @property
    def time_limit(self) -> float:
        return float(self.job.options.get("time_limit") or TIME_LIMIT)

    @property
    def seed(self) -> int:
        return int(self.job.options.get("seed") or 0)

    def solve(self, case: Case, scores: Scores, seconds: float, place: str) -> tuple[Case, Solution]:
        """The case comes back without the inferred rules that stood in the way of the written ones."""
        while True:
            try:
                return case, best_grid(case, scores, seconds, self.seed, known=[case.edited or ()])
            except Conflict as conflict:
                if not (yielding := [rule for rule in conflict.restrictions if rule.is_inferred]):
                    raise InputError(self.job.folder, place, _cause(conflict)) from None
                case = replace(case, restrictions=tuple(r for r in case.restrictions if r != yielding[-1]))
            except OutOfTime:
                cause = f"no grid was found in {seconds:g} s. Raise the time limit"
                raise InputError(self.job.folder, None, cause) from None


def _cause(conflict: Conflict) -> str:
    names = list(dict.fromkeys(rule.name for rule in conflict.restrictions))
    if len(names) == 1:
        cause = "no grid can keep this one"
    elif conflict.minimal:
        cause = "no grid can keep all of these, and lifting any one ends their conflict"
    else:
        cause = "no grid can keep all of these. A longer time limit may narrow them down"
    return cause + "".join(f"\n  - {name}" for name in names)
