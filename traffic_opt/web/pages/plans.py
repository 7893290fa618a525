"""Sales plans and snapshots: the list, one result and booking; and the downloads of any planning result."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from fastapi import Form, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.model.planning import PlanningResult
from traffic_opt.planning import booking, stored_jobs, stored_results
from traffic_opt.planning.cells import SHADES, cells_of, figure_columns
from traffic_opt.planning.job_order import SUFFIXES
from traffic_opt.planning.stored_results import GRID
from traffic_opt.planning.workbook import workbook_bytes
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.store.tables.plans import PlanRow
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.pages.downloads import XLSX, attachment
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.flowchart import flowchart, in_words, units_by_place
from traffic_opt.web.pages.layout import LARGEST_ID, Id, TheReviews, render
from traffic_opt.web.pages.orders import order_values

router = page_router()
Before = Annotated[int | None, Query(ge=0, le=LARGEST_ID)]
PAGE = 50
MOST_ROWS = 1000
PICTURES = {".svg": "image/svg+xml", ".png": "image/png"}


def _picture_type(name: str) -> str | None:
    return PICTURES.get(PurePosixPath(name).suffix.lower())


@contextmanager
def _opened(site: Site, number: int) -> Iterator[tuple[Session, PlanRow]]:
    with store.reading(site) as session:
        row = session.get(PlanRow, number) if session else None
        if session is None or row is None:
            raise HTTPException(404, f"No plan, snapshot or grid has the number {number}.")
        yield session, row


@router.get("/plans")
def plans(request: Request, reviews: TheReviews, user: Viewer, before: Before = None) -> Response:
    site = reviews.site
    with store.reading(site) as session:
        rows = stored_results.newest(session, grids=False, before=before, limit=PAGE + 1) if session else []
        standing = booking.standing(session) if session else []
        jobs = [job for job in stored_jobs.under_way(session) if job.kind != GRID] if session else []
        versions = {
            row.id: [one.id for one, _ in stored_jobs.versions(session, row.id)] for row in rows if session
        }
    return render(
        request,
        "plans.html",
        rows=rows[:PAGE],
        older=rows[PAGE - 1].id if len(rows) > PAGE else None,
        standing=standing,
        jobs=jobs,
        versions=versions,
        booked=Counter(one.plan for one in standing),
        zone=ZoneInfo(site.time_zone),
        invented=is_demo(site),
    )


def result_values(site: Site, number: int) -> dict[str, Any]:
    """What `plan.html` and its parts show, for any kind of result."""
    with _opened(site, number) as (session, row):
        result, files = stored_results.result_of(row), stored_results.files_of(session, number)
        bookings = booking.history_of(session, number)
        shown = [(table, cells_of(table)[:MOST_ROWS]) for table in result.tables if table.rows]
        versions = stored_jobs.versions(session, number)
        return {
            "plan": row,
            "result": result,
            "tables": [(table, rows, figure_columns(rows)) for table, rows in shown],
            "shades": SHADES,
            "files": list(files),
            "pictures": list(filter(_picture_type, files)),
            "bookings": bookings,
            "standing": [one for one in bookings if one.cancelled_at is None],
            "replaced": booking.replaced_by(session, number),
            "obstacle": booking.obstacle(session, row, result, None, site),
            "problem": "",
            "order_lines": [],
            "versions": versions,
            "version": [one.id for one, _ in versions].index(number) + 1,
            "inputs": list(stored_jobs.input_digests(session, stored_jobs.job_of(session, number))),
            "suffixes": SUFFIXES,
            "zone": ZoneInfo(site.time_zone),
            "invented": is_demo(site),
        }


def _choices(site: Site, number: int, result: PlanningResult) -> dict[str | None, str | None]:
    """For each of the plan's options, why it cannot be booked now. The logs are read only on booking."""
    with _opened(site, number) as (session, row):
        return {
            name: booking.obstacle(session, row, result, name, site, read_logs=False)
            for name in result.options
        }


def show_result(
    request: Request, site: Site, number: int, problem: str = "", staged: Sequence[str] = ()
) -> Response:
    """`staged` holds the pins and bars that were just refused, so that they can be corrected."""
    values, status = result_values(site, number), 409 if problem else 200
    values["problem"], result = problem, values["result"]
    values |= order_values(site, number) if values["standing"] else {}
    if "sheet" not in result.figures:
        return render(request, "plan.html", status, **values)
    pins = units_by_place(result.figures["sheet"]["pins"]).items()
    values |= {
        "chart": flowchart(result.figures),
        "pins": [(json.dumps([*place, None]), in_words(place, units)) for place, units in pins],
        "staged": staged,
        "choices": {None: values["obstacle"]} | _choices(site, number, result),
    }
    return render(request, "sales_plan.html", status, **values)


@router.get("/plans/{number}")
def plan(request: Request, reviews: TheReviews, user: Viewer, number: Id) -> Response:
    return show_result(request, reviews.site, number)


@router.get("/plans/{number}/workbook.xlsx")
def workbook(reviews: TheReviews, user: Viewer, number: Id) -> Response:
    with _opened(reviews.site, number) as (_, row):
        result = stored_results.result_of(row)
    return attachment(f"{row.kind} {number}.xlsx", workbook_bytes(result), XLSX)


@router.get("/plans/{number}/files/{name}")
def file(reviews: TheReviews, user: Viewer, number: Id, name: str) -> Response:
    """As an attachment, an SVG shows in an `img`, where no script runs, but never opens as a page."""
    with _opened(reviews.site, number) as (session, _):
        if (found := stored_results.files_of(session, number).get(name)) is None:
            raise HTTPException(404, "This result has no such file.")
        return attachment(name, found.data, _picture_type(name) or "application/octet-stream")


@router.get("/plans/{number}/inputs/{name}")
def input_file(reviews: TheReviews, user: Viewer, number: Id, name: str) -> Response:
    with _opened(reviews.site, number) as (session, _):
        digests = stored_jobs.input_digests(session, stored_jobs.job_of(session, number))
        if name not in digests:
            raise HTTPException(404, "This result was made from no such file.")
        return attachment(name, stored_jobs.content(session, digests[name]))


def _change(request: Request, site: Site, number: int, change: Callable[[Session], object]) -> Response:
    try:
        with store.writing(site) as session:
            change(session)
    except (booking.BookingRefused, stored_results.NoSuchPlan) as refusal:
        return show_result(request, site, number, str(refusal))
    return RedirectResponse(f"/plans/{number}", 303)


@router.post("/plans/{number}/book")
def book(
    request: Request, reviews: TheReviews, user: Approver, number: Id, option: Annotated[str, Form()] = ""
) -> Response:
    return _change(
        request,
        reviews.site,
        number,
        lambda at: booking.book(at, number, user.name, option or None, reviews.site),
    )


@router.post("/plans/{number}/cancel")
def cancel(
    request: Request, reviews: TheReviews, user: Approver, number: Id, deal: Annotated[str, Form()] = ""
) -> Response:
    return _change(
        request, reviews.site, number, lambda at: booking.cancel(at, number, user.name, deal or None)
    )
