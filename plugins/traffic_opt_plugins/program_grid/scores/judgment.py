"""Scores from the director's judgment: weighted criteria, and an absolute rating of each one's categories."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from traffic_opt.api import InputError, PlanningTable
from traffic_opt.tables import Column, Row
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.model import Case, Scores, Show, listed
from traffic_opt_plugins.program_grid.scores import ahp
from traffic_opt_plugins.program_grid.scores.factors import (
    ATTRACTIVENESS,
    Term,
    by_placement,
    read_factor,
    read_terms,
    terms_in,
)

CRITERIA = "criteria"
CONSISTENT = 0.10
COMPARISON_COLUMNS = [
    Column("within", required=True, fill_down=True),
    *(Column(name, required=True) for name in ("this", "that", "times")),
]
CATEGORY_COLUMNS = [
    Column("criterion", required=True, fill_down=True),
    Column("category", ["level"], required=True),
    Column("rating", ["score"], required=True),
]


class Rated(NamedTuple):
    label: str
    rating: float
    row: Row


Scale = dict[tuple[Term, ...], Rated]
"""A criterion's categories, each of which is one or more levels. Or the criteria themselves."""


def _category(row: Row, column: str, within: str) -> tuple[tuple[Term, ...], str]:
    if within == CRITERIA:
        terms: tuple[Term, ...] = (Term(read_factor(row, column)),)
    elif within == ATTRACTIVENESS:
        terms = (Term(within, f"{cells.need_amount(row, column, 0, 10):g}"),)
    else:
        terms = read_terms(row, column, within)
    return terms, terms[0].label if within == "time" and len(terms) == 1 else row.text(column)


def _times(row: Row) -> float:
    fraction = re.fullmatch(r"([1-9]) ?/ ?([1-9])", row.text("times"))
    times = int(fraction[1]) / int(fraction[2]) if fraction else row.need(row.number, "times")
    if not 0.11 <= times <= 9:
        raise row.error("times", "must be from 1/9 to 9. If a spreadsheet made a date of 1/3, write 0.333.")
    return times


def _compared(within: str, rows: Sequence[Row]) -> tuple[Scale, tuple[str, int, float, str]]:
    """The scale, and its line in the table of consistency."""
    things: Scale = {}
    asked: dict[ahp.Pair, Row] = {}
    for row in rows:
        both = [_category(row, column, within) for column in ("this", "that")]
        for terms, label in both:
            things.setdefault(terms, Rated(label, 0, row))
        this, that = (list(things).index(terms) for terms, _ in both)
        if this == that:
            raise row.error("that", "is compared with itself")
        if earlier := asked.get((this, that)) or asked.get((that, this)):
            raise row.error(None, f"the row compares the same two as row {earlier.line}")
        asked[this, that] = row
    comparisons, named = {pair: _times(row) for pair, row in asked.items()}, list(things.values())
    if apart := ahp.unlinked(len(things), comparisons):
        alone = named[min(apart)]
        raise alone.row.error(
            None, f"no chain of comparisons joins {alone.label} to {named[0].label}. Add one."
        )
    weights, ratio, worst = ahp.priorities(len(things), comparisons)
    verdict = "consistent" if len(asked) >= len(things) else "too few comparisons to check"
    if ratio > CONSISTENT:
        verdict = f"inconsistent: look again at row {asked[worst].line}"
    scale = {terms: one._replace(rating=w) for (terms, one), w in zip(things.items(), weights, strict=True)}
    return scale, (within, len(asked), round(ratio, 3), verdict)


