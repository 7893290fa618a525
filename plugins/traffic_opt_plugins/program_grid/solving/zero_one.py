"""A 0-1 program, solved by its relaxation and then ever larger cores of the columns that this favours.

A column whose reduced cost exceeds the gap is in no better answer, so a small core often proves the optimum.
"""

import math
import random
import time
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from traffic_opt.api import LinearProgram, LinearSolution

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


class ZeroOneModel(LinearProgram):
    """Maximized. The rows must keep every column at or below 1."""

    def __init__(self) -> None:
        super().__init__(maximize=True)
        self.tangled: set[int] = set()
        """Columns of use only in concert, as a block's are. A core seldom has a whole set of them."""

    def column(self, gain: float = 0.0, whole: bool = True) -> int:
        """`whole` is False for a column that is 0 or 1 anyway once the others are."""
        # With no upper bounds, every reduced cost of the relaxation is a loss.
        return self.add_variable(gain, whole=whole)

    def row(
        self, plus: Iterable[int], minus: Iterable[int] = (), least: float = -math.inf, most: float = math.inf
    ) -> None:
        terms = dict.fromkeys(plus, 1.0)
        for column in minus:
            terms[column] = terms.get(column, 0.0) - 1
        self.add_row(terms, least, most)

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
        value = sum(model.objective[column] for column in chosen)
        if value > self.value:
            self.chosen, self.value = chosen, value


def maximize(
    model: ZeroOneModel, deadline: float, seed: int = 0, known: Collection[int] | None = None
) -> BestChoice:
    choice = BestChoice()
    if not model.objective:
        feasible = all(row.low <= 0 <= row.high for row in model.rows)
        return BestChoice((), 0.0, 0.0) if feasible else BestChoice(bound=-math.inf)
    if known is not None:
        choice.offer(model, known)
    relaxed = model.solve_relaxation(deadline - time.monotonic())
    choice.bound = relaxed.bound
    if relaxed.values is not None:
        levels = relaxed.values.tolist()
        if all(min(level, abs(1 - level)) < 1e-7 for level in levels):
            choice.offer(model, {column for column, level in enumerate(levels) if level > 0.5})
        _search_cores(model, relaxed, choice, deadline, seed)
    return choice


def _search_cores(
    model: ZeroOneModel, relaxed: LinearSolution, choice: BestChoice, deadline: float, seed: int
) -> None:
    assert relaxed.values is not None and relaxed.duals is not None and relaxed.reduced_costs is not None
    loss = [max(0.0, round(-cost, 7)) for cost in relaxed.reduced_costs.tolist()]
    support = {column for column, level in enumerate(relaxed.values.tolist()) if level > 1e-7}
    ranked = list(range(len(loss)))
    random.Random(seed).shuffle(ranked)  # ties are many, and must not all go to the first few shows
    ranked.sort(key=loss.__getitem__)
    size = FIRST_CORE
    if model.tangled and len(ranked) > 3 * size and not choice.proved:
        settled = _settle_tangled(model, relaxed.duals.tolist(), (deadline - time.monotonic()) / 3)
        if (chosen := _complete(model, settled, ranked, deadline)) is not None:
            choice.offer(model, chosen)
    while not choice.proved and (left := deadline - time.monotonic()) > 0:
        gap = relaxed.bound - choice.value
        useful = [column for column in ranked if loss[column] <= gap]
        last = len(useful) <= 1.5 * size
        core = sorted({*(useful if last else useful[:size]), *support, *(choice.chosen or ())})
        found = _solve(model, core, left if last else left / 2, hint=choice.chosen)
        if (chosen := _chosen(core, found)) is not None:
            choice.offer(model, chosen)
        within = choice.value if found.optimal else found.bound
        beyond = -math.inf if last else relaxed.bound - loss[useful[size]]
        choice.bound = min(choice.bound, max(within, beyond, choice.value))
        if last:
            return
        size *= 2


def _settle_tangled(model: ZeroOneModel, prices: Sequence[float], seconds: float) -> set[int]:
    """Chooses among the tangled columns alone, paying the relaxation's prices for shared rows."""
    alone = LinearProgram(True, list(model.objective), model.lower, model.upper, model.whole)
    for row, price in zip(model.rows, prices, strict=True):
        terms = {column: factor for column, factor in row.terms.items() if column in model.tangled}
        if len(terms) == len(row.terms):
            alone.rows.append(row)
        elif terms:
            alone.add_row(terms, high=row.high)
            for column, factor in terms.items():
                alone.objective[column] -= price * factor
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
        if not found.infeasible or size >= len(others):
            return _chosen(core, found)
        size *= 2


def _chosen(columns: Sequence[int], found: LinearSolution) -> set[int] | None:
    if found.values is None:
        return None
    return {column for column, level in zip(columns, found.values.tolist(), strict=True) if level > 0.5}


def _solve(
    model: LinearProgram, columns: Sequence[int], seconds: float, hint: Collection[int] | None = None
) -> LinearSolution:
    """With every column but these at 0."""
    core = LinearProgram(maximize=True)
    place = {
        column: core.add_variable(model.objective[column], high=1, whole=model.whole[column])
        for column in columns
    }
    for terms, low, high in model.rows:
        core.add_row({place[column]: terms[column] for column in terms if column in place}, low, high)
    start = None if hint is None else [float(column in hint) for column in columns]
    return core.solve(seconds, parameters=SCIP_SETTINGS, hint=start)
