"""A proposal's spreadsheet, and the files that came in and went out."""

from typing import Annotated
from urllib.parse import quote

from fastapi import HTTPException, Query, Response

from traffic_opt import report
from traffic_opt.web.access import Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import LARGEST_ID, Id, TheReviews

router = page_router()
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def attachment(name: str, data: bytes, kind: str = "application/octet-stream") -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='', errors='replace')}"
    return Response(data, media_type=kind, headers={"Content-Disposition": disposition})


@router.get("/proposals/{id}/changes.xlsx")
def spreadsheet(reviews: TheReviews, user: Viewer, id: Id) -> Response:
    entry = reviews.proposal(id)
    if entry.proposal is None:
        raise HTTPException(404, "This log has no proposal, so there is no spreadsheet.")
    data = report.render(report.summarize(entry.proposal, invented=entry.invented), ".xlsx")
    return attachment(f"{entry.channel} {entry.date} changes v{entry.version}.xlsx", data, XLSX)


@router.get("/proposals/{id}/file")
def file(
    reviews: TheReviews,
    user: Viewer,
    id: Id,
    delivery: Annotated[int | None, Query(ge=0, le=LARGEST_ID)] = None,
) -> Response:
    return attachment(*reviews.file(id, delivery))
