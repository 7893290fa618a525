"""A 0-1 program, solved by its relaxation and then ever larger cores of the columns that this favours.

A column whose reduced cost exceeds the gap is in no better answer, so a small core often proves the optimum.
"""

import math
import random
import time
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ortools.linear_solver import linear_solver_pb2 as proto
from ortools.linear_solver import pywraplp

TOLERANCE = 1e-4
FIRST_CORE = 1500
SCIP_SETTINGS = """
limits/gap = 0
presolving/maxrestarts = 0
propagating/probing/maxprerounds = 0
separating/maxroundsroot = 3
separating/maxrounds = 0
misc/usesymmetry = 0
misc/catchctrlc = FALSE
"""


class Row(NamedTuple):
    terms: dict[int, float]
    least: float
    most: float


@dataclass
class ZeroOneModel:
    """Maximised. The rows must keep every column at or below 1."""

    gains: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    """False for a column that is 0 or 1 anyway once the others are."""
    rows: list[Row] = field(default_factory=list)
    tangled: set[int] = field(default_factory=set)
    """Columns of use only in concert, as a block's are. A core seldom has a whole set of them."""

    def column(self, gain: float = 0.0, whole: bool = True) -> int:
        self.gains.append(gain)
        self.whole.append(whole)
        return len(self.gains) - 1

    def row(
        self, plus: Iterable[int], minus: Iterable[int] = (), least: float = -math.inf, most: float = math.inf
    ) -> None:
        terms = dict.fromkeys(plus, 1.0)
        for column in minus:
            terms[column] = terms.get(column, 0.0) - 1
        self.rows.append(Row(terms, least, most))

    def equal(self, left: Iterable[int], right: Iterable[int]) -> None:
        self.row(left, right, 0, 0)


@dataclass
class BestChoice:
    chosen: Collection[int] | None = None
    """The columns at 1."""
    value: float = -math.inf
    bound: float = math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == -math.inf

    @property
    def proved(self) -> bool:
        return self.infeasible or self.bound - self.value <= TOLERANCE

    def offer(self, model: ZeroOneModel, chosen: Collection[int]) -> None:
        value = sum(model.gains[column] for column in chosen)
        if value > self.value:
            self.chosen, self.value = chosen, value


def maximize(
    model: ZeroOneModel, deadline: float, seed: int = 0, known: Collection[int] | None = None
) -> BestChoice:
    choice = BestChoice()
    if not model.gains:
        feasible = all(row.least <= 0 <= row.most for row in model.rows)
        return BestChoice((), 0.0, 0.0) if feasible else BestChoice(bound=-math.inf)
    if known is not None:
        choice.offer(model, known)
    relaxed = _solve(model, range(len(model.gains)), deadline - time.monotonic(), relax=True)
    if relaxed.status == proto.MPSOLVER_INFEASIBLE:
        choice.bound = -math.inf
    elif relaxed.status == proto.MPSOLVER_OPTIMAL:
        choice.bound = relaxed.objective_value
        if all(min(level, abs(1 - level)) < 1e-7 for level in relaxed.variable_value):
            choice.offer(model, {at for at, level in enumerate(relaxed.variable_value) if level > 0.5})
        _search_cores(model, relaxed, choice, deadline, seed)
    return choice


