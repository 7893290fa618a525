"""What each show is worth in each slot, by every objective that the folder has the figures for."""

from collections.abc import Mapping, Sequence

from traffic_opt.api import InputError, PlanningJob, PlanningTable, Site
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.settings import OBJECTIVES, Settings, read_settings
from traffic_opt_plugins.program_grid.model import Case, Scores
from traffic_opt_plugins.program_grid.scores.factors import Term, terms_in
from traffic_opt_plugins.program_grid.scores.history import read_history
from traffic_opt_plugins.program_grid.scores.money import MissingFigure, profit_scores, revenue_scores
from traffic_opt_plugins.program_grid.scores.ratings import given_coefficients, rating_scores


def _coefficients(
    folder: GridFolder, case: Case, settings: Settings
) -> tuple[dict[Term, float], PlanningTable]:
    if "history" not in folder.files:
        return given_coefficients(folder, case)
    file = folder.files["history"]
    if "coefficients" in folder.files:
        raise InputError(
            file, None, f"{folder.files['coefficients'].name} gives ratings too. Keep one of them."
        )
    airings = read_history(folder, case)
    from traffic_opt_plugins.program_grid.scores.regression import (
        fitted_coefficients,  # statsmodels takes a second to import
    )

    return fitted_coefficients(file, airings, terms_in(case), settings.estimator)


def score_case(
    case: Case, job: PlanningJob, site: Site
) -> tuple[Mapping[str, Scores], Sequence[PlanningTable]]:
    """The scores by objective, among them `case.objective`, and the tables that show where they come from."""
    folder = GridFolder(job.folder, site)
    settings = read_settings(folder)
    scores: dict[str, Scores] = {}
    tables = []
    needs = "a history or coefficients table"
    if folder.files.keys() & {"history", "coefficients"}:
        scores["ratings"], table = rating_scores(folder, case, *_coefficients(folder, case, settings))
        tables.append(table)
        try:
            scores["revenue"] = revenue_scores(folder, case, settings, scores["ratings"])
            scores["profit"] = profit_scores(case, scores["revenue"])
        except MissingFigure as missing:
            needs = str(missing)
    if folder.files.keys() & {"comparisons", "categories"}:
        from traffic_opt_plugins.program_grid.scores.judgment import judgment_scores

        scores["judgment"], judged = judgment_scores(folder, case)
        tables += judged
    if not scores:
        cause = (
            "has nothing to score shows by. Add a table: history, coefficients, comparisons or categories."
        )
        raise InputError(job.folder, None, cause)
    if case.objective not in OBJECTIVES:
        raise InputError(
            job.folder, "objective", f"{case.objective!r:.60} is not one of {', '.join(OBJECTIVES)}"
        )
    if case.objective not in scores:
        needs = "a comparisons or categories table" if case.objective == "judgment" else needs
        raise InputError(job.folder, None, f"the objective {case.objective} needs {needs}")
    return scores, tables
