"""A grid job from end to end: read, score, solve, check, and answer the what-ifs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from traffic_opt.api import PlanningJob, PlanningResult, PlanningTable, Site
from traffic_opt_plugins.program_grid import board, inputs, picture, report, xmltv
from traffic_opt_plugins.program_grid.checking import empty_slots, faults, score
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Scores, listed
from traffic_opt_plugins.program_grid.problems import Problems
from traffic_opt_plugins.program_grid.scores import score_case
from traffic_opt_plugins.program_grid.season.planning import plan
from traffic_opt_plugins.program_grid.season.report import SeasonReport
from traffic_opt_plugins.program_grid.season.tables import Season, read_season
from traffic_opt_plugins.program_grid.season.weeks import Progress
from traffic_opt_plugins.program_grid.solver import Solver
from traffic_opt_plugins.program_grid.solving import Solution
from traffic_opt_plugins.program_grid.what_if import LEAST_SECONDS, WhatIf


def run(job: PlanningJob, site: Site) -> PlanningResult:
    whole, folder, solver = inputs.read_case(job, site), GridFolder(job.folder, site), Solver(job)
    job.progress(0.05, "Scoring the shows")
    with Problems() as problems:
        with problems.noting():
            season = read_season(folder, whole)
        scoring = score_case(whole, job, site)
    asked, objectives = whole, scoring.objectives
    if season:  # the grid is that of its first week
        opening = Progress(whole, season)
        asked = opening.open_case()
        objectives = {name: opening.scores(scores) for name, scores in objectives.items()}
    scores = objectives[whole.objective]

    job.progress(0.35, "Laying out the week")
    case, best = solver.solve(asked, scores, solver.time_limit, "restrictions")
    figures = _figures(case, scores, best)
    headline, *details = report.summary(case, scores, best, figures["base"])
    lines, times_aired = [headline], None
    if scoring.learned and case.objective != "judgment":
        from traffic_opt_plugins.program_grid.scores.learning import evidence

        figures |= evidence.figures(scoring.learned, scores, best.grid, solver.seed)
        lines += evidence.verdict(scoring.learned, scores, best.grid, figures)
        times_aired = scoring.learned.times_aired
    lines += [*details, *_own_grid_lines(scores, figures)]
    tables = list(_grid_tables(case, scores, best.grid, figures, times_aired))
    files = {
        "grid.svg": picture.before_and_after(case, case.today, best.grid),
        "grid.xml": xmltv.write(case, best.grid),
        board.FILE: board.board(case, scores, scoring, best.grid),
    }

    if season:
        job.progress(0.7, "Planning the season")
        planned = _season(solver, whole, season, scoring.objectives[case.objective], best.grid)
        figures["season"], files["grid.xml"] = planned.figures(), planned.listing()
        lines.append(planned.line())
        tables += planned.tables()
    what_if = WhatIf(case, objectives, best, solver.time_limit, solver.seed)
    for key, answer, table in _what_ifs(what_if, job.options):
        figures[key] = answer
        tables.append(table)
    figures["notes"] = list(dict.fromkeys([*_notes(asked, case, folder, season), *scoring.notes]))
    return PlanningResult(
        f"Program grid for {case.objective}",
        [*lines, *figures["notes"]],
        figures,
        [table for table in (*tables, *scoring.tables) if table.rows],
        files,
        inputs=[file.name for file in folder.files.values()],
    )


def _notes(asked: Case, solved: Case, folder: GridFolder, season: Season | None) -> Iterator[str]:
    for rule in asked.restrictions:
        if rule.is_inferred and rule not in solved.restrictions:
            yield f"Your restrictions and fixed shows overrule {rule.name}."
    unused = [folder.files[name].name for name in ("season", "specials") if name in folder.files]
    if unused and not season:
        yield f"Without the setting `weeks` there is no season, so these were not read: {listed(unused)}."
    yield from solved.notes
    yield from folder.notes


def _season(solver: Solver, case: Case, season: Season, scores: Scores, opening: Grid) -> SeasonReport:
    def solve(week: Case, its_scores: Scores, number: int) -> Grid:
        seconds = max(solver.time_limit / season.weeks, LEAST_SECONDS)
        week = replace(week, edited=None)
        return solver.solve(week, its_scores, seconds, f"the week of {season.date(number)}")[1].grid

    weeks = list(plan(case, season, scores, opening, solve, may_cancel=True))
    todays = list(plan(case, season, scores, case.today, solve, may_cancel=False)) if case.today else []
    return SeasonReport(case, season, scores, weeks, todays)


def _figures(case: Case, scores: Scores, best: Solution) -> dict[str, Any]:
    base = score(case, scores, case.today)
    gap = (
        None
        if best.bound is None
        else 100 * (best.bound - best.score) / (max(abs(best.bound), abs(best.score)) or 1)
    )
    figures = {
        "objective": case.objective,
        "unit": scores.unit,
        "base": base,
        "best": best.score,
        "gain": best.score - base,
        "bound": best.bound,
        "gap_pct": gap,
        "optimal": best.optimal,
        "solve_seconds": round(best.seconds, 3),
        "base_grid": report.airings(case, case.today),
        "best_grid": report.airings(case, best.grid),
        "base_breaks": faults(case, case.today) if case.today else [],
        "empty_slots": [str(slot) for slot in empty_slots(case, best.grid)],
    }
    if case.edited is not None:
        figures["edited"] = score(case, scores, case.edited)
        figures["edited_grid"] = report.airings(case, case.edited)
        figures["edited_breaks"] = faults(case, case.edited)
    return figures


def _own_grid_lines(scores: Scores, figures: Mapping[str, Any]) -> Iterator[str]:
    if figures["base_breaks"]:
        yield "Today's grid breaks restrictions, so it may score more than any grid that keeps them."
    if "edited" in figures:
        others = [("base", "today's")] * bool(figures["base_grid"]) + [("best", "the best")]
        versus = " and ".join(
            report.against(figures["edited"], figures[key], name, scores) for key, name in others
        )
        yield f"Your edited grid scores {report.amount(figures['edited'], scores)}: {versus}."
        broken = figures["edited_breaks"]
        yield f"Faults in it, listed below: {len(broken)}." if broken else "It keeps every restriction."


def _grid_tables(
    case: Case,
    scores: Scores,
    best: Grid,
    figures: Mapping[str, Any],
    aired: Callable[[Placement], int] | None,
) -> Iterator[PlanningTable]:
    yield report.week_table("The best week", case, scores, best)
    if case.today:
        yield report.moves_table(case, best, aired)
    if case.edited is not None:
        yield report.week_table("Your edited week", case, scores, case.edited)
    for key, name in (("edited_breaks", "your edited grid"), ("base_breaks", "today's grid")):
        yield PlanningTable(f"What {name} breaks", ["Fault"], [[fault] for fault in figures.get(key, ())])


def _what_ifs(what_if: WhatIf, options: Mapping[str, Any]) -> Iterator[tuple[str, Any, PlanningTable]]:
    if options.get("compare"):
        lines = what_if.compare()
        yield "comparison", lines, report.comparison_table(lines, what_if.objectives)
    if options.get("price_restrictions"):
        lines = what_if.prices()
        yield "restriction_prices", lines, report.prices_table(lines, what_if.scores)
    if options.get("noise"):
        lines = what_if.noise()
        yield "noise", lines, report.noise_table(lines, what_if.scores)
