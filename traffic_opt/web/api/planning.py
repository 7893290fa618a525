"""Planning jobs: starting one with its files, following it, and booking its plan."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import HTTPException, Path
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.planning import booking, stored_jobs, stored_results
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.planning.planner import Planner
from traffic_opt.planning.stored_jobs import State
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.plans import PlanningJobRow, PlanRow
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import LARGEST, Body, TheSite, Words, api_router
from traffic_opt.web.planning_forms import JobForm, TheJobForm, ThePlanner

router = api_router("planning")
Number = Annotated[int, Path(ge=0, le=LARGEST)]


class JobStatus(BaseModel):
    id: int
    kind: str
    state: State
    share: float = Field(description="How much is done, from 0 to 1.")
    doing: str
    message: str = Field(description="Why it failed.")
    result: int | None = Field(description="The number of its plan, snapshot or grid, once it is done.")


def job_status(planner: Planner, number: int) -> JobStatus:
    with store.reading(planner.site) as session:
        job = session.get(PlanningJobRow, number) if session else None
    if job is None:
        raise HTTPException(404, f"No planning job has the number {number}.")
    share, doing = planner.progress(number)
    return JobStatus(
        id=job.id,
        kind=job.kind,
        state=State(job.state),
        share=1 if job.state == State.DONE else share,
        doing=doing,
        message=job.message,
        result=job.plan,
    )


def start_from(form: JobForm, planner: Planner) -> int:
    revises, kind = form.whole_number("revises"), form.text("kind")
    if revises is None and not (kind.isprintable() and 0 < len(kind) <= 40):
        raise HTTPException(422, "Give the job's kind, such as plan, snapshot or grid.")
    order = form.applied_to(JobOrder(kind) if revises is None else planner.revision_of(revises))
    if form.text("plan_each"):
        order = order.with_options(plan_each=True)
    if not order.files:
        raise HTTPException(422, "Choose the files that hold the tables.")
    return planner.start(order, form.who)


@router.post("/planning/jobs", status_code=202)
def start_planning_job(form: TheJobForm, planner: ThePlanner) -> JobStatus:
    """A multipart form, with the tables as files. Give `kind`, or `revises` to make a result's next version.

    `time_limit`, `seed`, `channel`, `note` and a snapshot's `plan_each` are optional.
    """
    return job_status(planner, start_from(form, planner))


@router.get("/planning/jobs/{number}")
def planning_job(planner: ThePlanner, number: Number) -> JobStatus:
    return job_status(planner, number)


class Booked(BaseModel):
    deal: str
    option: str | None
    units: int
    dollars: float


class Plan(BaseModel):
    id: int
    kind: str
    title: str
    lines: list[str]
    figures: dict[str, Any] = Field(description="What the command's `--json` prints.")
    files: list[str] = Field(description="Each is at /plans/{id}/files/{name}.")
    versions: list[int] = Field(description="Oldest first, with this one.")
    booked: list[Booked]


class Booking(Body):
    option: Words | None = Field(None, description="The start of an option's name, such as `cut back`.")


@router.get("/plans/{number}")
def plan(site: TheSite, number: Number) -> Plan:
    """A plan, a snapshot or a grid."""
    with store.reading(site) as session:
        row = session.get(PlanRow, number) if session else None
        if session is None or row is None:
            raise HTTPException(404, f"There is no plan {number}.")
        result, bookings = stored_results.result_of(row), booking.history_of(session, number)
        return Plan(
            id=number,
            kind=row.kind,
            title=result.title,
            lines=list(result.lines),
            figures=dict(result.figures),
            files=list(stored_results.files_of(session, number)),
            versions=[one.id for one, _ in stored_jobs.versions(session, number)],
            booked=[
                Booked(deal=one.name, option=one.option, units=one.units, dollars=one.dollars)
                for one in bookings
                if one.cancelled_at is None
            ],
        )


def _changed(site: Site, number: int, change: Callable[[Session], object]) -> Plan:
    try:
        with store.writing(site) as session:
            change(session)
    except (booking.BookingRefused, stored_results.NoSuchPlan) as refusal:
        raise HTTPException(
            409 if isinstance(refusal, booking.BookingRefused) else 404, str(refusal)
        ) from None
    return plan(site, number)


@router.post("/plans/{number}/book")
def book_plan(site: TheSite, user: Approver, number: Number, body: Booking | None = None) -> Plan:
    return _changed(
        site, number, lambda at: booking.book(at, number, user.name, body.option if body else None, site)
    )


@router.post("/plans/{number}/cancel")
def cancel_booking(site: TheSite, user: Approver, number: Number) -> Plan:
    return _changed(site, number, lambda at: booking.cancel(at, number, user.name))