def _search_cores(model: ZeroOneModel, relaxed: Any, choice: BestChoice, deadline: float, seed: int) -> None:
    loss = [max(0.0, round(-cost, 7)) for cost in relaxed.reduced_cost]
    support = {column for column, level in enumerate(relaxed.variable_value) if level > 1e-7}
    ranked = list(range(len(loss)))
    random.Random(seed).shuffle(ranked)  # ties are many, and must not all go to the first few shows
    ranked.sort(key=loss.__getitem__)
    size = FIRST_CORE
    if model.tangled and len(ranked) > 3 * size and not choice.proved:
        settled = _settle_tangled(model, relaxed.dual_value, (deadline - time.monotonic()) / 3)
        if (chosen := _complete(model, settled, ranked, deadline)) is not None:
            choice.offer(model, chosen)
    while not choice.proved and (left := deadline - time.monotonic()) > 0:
        gap = relaxed.objective_value - choice.value
        useful = [column for column in ranked if loss[column] <= gap]
        last = len(useful) <= 1.5 * size
        core = sorted({*(useful if last else useful[:size]), *support, *(choice.chosen or ())})
        found = _solve(model, core, left if last else left / 2, hint=choice.chosen)
        within = math.inf
        if (chosen := _chosen(core, found)) is not None:
            choice.offer(model, chosen)
            within = choice.value if found.status == proto.MPSOLVER_OPTIMAL else found.best_objective_bound
        elif found.status == proto.MPSOLVER_INFEASIBLE:
            within = -math.inf
        beyond = -math.inf if last else relaxed.objective_value - loss[useful[size]]
        choice.bound = min(choice.bound, max(within, beyond, choice.value))
        if last:
            return
        size *= 2


def _settle_tangled(model: ZeroOneModel, prices: Sequence[float], seconds: float) -> set[int]:
    """Chooses among the tangled columns alone, paying the relaxation's prices for shared rows."""
    alone = ZeroOneModel(list(model.gains), model.whole)
    for row, price in zip(model.rows, prices, strict=True):
        terms = {column: factor for column, factor in row.terms.items() if column in model.tangled}
        if len(terms) == len(row.terms):
            alone.rows.append(row)
        elif terms:
            alone.rows.append(Row(terms, -math.inf, row.most))
            for column, factor in terms.items():
                alone.gains[column] -= price * factor
    columns = sorted(model.tangled)
    return _chosen(columns, _solve(alone, columns, seconds)) or set()


def _complete(
    model: ZeroOneModel, settled: set[int], ranked: Sequence[int], deadline: float
) -> set[int] | None:
    """An answer around the settled columns, from as few of the others as will fit."""
    others, size = [column for column in ranked if column not in model.tangled], 2 * FIRST_CORE
    while True:
        core = sorted({*settled, *others[:size]})
        found = _solve(model, core, (deadline - time.monotonic()) / 2)
        if found.status != proto.MPSOLVER_INFEASIBLE or size >= len(others):
            return _chosen(core, found)
        size *= 2


def _chosen(columns: Sequence[int], found: Any) -> set[int] | None:
    if found.status not in (proto.MPSOLVER_OPTIMAL, proto.MPSOLVER_FEASIBLE):
        return None
    return {column for column, level in zip(columns, found.variable_value, strict=True) if level > 0.5}


def _solve(
    model: ZeroOneModel,
    columns: Sequence[int],
    seconds: float,
    relax: bool = False,
    hint: Collection[int] | None = None,
) -> Any:
    """With every column but these at 0."""
    request = proto.MPModelRequest(solver_time_limit_seconds=min(max(seconds, 0.01), 1e6))
    request.solver_type = request.GLOP_LINEAR_PROGRAMMING if relax else request.SCIP_MIXED_INTEGER_PROGRAMMING
    if not relax:
        request.solver_specific_parameters = SCIP_SETTINGS
    model = request.model
    model.maximize = True
    most = math.inf if relax else 1  # with no upper bounds, every reduced cost is a loss
    for column in columns:
        whole = model.whole[column] and not relax
        model.variable.add(
            lower_bound=0, upper_bound=most, objective_coefficient=model.gains[column], is_integer=whole
        )
    place = {column: at for at, column in enumerate(columns)}
    for row in model.rows:
        terms = {place[column]: factor for column, factor in row.terms.items() if column in place}
        model.constraint.add(
            lower_bound=row.least, upper_bound=row.most, var_index=terms, coefficient=terms.values()
        )
    if hint is not None:
        model.solution_hint.var_index.extend(range(len(columns)))
        model.solution_hint.var_value.extend(float(column in hint) for column in columns)
    response = proto.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    return response
