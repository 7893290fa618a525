import math
import subprocess
import sys

import pytest
from ortools.math_opt.python import mathopt

from traffic_opt.api import LinearProgram


def with_math_opt(solver):
    return lambda model, **more: model.solve_with_math_opt(solver, mathopt.SolveParameters(), **more)


WHOLE = [
    LinearProgram.solve,
    with_math_opt(mathopt.SolverType.GSCIP),
    with_math_opt(mathopt.SolverType.HIGHS),
]
RELAXED = [LinearProgram.solve_relaxation, with_math_opt(mathopt.SolverType.GLOP)]


def break_of_75_seconds(whole=True):
    """Three :30s at $900 and two :15s at $500 are on offer."""
    model = LinearProgram(maximize=True)
    thirties = model.add_variable(900, high=3, whole=whole)
    fifteens = model.add_variable(500, high=2, whole=whole)
    model.add_row({thirties: 30, fifteens: 15}, high=75)
    return model


@pytest.mark.parametrize("solve", WHOLE)
def test_whole_spots_fill_a_break(solve):
    solution = solve(break_of_75_seconds())
    assert solution.values == pytest.approx([2, 1])
    assert (solution.objective, solution.bound) == pytest.approx((2300, 2300))
    assert solution.optimal and not solution.infeasible


@pytest.mark.parametrize("solve", RELAXED)
def test_a_relaxation_prices_a_second(solve):
    # Both :15s and 1.5 of the :30s air. A second is worth 900 / 30, so a third :15 would add 500 - 450.
    solution = solve(break_of_75_seconds(whole=False))
    assert solution.objective == pytest.approx(2350)
    assert solution.duals == pytest.approx([30])
    assert solution.reduced_costs == pytest.approx([0, 50])


def test_a_relaxation_leaves_the_program_whole():
    model = break_of_75_seconds()
    assert model.solve_relaxation().objective == pytest.approx(2350)
    assert model.solve(hint=[1, 1], parameters="limits/gap = 0").objective == pytest.approx(2300)


@pytest.mark.parametrize("solve", WHOLE + RELAXED)
@pytest.mark.parametrize(("maximize", "bound"), [(True, -math.inf), (False, math.inf)])
def test_no_solution_is_proved(solve, maximize, bound):
    model = LinearProgram(maximize=maximize)
    model.add_row({model.add_variable(1, high=1): 1}, low=2)
    solution = solve(model)
    assert (solution.infeasible, solution.values, solution.bound) == (True, None, bound)


def test_variables_can_be_changed_between_solves():
    model = break_of_75_seconds(whole=False)
    model.fix(1, 0)
    assert model.solve().objective == pytest.approx(2250)
    model.make_whole([0])
    assert model.solve().objective == pytest.approx(1800)


def test_entries_are_in_order_and_without_zeros():
    model = LinearProgram()
    assert model.add_variables([1, 1, 1]) == range(3)
    assert [model.add_row(terms) for terms in ({2: 5, 1: 0, 0: 4}, {}, {1: 6})] == [0, 1, 2]
    assert [part.tolist() for part in model.entries()] == [[0, 0, 2], [0, 2, 1], [4, 5, 6]]


def test_building_imports_no_solver():
    script = (
        "import sys; from traffic_opt.api import LinearProgram; LinearProgram().add_variable(); "
        "print(sorted({'numpy', 'scipy', 'ortools'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
