"""From a folder of tables to a checked plan."""

from traffic_opt.api import Holding, PlanningJob, PlanningResult, Site, TrafficOptError
from traffic_opt_plugins.sales_plans.inputs import Market, plan_folder, read_market
from traffic_opt_plugins.sales_plans.single.advice import resized, shortages
from traffic_opt_plugins.sales_plans.single.answer import Alternative, Answer
from traffic_opt_plugins.sales_plans.single.checking import violations
from traffic_opt_plugins.sales_plans.single.goal_model import GoalModel, Vector, build_goal_model
from traffic_opt_plugins.sales_plans.single.outcomes import goal_results
from traffic_opt_plugins.sales_plans.single.premium import read_premiums
from traffic_opt_plugins.sales_plans.single.reading import read_request
from traffic_opt_plugins.sales_plans.single.request import Request, worth
from traffic_opt_plugins.sales_plans.single.solving import solve

USUAL_SECONDS = 10.0


def load(job: PlanningJob, site: Site) -> tuple[Request, Market, GoalModel]:
    folder = plan_folder(job.folder, site)
    market = read_market(folder, job.booked)
    request = read_request(folder, market)
    return request, market, build_goal_model(request, market, read_premiums(folder, market))


def checked_holdings(request: Request, market: Market, program: GoalModel, x: Vector) -> list[Holding]:
    holdings = []
    for (show, week, seconds), units in zip(program.slots, map(int, x), strict=True):
        if units:
            dollars = round(units * worth(market.stock[show, week], seconds, "dollars", request.demo), 2)
            holdings.append(Holding(request.client, request.category, show, week, seconds, units, dollars))
    if faults := violations(holdings, request, market):
        raise TrafficOptError(f"The plan failed its check, and is withheld. {faults[0]}.")
    return holdings


def plan(job: PlanningJob, site: Site) -> PlanningResult:
    request, market, program = load(job, site)
    limit = job.options.get("time_limit")
    seconds = USUAL_SECONDS if limit is None else float(limit)
    solution = solve(program, 0.9 * seconds, request.gap_pct, int(job.options.get("seed") or 0))
    holdings = checked_holdings(request, market, program, solution.x)
    goals = goal_results(program, solution.x)
    sizes = (-request.option_pct, request.option_pct) if request.option_pct and holdings else ()
    options = [
        Alternative(option.name, checked_holdings(request, market, program, option.x), option.goals_missed)
        for option in (resized(program, solution.x, percent, 0.05 * seconds) for percent in sizes)
    ]
    short = [] if all(goal.met for goal in goals) else shortages(program)
    premium = float(program.premium @ solution.x)
    return Answer(request, market, solution, premium, holdings, goals, short, options).result()
