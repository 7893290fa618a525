"""Plans for several clients at once, each with a service level. See docs/sales/uncertain-audiences.md."""

from traffic_opt.api import PlanningJob, PlanningResult, Site
from traffic_opt_plugins.sales_plans.inputs import plan_folder, with_inputs

DEFAULT_SECONDS = 7.0


def applies(job: PlanningJob, site: Site) -> bool:
    return plan_folder(job.folder, site).has("clients")


def run(job: PlanningJob, site: Site) -> PlanningResult:
    from traffic_opt_plugins.sales_plans.uncertain.planning import make_plan
    from traffic_opt_plugins.sales_plans.uncertain.reading import read_case
    from traffic_opt_plugins.sales_plans.uncertain.report import report

    folder = plan_folder(job.folder, site)
    case = read_case(job, folder)
    job.progress(0.2, "Placing each client in breaks")
    limit = job.options.get("time_limit")
    seconds = DEFAULT_SECONDS if limit is None else float(limit)
    return with_inputs(report(case, make_plan(case, seconds, int(job.options.get("seed") or 0))), folder)


def template() -> PlanningResult:
    from traffic_opt.tables import xlsx_bytes
    from traffic_opt_plugins.sales_plans.uncertain.example import example_tables

    return PlanningResult(
        "Template for a plan under uncertain audiences",
        ["The sheets clients, goals and breaks hold an invented example. Put your own rows in its place."],
        files={"uncertain-plan.xlsx": xlsx_bytes(example_tables())},
    )
