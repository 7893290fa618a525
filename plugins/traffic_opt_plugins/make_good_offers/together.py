"""All deals at once. GLOP shares out the time, exchanges make the units whole, and SCIP has the last word."""

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import LinearProgram
from traffic_opt_plugins.make_good_offers.exchanges import improve
from traffic_opt_plugins.make_good_offers.packing import Counts, Packing, Selection

MOST_ROUNDS = 30
NEW_CHOICES = 8
"""For each deal, in each round."""
LEAST_PROGRESS = 2e-4
MOST_FOR_SCIP = 500
"""Choices. With more it finds nothing better in the time."""
SCIP_LIMITS = "limits/totalnodes = 300\nlimits/gap = 0.0005\nseparating/maxroundsroot = 5"
SECONDS = 20
"""For one solve. The limits above end it long before, so that the offers do not depend on the clock."""


def _program(packing: Packing, choices: Counts, *, whole: bool) -> tuple[LinearProgram, Counts]:
    """Of these choices alone, with the numbers of the rows that they can fill."""
    program, matrix = LinearProgram(maximize=True), packing.matrix[:, choices].tocsr()
    program.add_variables(packing.gain[choices].tolist(), whole=whole)
    program.upper = packing.most[choices].tolist()
    rows = np.flatnonzero(matrix @ packing.most[choices] > packing.room)
    columns, amounts = matrix.indices.tolist(), matrix.data.tolist()
    for row in rows:
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        program.add_row(dict(zip(columns[entries], amounts[entries], strict=True)), high=packing.room[row])
    return program, rows


def _wanted(packing: Packing, profit: NDArray[np.float64]) -> Counts:
    """Each deal's choices that would add the most at the present prices."""
    best = [own[np.argsort(-profit[own], kind="stable")[:NEW_CHOICES]] for own in packing.choices_of]
    found: Counts = np.concatenate(best)
    return found[profit[found] > 1e-6]


def _relaxation(packing: Packing, start: Counts) -> tuple[Counts, NDArray[np.float64]]:
    """Fractional units of the choices that matter, which are brought in as the prices call for them."""
    choices, gained = np.flatnonzero(start), 0.0
    best = choices, start[choices].astype(float)
    # Like weeks tie. Unless deals break ties differently, they all ask for the same week in each round.
    jitter = np.random.default_rng(0).uniform(0.7, 1, len(start))
    for _ in range(MOST_ROUNDS):
        program, rows = _program(packing, choices, whole=False)
        solved = program.solve_relaxation(SECONDS)
        if solved.values is None or solved.duals is None or solved.objective is None:
            break
        best, prices = (choices, solved.values), np.zeros(len(packing.room))
        prices[rows] = solved.duals
        profit = packing.gain - prices @ packing.matrix
        useful = choices[(solved.values > 1e-6) | (profit[choices] > -0.02 * packing.gain[choices])]
        profit[choices] = 0
        more = _wanted(packing, profit / packing.liability * jitter)
        if not len(more) or solved.objective < gained * (1 + LEAST_PROGRESS):
            break
        choices, gained = np.union1d(useful, more), solved.objective
    return best


def _by_scip(packing: Packing, choices: Counts, start: Counts) -> Counts:
    program, _ = _program(packing, choices, whole=True)
    solved = program.solve(SECONDS, parameters=SCIP_LIMITS, hint=start[choices].tolist())
    units = np.zeros_like(start)
    if solved.values is not None:
        units[choices] = solved.values.round()
    # The solver's tolerance could give a deal a cent more than it is owed.
    return units if Selection(packing, units).left.min() > -1e-9 else start


def together(packing: Packing, baseline: Counts) -> Counts:
    """Never worse than the baseline."""
    if not baseline.any():
        return baseline
    choices, fractions = _relaxation(packing, baseline)
    rounded = np.zeros_like(baseline)
    rounded[choices] = np.floor(fractions + 1e-9)
    selection = Selection(packing, rounded)
    for choice in choices[np.argsort(rounded[choices] - fractions, kind="stable")]:
        if fractions[np.searchsorted(choices, choice)] > rounded[choice] + 1e-6:
            selection.add(choice, min(max(selection.room_for(choice), 0), 1))
    found = [baseline, improve(selection)]
    best = max(found, key=packing.gain.dot)
    choices = np.arange(len(best)) if len(best) <= MOST_FOR_SCIP else np.union1d(choices, best.nonzero()[0])
    if len(choices) <= MOST_FOR_SCIP:
        found.append(_by_scip(packing, choices, best))
    return max(found, key=lambda units: float(packing.gain @ units))
