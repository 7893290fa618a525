"""The job `plan-inventory`: what a plan's tables put on sale, before any booking. Make-goods draw on it."""

from traffic_opt.api import PlanningJob, PlanningResult, Site
from traffic_opt_plugins.sales_plans.inputs import plan_folder, read_market


def on_sale(job: PlanningJob, site: Site) -> PlanningResult:
    stock = [
        {
            "show": one.show,
            "week": str(one.week),
            "units": one.capacity,
            "breaks": one.breaks,
            "price": one.price,
            "audience": dict(one.audience),
            "conflicts": dict(one.conflicts),
            "weekdays": sorted(one.air_time.days or ()),
            "hours": one.air_time.hours,
        }
        for one in read_market(plan_folder(job.folder, site), job).stock.values()
    ]
    return PlanningResult("Inventory", figures={"stock": stock})
