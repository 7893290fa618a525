"""One client's sales plan: the goal program of Bollapragada and others (2002)."""

from traffic_opt.api import PlanningJob, PlanningResult, Site


def run(job: PlanningJob, site: Site) -> PlanningResult:
    from traffic_opt_plugins.sales_plans.single.planning import plan

    return plan(job, site)


def template() -> PlanningResult:
    from traffic_opt_plugins.sales_plans.single.example import example

    return example()
