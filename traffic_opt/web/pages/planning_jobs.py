"""A planning job of any kind: starting it, waiting for it, and trying again with corrected files."""

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt import store
from traffic_opt.planning import stored_jobs, stored_results
from traffic_opt.planning.job_order import SUFFIXES
from traffic_opt.planning.stored_jobs import UNDER_WAY, State
from traffic_opt.store.tables.plans import PlanningJobRow
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.api.planning import job_status, start_from
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import Id, render
from traffic_opt.web.planning_forms import TheJobForm, ThePlanner

router = page_router()


def to_job(number: int) -> Response:
    """The page that shows a job's progress, and then goes on to its result."""
    return RedirectResponse(f"/planning/jobs/{number}", 303)


@router.post("/planning/jobs")
def start(form: TheJobForm, planner: ThePlanner) -> Response:
    return to_job(start_from(form, planner))


@router.get("/planning/jobs/{number}")
def job(request: Request, planner: ThePlanner, user: Viewer, number: Id) -> Response:
    status = job_status(planner, number)
    results = "/grids" if status.kind == stored_results.GRID else "/plans"
    if status.result is not None:
        return RedirectResponse(f"{results}/{status.result}", 303)
    if status.state == State.DRAFT:
        return RedirectResponse(f"/plans/request?job={number}", 303)
    with store.reading(planner.site) as session:
        assert session is not None
        row = session.get_one(PlanningJobRow, number)
        inputs = list(stored_jobs.input_digests(session, row))
        ahead = sum(other.id < number for other in stored_jobs.under_way(session))
    return render(
        request,
        "planning_job.html",
        job=row,
        progress=status,
        under_way=status.state in UNDER_WAY,
        ahead=ahead,
        inputs=inputs,
        suffixes=SUFFIXES,
        back=results if row.revises is None else f"{results}/{row.revises}",
    )


@router.post("/planning/jobs/{number}/cancel")
def cancel(planner: ThePlanner, user: Approver, number: Id) -> Response:
    planner.cancel(number)
    return to_job(number)


@router.post("/planning/jobs/{number}/again")
def again(form: TheJobForm, planner: ThePlanner, number: Id) -> Response:
    return to_job(planner.start(form.applied_to(planner.order_of(number)), form.who))
