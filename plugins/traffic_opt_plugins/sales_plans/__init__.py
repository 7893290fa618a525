"""Sales plans and the demand snapshot. See docs/sales/sales-plans.md."""

from typing import Any

from traffic_opt.api import PlanningJob, PlanningResult, Site, hookimpl


@hookimpl
def run_planning(job: PlanningJob, site: Site, settings: Any) -> PlanningResult | None:
    if job.kind == "plan":
        from traffic_opt_plugins.sales_plans import single, uncertain

        return uncertain.run(job, site) if uncertain.applies(job, site) else single.run(job, site)
    if job.kind == "plan-template":
        from traffic_opt_plugins.sales_plans import single, uncertain

        return uncertain.template() if job.options.get("uncertain") else single.template()
    if job.kind == "plan-form":
        from traffic_opt_plugins.sales_plans.single.describing import describe

        return describe(job, site)
    if job.kind == "plan-inventory":
        from traffic_opt_plugins.sales_plans.on_sale import on_sale

        return on_sale(job, site)
    if job.kind in ("snapshot", "snapshot-template"):
        from traffic_opt_plugins.sales_plans import snapshot

        return snapshot.run(job, site) if job.kind == "snapshot" else snapshot.template()
    return None
