"""A grid job from end to end: read, score, solve, check, and answer the what-ifs."""

from collections.abc import Iterator, Mapping
from typing import Any

from traffic_opt.api import InputError, PlanningJob, PlanningResult, PlanningTable, Site
from traffic_opt_plugins.program_grid import inputs, picture, report, xmltv
from traffic_opt_plugins.program_grid.checking import empty_slots, faults, in_order, score
from traffic_opt_plugins.program_grid.model import DAYS, Case, Grid, Scores, clock
from traffic_opt_plugins.program_grid.scores import score_case
from traffic_opt_plugins.program_grid.solving import Conflict, OutOfTime, Solution, best_grid
from traffic_opt_plugins.program_grid.what_if import WhatIf

TIME_LIMIT = 30.0


def run(job: PlanningJob, site: Site) -> PlanningResult:
    case = inputs.read_case(job, site)
    objectives, workings = score_case(case, job, site)
    scores = objectives[case.objective]
    time_limit, seed = float(job.options.get("time_limit") or TIME_LIMIT), int(job.options.get("seed") or 0)
    best = _solve(job, case, scores, time_limit, seed)
    figures = _figures(case, scores, best)
    lines = [*report.summary(case, scores, best, figures["base"]), *_own_grid_lines(scores, figures)]
    tables = list(_grid_tables(case, scores, best.grid, figures))
    for key, answer, table in _what_ifs(WhatIf(case, objectives, best, time_limit, seed), job.options):
        figures[key] = answer
        tables.append(table)
    files = {
        "grid.svg": picture.before_and_after(case, case.today, best.grid),
        "grid.xml": xmltv.write(case, best.grid),
    }
    shown = [table for table in (*tables, *workings) if table.rows]
    return PlanningResult(f"Program grid for {case.objective}", lines, figures, shown, files)


def _solve(job: PlanningJob, case: Case, scores: Scores, time_limit: float, seed: int) -> Solution:
    try:
        return best_grid(case, scores, time_limit, seed, known=[case.edited or ()])
    except Conflict as conflict:
        names = list(dict.fromkeys(rule.name for rule in conflict.restrictions))
        if len(names) == 1:
            cause = "no grid can keep this one"
        elif conflict.minimal:
            cause = "no grid can keep all of these, and lifting any one ends their conflict"
        else:
            cause = "no grid can keep all of these. A longer time limit may narrow them down"
        raise InputError(
            job.folder, "restrictions", cause + "".join(f"\n  - {name}" for name in names)
        ) from None
    except OutOfTime:
        raise InputError(
            job.folder, None, f"no grid was found in {time_limit:g} s. Raise the time limit"
        ) from None


def _listed(case: Case, grid: Grid) -> list[dict[str, Any]]:
    return [
        {
            "show": show,
            "day": DAYS[start.day],
            "start": clock(start.minute),
            "minutes": case.show[show].minutes,
        }
        for show, start in in_order(grid)
    ]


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
        "base_grid": _listed(case, case.today),
        "best_grid": _listed(case, best.grid),
        "base_breaks": faults(case, case.today) if case.today else [],
        "empty_slots": [str(slot) for slot in empty_slots(case, best.grid)],
    }
    if case.edited is not None:
        figures["edited"] = score(case, scores, case.edited)
        figures["edited_grid"] = _listed(case, case.edited)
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
    case: Case, scores: Scores, best: Grid, figures: Mapping[str, Any]
) -> Iterator[PlanningTable]:
    yield report.week_table("The best week", case, scores, best)
    if case.today:
        yield report.moves_table(case, best)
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
