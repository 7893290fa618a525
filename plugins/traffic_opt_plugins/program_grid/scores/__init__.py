"""What each show is worth in each slot, by every objective that the folder has the figures for."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from traffic_opt.api import InputError, PlanningJob, PlanningTable, Site, name_key
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.settings import OBJECTIVES, Settings, read_settings
from traffic_opt_plugins.program_grid.model import Case, Scores
from traffic_opt_plugins.program_grid.scores.competitors import Competition, read_competition
from traffic_opt_plugins.program_grid.scores.factors import terms_in
from traffic_opt_plugins.program_grid.scores.history import Airing, read_history
from traffic_opt_plugins.program_grid.scores.money import MissingFigure, profit_scores, revenue_scores
from traffic_opt_plugins.program_grid.scores.ratings import (
    against_competitors,
    given_coefficients,
    rating_scores,
    read_lead_ins,
)
from traffic_opt_plugins.program_grid.scores.site_history import site_history

if TYPE_CHECKING:
    from traffic_opt_plugins.program_grid.scores.learning.learned import Learned


@dataclass
class Scoring:
    competition: Competition
    objectives: dict[str, Scores] = field(default_factory=dict)
    tables: list[PlanningTable] = field(default_factory=list)
    """They show where the scores come from."""
    notes: list[str] = field(default_factory=list)
    learned: "Learned | None" = None


class _History(NamedTuple):
    file: Path
    """What an error names."""
    airings: list[Airing]


def _by_equation(
    folder: GridFolder, case: Case, settings: Settings, scoring: Scoring, history: _History | None
) -> Scores:
    """Reddy's equation (1), with coefficients that are given or fitted."""
    if history:
        from traffic_opt_plugins.program_grid.scores.regression import fitted_coefficients  # slow to import

        step = case.week.slot_minutes
        effects, table = fitted_coefficients(*history, terms_in(case), settings.estimator, step)
        scoring.notes.append(
            "This regression knows a show only by its type, length and attractiveness, and gives no range. "
            "Delete the setting `estimator` to learn each show's own strength."
        )
    else:
        effects, table = given_coefficients(folder, case)
    scores, table = rating_scores(case, effects, table, hourly=history is None)
    scoring.tables.append(table)
    if not scoring.competition.channels:
        return scores
    if settings.competition is None:
        cause = (
            "needs the setting `competition`: the percent that a show loses to a competitor of its own type"
        )
        raise InputError(folder.files["competitors"], None, cause)
    return against_competitors(case, scores, scoring.competition, settings.competition)


def _typed_history(folder: GridFolder, case: Case, notes: list[str]) -> _History | None:
    file = folder.files.get("history")
    if file and "coefficients" in folder.files:
        cause = f"{folder.files['coefficients'].name} gives ratings too. Keep one of them."
        raise InputError(file, None, cause)
    return _History(file, read_history(folder, case, notes)) if file else None


def _ratings(
    folder: GridFolder, case: Case, settings: Settings, scoring: Scoring, history: _History | None
) -> Scores:
    lead_ins = read_lead_ins(folder, case)
    if history is None or settings.estimator != "shows":
        return replace(_by_equation(folder, case, settings, scoring, history), lead_ins=lead_ins)
    from traffic_opt_plugins.program_grid.scores.learning import evidence, learned

    scoring.learned = learned.Learned(
        history.file, case, history.airings, scoring.competition, settings, lead_ins
    )
    scoring.tables += evidence.workings(scoring.learned)
    scoring.notes += evidence.unknown_shows(scoring.learned)
    return scoring.learned.scores


def _idle(
    folder: GridFolder, case: Case, settings: Settings, scoring: Scoring, is_the_sites: bool
) -> Iterator[str]:
    """What was given, but lacks something else to take effect."""
    needs: dict[str, tuple[str, object]] = {
        "competition": ("a competitors table", "competitors" in folder.files),
        "estimator": ("a history table", "history" in folder.files or is_the_sites),
        "demo": ("a history from the site's ratings", is_the_sites),
        "caution": ("ratings that are learned for each show", scoring.learned),
        "most_moves": ("today's grid", case.today),
    }
    money = ("ratings, `universe`, `cpm` and `ad minutes per hour` together", "revenue" in scoring.objectives)
    needs |= dict.fromkeys(["universe"] * (not is_the_sites) + ["cpm", "ad_minutes_per_hour"], money)
    for name, (what, is_there) in needs.items():
        if not is_there and getattr(settings, name) != getattr(Settings(), name):
            yield f"The setting `{name.replace('_', ' ')}` has no effect without {what}."
    if "lead-ins" in folder.files and "ratings" not in scoring.objectives:
        yield f"{folder.files['lead-ins'].name} has no effect without a history or coefficients table."


def score_case(case: Case, job: PlanningJob, site: Site) -> Scoring:
    """`case.objective` is among the objectives."""
    folder = GridFolder(job.folder, site)
    settings = read_settings(folder)
    scoring = Scoring(read_competition(folder, case, settings))
    scores = scoring.objectives
    needs = "a history or coefficients table"
    history, universe, unit = _typed_history(folder, case, scoring.notes), settings.universe, "rating points"
    records = None if folder.has_ratings or case.objective == "judgment" else job.records
    if is_the_sites := bool(records and records.ratings()):
        assert records is not None
        found = site_history(records, site, case, settings)
        history, universe, unit = _History(site.file, found.airings), found.universe, found.unit
        scoring.notes += found.notes
    if history or folder.has_ratings:
        scores["ratings"] = replace(_ratings(folder, case, settings, scoring, history), unit=unit)
        try:
            scores["revenue"] = revenue_scores(
                folder, case, replace(settings, universe=universe), scores["ratings"]
            )
            scores["profit"] = profit_scores(case, scores["revenue"])
        except MissingFigure as missing:
            needs = str(missing)
    if folder.has_judgments:
        from traffic_opt_plugins.program_grid.scores.judgment import judgment_scores

        scores["judgment"], judged = judgment_scores(folder, case)
        scoring.tables += judged
    if not scores:
        cause = (
            "has nothing to score shows by. Add a table: history, coefficients, comparisons or categories. "
            "A site that has ratings needs none."
        )
        raise InputError(job.folder, None, cause)
    if case.objective not in OBJECTIVES:
        raise InputError(
            job.folder, "objective", f"{case.objective!r:.60} is not one of {', '.join(OBJECTIVES)}"
        )
    if case.objective not in scores:
        needs = "a comparisons or categories table" if case.objective == "judgment" else needs
        raise InputError(job.folder, None, f"the objective {case.objective} needs {needs}")
    if "competitors" in folder.files:
        if case.objective == "judgment":
            scoring.notes.append("Judgment takes no account of the competitors.")
        elif scoring.competition.kinds.isdisjoint(name_key(show.kind) for show in case.shows):
            scoring.notes.append("No competitor has the type of any of the shows, so none counts as alike.")
    scoring.notes += [*_idle(folder, case, settings, scoring, is_the_sites), *folder.notes]
    return scoring
