"""A linear program, some of whose variables may be whole numbers. Building one imports no solver."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from traffic_opt.base.linear_program_data import LinearModel, LinearSolution

if TYPE_CHECKING:
    from ortools.math_opt.python import mathopt

__all__ = ["LinearProgram", "LinearSolution"]


class LinearProgram(LinearModel):
    """Variables and rows, with the ways to solve them. It minimizes, unless `maximize` is set."""

    def solve(
        self, seconds: float = math.inf, *, parameters: str = "", hint: Sequence[float] | None = None
    ) -> LinearSolution:
        """Solves with SCIP. `parameters` are lines of its settings, and `hint` has a value by variable."""
        from traffic_opt.base.linear_program_solvers import solve_with_scip

        return solve_with_scip(self, seconds, parameters, hint)

    def solve_relaxation(self, seconds: float = math.inf, *, parameters: str = "") -> LinearSolution:
        """Solves with GLOP, as if no variable had to be whole. `parameters` are its settings as text."""
        from traffic_opt.base.linear_program_solvers import solve_with_glop

        return solve_with_glop(self, seconds, parameters)

    def solve_with_math_opt(
        self,
        solver: "mathopt.SolverType",
        parameters: "mathopt.SolveParameters",
        hint: Sequence[float] | None = None,
    ) -> LinearSolution:
        """Solves through OR-Tools' MathOpt, which offers HiGHS and settings that suit every solver."""
        from traffic_opt.base.linear_program_math_opt import solve

        return solve(self, solver, parameters, hint)
