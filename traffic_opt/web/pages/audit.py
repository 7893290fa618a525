"""The audit trail, newest first."""

from typing import Annotated

from fastapi import Query, Request, Response

from traffic_opt.web.access import Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import LARGEST_ID, TheReviews, render

router = page_router()
PAGE = 100


@router.get("/audit")
def audit(
    request: Request,
    reviews: TheReviews,
    user: Viewer,
    channel: str = "",
    before: Annotated[int | None, Query(ge=0, le=LARGEST_ID)] = None,
) -> Response:
    events = reviews.audit(channel=channel or None, before=before, limit=PAGE + 1)
    return render(
        request,
        "audit.html",
        events=events[:PAGE],
        older=events[PAGE - 1].id if len(events) > PAGE else None,
        channel=channel,
        channels=reviews.site.channels,
    )
