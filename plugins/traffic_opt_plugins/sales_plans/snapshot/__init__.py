"""The demand snapshot: Bollapragada and others (2002), "Demand Prediction". See docs/sales/snapshot.md."""

from traffic_opt.api import PlanningJob, PlanningResult, Site
from traffic_opt_plugins.sales_plans.inputs import plan_folder, read_market, with_inputs
from traffic_opt_plugins.sales_plans.inputs.filled_report import with_filled
from traffic_opt_plugins.sales_plans.snapshot.clients import read_clients
from traffic_opt_plugins.sales_plans.snapshot.commitments import read_commitments
from traffic_opt_plugins.sales_plans.snapshot.demand import roll_up
from traffic_opt_plugins.sales_plans.snapshot.example import template
from traffic_opt_plugins.sales_plans.snapshot.history import read_history
from traffic_opt_plugins.sales_plans.snapshot.proposed_card import with_proposed_card
from traffic_opt_plugins.sales_plans.snapshot.rates import read_thresholds
from traffic_opt_plugins.sales_plans.snapshot.report import report
from traffic_opt_plugins.sales_plans.snapshot.season import Season

__all__ = ["run", "template"]


def run(job: PlanningJob, site: Site) -> PlanningResult:
    folder = plan_folder(job.folder, site)
    season = Season(read_market(folder, job))
    history, history_notices = read_history(folder, season)
    clients = read_clients(folder, season, history)
    kept = job.records.open_plans if job.records else ()
    commitments, deal_notices = read_commitments(folder, season, clients, job.booked, kept)
    thresholds = read_thresholds(folder, season)
    planner = None
    if job.options.get("plan_each"):
        from traffic_opt_plugins.sales_plans.single.premium import read_premiums
        from traffic_opt_plugins.sales_plans.snapshot.client_plans import ClientPlanner

        planner = ClientPlanner(season, read_premiums(folder, season.market), len(clients), job.progress)
    demand = roll_up(season, clients, history, commitments, planner)
    result = report(demand, thresholds, [*history_notices, *deal_notices, *demand.notices])
    result = with_filled(with_proposed_card(result, season, thresholds), season.market)
    return with_inputs(result, folder, season.market.unused)
