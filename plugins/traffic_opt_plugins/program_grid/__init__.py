"""Lays out the program grid: which show goes where, for ratings or for profit. See docs/sales/grid.md."""

from typing import Any

from traffic_opt.api import PlanningJob, PlanningResult, Site, hookimpl


@hookimpl
def run_planning(job: PlanningJob, site: Site, settings: Any) -> PlanningResult | None:
    if job.kind == "grid":
        from traffic_opt_plugins.program_grid.answer import run

        return run(job, site)
    if job.kind == "grid-template":
        from traffic_opt_plugins.program_grid.inputs import template

        return template()
    return None
