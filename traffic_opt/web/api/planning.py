"""Planning jobs: starting one with its files, and following it."""

from typing import Annotated

from fastapi import HTTPException, Path
from pydantic import BaseModel, Field

from traffic_opt import store
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.planning.planner import Planner
from traffic_opt.planning.stored_jobs import State
from traffic_opt.store.tables.plans import PlanningJobRow
from traffic_opt.web.api.base import LARGEST, api_router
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
    if not order.files:
        raise HTTPException(422, "Choose the files that hold the tables.")
    return planner.start(order, form.who)


@router.post("/planning/jobs", status_code=202)
def start_planning_job(form: TheJobForm, planner: ThePlanner) -> JobStatus:
    """A multipart form, with the tables as files. Give `kind`, or `revises` to make a result's next version.

    `time_limit`, `seed`, `channel` and `note` are optional.
    """
    return job_status(planner, start_from(form, planner))


@router.get("/planning/jobs/{number}")
def planning_job(planner: ThePlanner, number: Number) -> JobStatus:
    return job_status(planner, number)