def _read_scales(folder: GridFolder) -> tuple[dict[str, Scale], PlanningTable]:
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in folder.optional("comparisons", COMPARISON_COLUMNS) or ():
        groups[read_factor(row, "within", CRITERIA)].append(row)
    compared = {within: _compared(within, rows) for within, rows in groups.items()}
    scales = {within: scale for within, (scale, _) in compared.items()}
    for row in folder.optional("categories", CATEGORY_COLUMNS) or ():
        within = read_factor(row, "criterion", CRITERIA)
        terms, label = _category(row, "category", within)
        if within in compared:
            raise row.error("criterion", "is in the comparisons too. Compare its categories or rate them.")
        if terms in scales.setdefault(within, {}):
            raise row.error("category", "is rated twice")
        scales[within][terms] = Rated(label, cells.need_amount(row, "rating"), row)
    header = ("Within", "Comparisons", "Consistency ratio", "Verdict")
    note = f"Above {CONSISTENT:.2f}, the comparisons contradict each other too much to be trusted."
    return scales, PlanningTable("Consistency", header, [line for _, line in compared.values()], note=note)


def _ideal(scale: Scale) -> dict[Term, float]:
    """As a share of the best category, so that a new show changes no other's score."""
    best = max(one.rating for one in scale.values())
    ratings: dict[Term, float] = {}
    for terms, one in scale.items():
        if not best:
            raise one.row.error(None, "every category of this criterion is rated 0")
        if twice := [term for term in terms if term in ratings]:
            raise one.row.error(None, f"{twice[0]} is in two categories")
        ratings |= dict.fromkeys(terms, one.rating / best)
    return ratings


def _weights(scales: Mapping[str, Scale], case: Case) -> dict[str, float]:
    if CRITERIA not in scales:
        rated = any(ATTRACTIVENESS in show.facts for show in case.shows)
        criteria = dict.fromkeys([*scales, *[ATTRACTIVENESS] * rated])
        return {criterion: 1 / len(criteria) for criterion in criteria}
    shares = {term.factor: share for term, share in _ideal(scales[CRITERIA]).items()}
    for criterion in scales.keys() - shares.keys() - {CRITERIA}:
        raise next(iter(scales[criterion].values())).row.error(None, f"{criterion} is not among the criteria")
    return {criterion: share / sum(shares.values()) for criterion, share in shares.items()}


def _weights_table(weights: Mapping[str, float], scales: Mapping[str, Scale]) -> PlanningTable:
    rows: list[tuple[str, float, str, float | None]] = []
    for criterion, weight in weights.items():
        categories = scales.get(criterion, {}).values()
        best = max((one.rating for one in categories), default=1)
        rated: list[tuple[str, float | None]] = [
            (one.label, round(one.rating / best, 3)) for one in categories
        ]
        rows += [(criterion, round(weight, 3), *one) for one in rated or [("a tenth of the show's", None)]]
    note = "For each half hour, a show scores the sum of weight x rating over the criteria."
    return PlanningTable("Judgments", ("Criterion", "Weight", "Category", "Rating"), rows, note=note)


def judgment_scores(folder: GridFolder, case: Case) -> tuple[Scores, list[PlanningTable]]:
    file = folder.files.get("categories") or folder.files["comparisons"]
    scales, consistency = _read_scales(folder)
    if not scales:
        raise InputError(file, None, "there are no rows below the header")
    weights = _weights(scales, case)
    ratings = {
        term: share for name in weights if name in scales for term, share in _ideal(scales[name]).items()
    }
    needed = [term for term in terms_in(case) if weights.get(term.factor)]
    if unrated := [str(term) for term in needed if term not in ratings]:
        raise InputError(file, None, f"these are neither rated nor compared: {listed(unrated)}")
    curve = sorted(
        (float(term.level), share) for term, share in ratings.items() if term.factor == ATTRACTIVENESS
    )
    marks, shares = zip(*curve or [(0.0, 0.0), (10.0, 1.0)], strict=True)

    def appeal(show: Show) -> float:
        if not weights.get(ATTRACTIVENESS):
            return 0.0
        if ATTRACTIVENESS not in show.facts:
            raise InputError(
                folder.files.get("shows", folder.path),
                None,
                f"{show.name} needs an attractiveness, to be judged",
            )
        return weights[ATTRACTIVENESS] * float(np.interp(show.facts[ATTRACTIVENESS], marks, shares))

    values = by_placement(case, appeal, {term: weights[term.factor] * ratings[term] for term in needed})
    tables = [_weights_table(weights, scales), *([consistency] if consistency.rows else [])]
    return Scores(values, unit="points"), tables
