"""Asking for a sales plan: choosing the rate card, and filling in or changing the request."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated
from zoneinfo import ZoneInfo

from fastapi import HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.planning import stored_jobs, stored_results
from traffic_opt.planning.grid_choices import channel_names
from traffic_opt.planning.job_order import SUFFIXES, JobOrder
from traffic_opt.planning.outputs import PROPOSAL, RATE_CARD
from traffic_opt.planning.planner import Planner
from traffic_opt.tables import csv_bytes
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.pages.downloads import XLSX, attachment
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import LARGEST_ID, Id, render
from traffic_opt.web.pages.planning_jobs import to_job
from traffic_opt.web.pages.request_tables import (
    PIN_COLUMNS,
    Entries,
    changes_in,
    entered,
    in_the_forms_words,
    request_files,
)
from traffic_opt.web.planning_forms import JobForm, TheJobForm, ThePlanner

router = page_router()
TEMPLATES = {
    "plan": JobOrder("plan-template"),
    "several-clients": JobOrder("plan-template", options={"uncertain": True}),
    "snapshot": JobOrder("snapshot-template"),
}
SNAPSHOT_TABLES = ("budgets", "request-mix", "deals", "last-year", "thresholds", "show-map")
RECENT = 20
SELLERS_FIELDS = ("seller", "salesperson", "outlet", "syscode")


def described(planner: Planner, order: JobOrder, *, blank: bool = False) -> Entries:
    return dict(planner.preview(replace(order, kind="plan-form", options={"blank": blank})).figures)


def _start_page(request: Request, planner: Planner, problem: str = "") -> Response:
    with store.reading(planner.site) as session:
        recent = stored_jobs.newest_with(session, PROPOSAL, RECENT) if session else []
    values = {"recent": recent, "suffixes": SUFFIXES, "zone": ZoneInfo(planner.site.time_zone)}
    return render(
        request,
        "plan_new.html",
        422 if problem else 200,
        problem=problem,
        channels=channel_names(planner.site),
        **values,
    )


@router.get("/plans/new")
def new(request: Request, planner: ThePlanner, user: Approver) -> Response:
    return _start_page(request, planner)


@router.get("/plans/templates/{name}.xlsx")
def template(planner: ThePlanner, user: Viewer, name: str) -> Response:
    if name not in TEMPLATES:
        raise HTTPException(404, "There is no such template.")
    return attachment(*next(iter(planner.preview(TEMPLATES[name]).files.items())), XLSX)


@router.post("/plans/drafts")
def upload_rate_card(request: Request, form: TheJobForm, planner: ThePlanner) -> Response:
    return _draft(request, planner, form.applied_to(JobOrder("plan")), form.who)


@router.post("/plans/{number}/rate-card")
def use_proposed_card(request: Request, planner: ThePlanner, user: Approver, number: Id) -> Response:
    """A new request, with a snapshot's proposed rate card and the rest of its inventory's tables."""
    with store.reading(planner.site) as session:
        card = stored_results.files_of(session, number).get(RATE_CARD) if session else None
        if card is None:
            raise HTTPException(404, "This result proposes no rate card.")
        files = {RATE_CARD: card.data}
    snapshot = planner.revision_of(number).without(*SNAPSHOT_TABLES).with_files(files)
    return _draft(request, planner, JobOrder("plan", snapshot.files, channel=snapshot.channel), user.name)


def _draft(request: Request, planner: Planner, order: JobOrder, who: str) -> Response:
    try:
        described(planner, order, blank=True)
    except TrafficOptError as error:
        return _start_page(request, planner, str(error))
    return RedirectResponse(f"/plans/request?job={planner.draft(order, who)}", 303)


def _form_page(request: Request, entries: Entries, problem: str = "", **source: int) -> Response:
    values = {"entries": entries, "problem": problem, "job": None, "revises": None} | source
    return render(request, "plan_request.html", 422 if problem else 200, **values)


@router.get("/plans/request")
def blank_request(
    request: Request, planner: ThePlanner, user: Approver, job: Annotated[int, Query(ge=0, le=LARGEST_ID)]
) -> Response:
    """With that job's rate card and inventory. The seller stays the same from one client to the next."""
    order = planner.order_of(job)
    entries = described(planner, order, blank=True)
    with suppress(TrafficOptError):
        earlier = described(planner, order)["fields"]
        entries["fields"] = {name: earlier[name] for name in SELLERS_FIELDS if name in earlier}
    return _form_page(request, entries, job=job)


@router.get("/plans/{number}/request")
def change_request(request: Request, planner: ThePlanner, user: Approver, number: Id) -> Response:
    return _form_page(request, described(planner, planner.revision_of(number)), revises=number)


def _submit(request: Request, form: JobForm, planner: Planner, base: JobOrder, **source: int) -> Response:
    entries = entered(form, described(planner, base, blank=True))
    files = request_files(entries)
    if base.revises is None or form.text("pins") == "drop":
        files["pins.csv"] = csv_bytes(PIN_COLUMNS, [])
    order = base.without("keep").with_files(files)
    try:
        if not any(row["used"] for row in entries["shows"]):
            raise TrafficOptError("Check at least one show.")
        checked = described(planner, order)
        note = "" if base.revises is None else changes_in(described(planner, base), checked)[:200]
        return to_job(planner.start(form.applied_to(replace(order, note=note)), form.who))
    except TrafficOptError as error:
        return _form_page(request, entries, in_the_forms_words(str(error), files), **source)


@router.post("/plans/jobs")
def make_plan(request: Request, form: TheJobForm, planner: ThePlanner) -> Response:
    job = form.whole_number("job") or 0
    earlier = planner.order_of(job)
    return _submit(request, form, planner, JobOrder("plan", earlier.files, channel=earlier.channel), job=job)


@router.post("/plans/{number}/jobs")
def revise_plan(request: Request, form: TheJobForm, planner: ThePlanner, number: Id) -> Response:
    return _submit(request, form, planner, planner.revision_of(number), revises=number)
