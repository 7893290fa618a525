"""Reddy's equation (1), fitted by OLS and by GLS. The Breusch-Pagan test chooses between them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from statsmodels.regression.linear_model import OLS, WLS
from statsmodels.stats.diagnostic import het_breuschpagan

from traffic_opt.api import InputError, PlanningTable
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, mean
from traffic_opt_plugins.program_grid.model import listed
from traffic_opt_plugins.program_grid.scores.factors import ATTRACTIVENESS, FACTORS, Term, shares_of
from traffic_opt_plugins.program_grid.scores.history import Airing
from traffic_opt_plugins.program_grid.scores.ratings import INTERCEPT, SLOPE, TITLE

SIGNIFICANCE = 0.05
SPARE_AIRINGS = 5
"""With fewer airings than this beyond one for each coefficient, the errors mean nothing."""
HEADER = ("Term", "Level", "Airings", "OLS", "OLS error", "GLS", "GLS error", "p", "Remark")
Array = NDArray[np.float64]


@dataclass(frozen=True)
class Design:
    columns: Mapping[Term, Array]
    baselines: Sequence[Term]
    """Each factor's commonest level, which the others are measured from."""
    collinear: Sequence[Term]
    counts: Mapping[Term, int]


def _design(airings: Sequence[Airing], slot_minutes: int) -> Design:
    """A column that the earlier ones add up to is left out, since any coefficient would fit it."""
    shares = [shares_of(one.show, one.start, slot_minutes) for one in airings]
    counts = Counter(term for terms in shares for term in terms)
    wanted, baselines = {INTERCEPT: np.ones(len(airings))}, []
    marks = [one.show.facts.get(ATTRACTIVENESS) for one in airings]
    if known := [mark for mark in marks if mark is not None]:
        usual = mean(known)
        wanted[SLOPE] = np.array([usual if mark is None else mark for mark in marks])
    for factor in FACTORS:
        terms = sorted(term for term in counts if term.factor == factor)
        baselines.append(max(terms, key=counts.__getitem__))
        terms.remove(baselines[-1])
        wanted |= {term: np.array([one.get(term, 0.0) for one in shares]) for term in terms}
    columns, basis = {}, np.empty((len(airings), 0))
    for term, column in wanted.items():
        rest = column - basis @ (basis.T @ column)
        if np.linalg.norm(rest) > 1e-7 * np.linalg.norm(column):
            columns[term], basis = column, np.column_stack([basis, rest / np.linalg.norm(rest)])
    totals = {INTERCEPT: len(airings), SLOPE: len(known), **counts}
    return Design(columns, baselines, [term for term in wanted if term not in columns], totals)


def _fits(ratings: Array, matrix: Array) -> tuple[Any, Any, float]:
    """OLS, GLS and the test's p. GLS takes the logarithm of the variance to be linear in the same terms."""
    ordinary = OLS(ratings, matrix).fit()
    squares = ordinary.resid**2
    if squares.mean() < 1e-18 or matrix.shape[1] == 1:
        return ordinary, ordinary, 1.0
    # The floor keeps an airing that happens to fit exactly from taking all the weight.
    spread = OLS(np.log(np.maximum(squares, squares.mean() / 1000)), matrix).fit().fittedvalues
    general = WLS(ratings, matrix, weights=np.exp(-spread)).fit()
    return ordinary, general, float(het_breuschpagan(ordinary.resid, matrix)[1])


def _stand_in(term: Term, effects: Mapping[Term, float], counts: Mapping[Term, int]) -> tuple[float, str]:
    """For a level that never aired: the nearest time or length, or the average day or type."""
    seen = sorted(other for other in counts if other.factor == term.factor)
    if term.factor in ("time", "duration"):
        gaps = {other: abs(int(other.level) - int(term.level)) for other in seen}
        if term.factor == "time":
            gaps = {other: min(gap, DAY_MINUTES - gap) for other, gap in gaps.items()}
        nearest = min(gaps, key=gaps.__getitem__)
        return effects[nearest], f"no history: as {nearest.label}"
    average = np.average([effects[other] for other in seen], weights=[counts[other] for other in seen])
    return float(average), "no history: the average"


def _note(design: Design, ordinary: Any, general: Any, p: float, used: str, estimator: str) -> str:
    verdict = "differs between airings" if p < SIGNIFICANCE else "shows no sign of differing"
    why = "" if estimator == "auto" else ", as set"
    note = (
        f"In rating points for each half hour. {used.upper()} is used{why}: "
        f"the scatter {verdict} (Breusch-Pagan p {'< 0.001' if p < 0.001 else f'= {p:.3f}'}). "
        f"Adjusted R² is {ordinary.rsquared_adj:.3f} by OLS and {general.rsquared_adj:.3f} by GLS."
    )
    if design.collinear:
        note += (
            f" The history cannot tell {listed(list(map(str, design.collinear)))} from the terms above, "
            "which carry their effect. Trust no move that rests on them."
        )
    return note


def fitted_coefficients(
    file: Path, airings: Sequence[Airing], needed: Sequence[Term], estimator: str, slot_minutes: int
) -> tuple[dict[Term, float], PlanningTable]:
    """A coefficient for each of the `needed` levels, and the table that explains them."""
    if len({airing.rating for airing in airings}) < 2:
        raise InputError(file, None, "it has no two ratings that differ, so nothing can be learned from it")
    design = _design(airings, slot_minutes)
    if len(airings) < len(design.columns) + SPARE_AIRINGS:
        cause = f"{len(airings)} airings are too few for {len(design.columns)} coefficients. Add more weeks."
        raise InputError(file, None, cause)
    ratings = np.array([airing.rating for airing in airings])
    ordinary, general, p = _fits(ratings, np.column_stack(list(design.columns.values())))
    used = estimator if estimator != "auto" else "gls" if p < SIGNIFICANCE else "ols"
    chosen = general if used == "gls" else ordinary
    effects = dict.fromkeys([*design.baselines, *design.collinear], 0.0)
    effects |= zip(design.columns, map(float, chosen.params), strict=True)

    blank = (None,) * 5
    rows: dict[Term, tuple[Any, ...]] = dict.fromkeys(design.baselines, (*blank, "baseline"))
    rows |= dict.fromkeys(design.collinear, (*blank, "collinear: 0"))
    figures = np.column_stack([ordinary.params, ordinary.bse, general.params, general.bse, chosen.pvalues])
    for term, row in zip(design.columns, figures, strict=True):
        rows[term] = (*row.round(3).tolist(), "" if row[-1] < SIGNIFICANCE else "may be chance")
    for term in needed:
        if term not in effects:
            effects[term], remark = _stand_in(term, effects, design.counts)
            rows[term] = (*blank, remark)
    order = [INTERCEPT.factor, SLOPE.factor, *FACTORS]
    terms = sorted(rows, key=lambda term: (order.index(term.factor), term.level))
    body: list[tuple[Any, ...]] = [
        (term.factor, term.label, design.counts.get(term, 0), *rows[term]) for term in terms
    ]
    return effects, PlanningTable(
        TITLE, HEADER, body, note=_note(design, ordinary, general, p, used, estimator)
    )
