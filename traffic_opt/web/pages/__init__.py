"""The pages that staff read. A new one is a module with a `router`, and a line in `layout.NAVIGATION`."""

from fastapi import APIRouter

from traffic_opt.web.pages import (
    audit,
    avails,
    deals,
    decisions,
    downloads,
    edits,
    grids,
    lift,
    make_goods,
    morning,
    orders,
    plan_requests,
    plan_versions,
    planning_jobs,
    plans,
    pre_emptions,
    proposal,
    queue,
    sign_in,
)
from traffic_opt.web.pages.errors import error_page
from traffic_opt.web.pages.layout import compile_templates

__all__ = ["error_page", "router"]

router = APIRouter()
for _page in (
    sign_in,
    queue,
    proposal,
    decisions,
    downloads,
    edits,
    deals,
    lift,
    make_goods,
    morning,
    pre_emptions,
    orders,
    plan_requests,
    plans,
    plan_versions,
    avails,
    grids,
    planning_jobs,
    audit,
):
    router.routes.extend(_page.router.routes)

compile_templates()  # now, so that the first visitor does not wait for it
