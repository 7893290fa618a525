"""Program grids: the list, one grid with its editor, and the jobs that make new ones."""

import datetime as dt
import io
import json
import zipfile
from dataclasses import replace
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from fastapi import Form, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt import store
from traffic_opt.base.text import count
from traffic_opt.planning import grid_choices, stored_jobs, stored_results
from traffic_opt.planning.job_order import SUFFIXES, JobOrder
from traffic_opt.planning.outputs import FOR_A_PAGE
from traffic_opt.planning.stored_results import GRID
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.api.grids import change_choice, chosen_grids
from traffic_opt.web.pages.downloads import attachment
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import LARGEST_ID, Id, TheReviews, render
from traffic_opt.web.pages.planning_jobs import to_job
from traffic_opt.web.pages.plans import result_values
from traffic_opt.web.planning_forms import JobForm, TheJobForm, ThePlanner

router = page_router()
Before = Annotated[int | None, Query(ge=0, le=LARGEST_ID)]
PAGE = 50
BOARD = f"board{FOR_A_PAGE}"
OBJECTIVES = ("ratings", "revenue", "profit", "judgment")
AIRING_KEYS = {"show", "day", "start"}


@router.get("/grids")
def grids(request: Request, reviews: TheReviews, user: Viewer, before: Before = None) -> Response:
    with store.reading(reviews.site) as session:
        rows = stored_results.newest(session, grids=True, before=before, limit=PAGE + 1) if session else []
        jobs = [job for job in stored_jobs.under_way(session) if job.kind == GRID] if session else []
    return render(
        request,
        "grids.html",
        rows=rows[:PAGE],
        older=rows[PAGE - 1].id if len(rows) > PAGE else None,
        jobs=jobs,
        chosen=chosen_grids(reviews.site),
        channels=grid_choices.channel_names(reviews.site),
        objectives=OBJECTIVES,
        suffixes=SUFFIXES,
        zone=ZoneInfo(reviews.site.time_zone),
        invented=is_demo(reviews.site),
    )


@router.get("/grids/example.zip")
def example(planner: ThePlanner, user: Approver) -> Response:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in planner.preview(JobOrder("grid-template")).files.items():
            archive.writestr(name, table)
    return attachment("example grid.zip", data.getvalue(), "application/zip")


@router.post("/grids/jobs")
def start(form: TheJobForm, planner: ThePlanner) -> Response:
    if not form.files:
        raise HTTPException(422, "Choose the grid's tables first.")
    order = form.applied_to(JobOrder(GRID)).with_options(objective=form.text("objective") or None)
    return to_job(planner.start(order, form.who))


@router.get("/grids/{number}")
def grid(request: Request, reviews: TheReviews, user: Viewer, number: Id) -> Response:
    values = result_values(reviews.site, number)
    if values["plan"].kind != GRID:
        return RedirectResponse(f"/plans/{number}", 303)
    values["board"] = BOARD if BOARD in values["files"] else None
    values["files"] = [name for name in values["files"] if name != BOARD]
    values["chosen"] = [one for one in chosen_grids(reviews.site) if one.grid == number]
    return render(request, "grid.html", channels=grid_choices.channel_names(reviews.site), **values)


@router.post("/grids/{number}/choose")
def choose(
    reviews: TheReviews,
    user: Approver,
    number: Id,
    first_date: Annotated[dt.date, Form()],
    channel: Annotated[str, Form()] = "",
) -> Response:
    site = reviews.site
    change_choice(site, lambda at: grid_choices.choose(at, site, number, first_date, user.name, channel))
    return RedirectResponse(f"/grids/{number}", 303)


@router.post("/grids/{number}/undo")
def undo(reviews: TheReviews, user: Approver, number: Id) -> Response:
    change_choice(reviews.site, lambda at: grid_choices.undo(at, number, user.name))
    return RedirectResponse(f"/grids/{number}", 303)


def _airings(form: JobForm, name: str) -> list[dict[str, Any]]:
    try:
        found = json.loads(form.text(name) or "[]")
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, list) or not all(
        isinstance(one, dict)
        and one.keys() == AIRING_KEYS
        and all(isinstance(part, str) for part in one.values())
        for one in found
    ):
        raise HTTPException(422, f"Check “{name}”. It must be a list of show, day and start.")
    return found


@router.post("/grids/{number}/jobs")
def solve_again(form: TheJobForm, planner: ThePlanner, number: Id) -> Response:
    edited, fixed = _airings(form, "edited"), _airings(form, "fixed")
    note = f"Optimized with {count(len(fixed), 'airing')} fixed"
    if form.text("keep"):
        edited, fixed, note = [], edited, "Kept as edited"
    order = form.applied_to(replace(planner.revision_of(number), kind=GRID, note=note))
    return to_job(planner.start(order.with_options(edited=edited or None, fixed=fixed or None), form.who))
