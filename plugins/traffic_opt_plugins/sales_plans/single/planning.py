"""From a folder of tables to a checked plan."""

from dataclasses import replace

from traffic_opt.api import PlanningJob, PlanningResult, Site
from traffic_opt.tables import TableFolder
from traffic_opt_plugins.sales_plans.inputs import Market, plan_folder, read_market, with_inputs
from traffic_opt_plugins.sales_plans.inputs.filled_report import with_filled
from traffic_opt_plugins.sales_plans.inputs.filling import Filler
from traffic_opt_plugins.sales_plans.single.advice import resized, shortages
from traffic_opt_plugins.sales_plans.single.answer import result_of
from traffic_opt_plugins.sales_plans.single.goal_model import GoalModel
from traffic_opt_plugins.sales_plans.single.outcomes import Alternative, Outcome, goal_results
from traffic_opt_plugins.sales_plans.single.pins import with_barred_shares_moved
from traffic_opt_plugins.sales_plans.single.premium import read_premiums
from traffic_opt_plugins.sales_plans.single.reading import (
    as_offered,
    cells_asked_for,
    flight_in,
    read_request,
    refuse_unknown_audiences,
)
from traffic_opt_plugins.sales_plans.single.request import Request
from traffic_opt_plugins.sales_plans.single.schedule import checked_schedule
from traffic_opt_plugins.sales_plans.single.shaping import build_goal_model
from traffic_opt_plugins.sales_plans.single.solving import solve

USUAL_SECONDS = 10.0


def load(job: PlanningJob, folder: TableFolder) -> tuple[Request, Market, GoalModel]:
    market = read_market(folder, job, lambda: flight_in(folder))
    filler = job.records and Filler(job, job.records, folder.site, market)
    market = filler.with_times() if filler else market
    request = with_barred_shares_moved(read_request(folder, market))
    premiums = read_premiums(folder, market)  # by whole weeks, or a part of one would look sold out
    market = as_offered(market, request)
    if filler:
        market = filler.with_audiences(market, request.demo, cells_asked_for(market, request))
    refuse_unknown_audiences(folder, market, request, job)
    request, program = build_goal_model(request, market, premiums)
    request = replace(request, revision=request.revision or job.options.get("version"))
    return request, market, program


def plan(job: PlanningJob, site: Site) -> PlanningResult:
    job.progress(0.02, "Reading the tables")
    folder = plan_folder(job.folder, site)
    request, market, program = load(job, folder)
    limit, seed = job.options.get("time_limit"), int(job.options.get("seed") or 0)
    seconds = USUAL_SECONDS if limit is None else float(limit)
    solution = solve(
        program,
        0.9 * seconds,
        request.gap_pct,
        seed,
        lambda done, doing: job.progress(0.05 + 0.85 * done, doing),
    )
    schedule, goals = (
        checked_schedule(request, market, program, solution.x),
        goal_results(program, solution.x),
    )
    job.progress(0.9, "Making the options")
    sizes = (-request.option_pct, request.option_pct) if request.option_pct and schedule.holdings else ()
    options = [
        Alternative(option.name, checked_schedule(request, market, program, option.x), option.goals_missed)
        for option in (resized(program, solution.x, percent, 0.05 * seconds) for percent in sizes)
    ]
    short = [] if all(goal.met for goal in goals) else shortages(program, market)
    outcome = Outcome(program, solution, schedule, goals, short, options)
    return with_inputs(with_filled(result_of(outcome), market), folder, market.unused)
