"""The morning page: yesterday's as-run discrepancies."""

import datetime as dt
from collections import Counter

from fastapi import Request, Response

from traffic_opt import store
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.review.failures import Failures
from traffic_opt.stewardship import morning as report
from traffic_opt.stewardship import queries
from traffic_opt.stewardship.discrepancies import LABELS
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.web.access import Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.exports import Format, download
from traffic_opt.web.pages.layout import TheReviews, render

router = page_router()
ROWS_SHOWN = 300


@router.get("/morning")
def morning(
    request: Request,
    reviews: TheReviews,
    user: Viewer,
    date: dt.date | None = None,
    channel: str = "",
    export: Format | None = None,
) -> Response:
    yesterday = report.yesterday(reviews.site, reviews.now())
    with store.reading(reviews.site) as session:
        found = report.morning(session, date or yesterday, channel or None)
        channels = queries.channels(session) if session else []
    if export:
        return download(reviews.site, f"Discrepancies {found.date}", export, report.HEADER, found.rows())
    rows = [(day, one) for day in found.days for one in day.discrepancies]
    rows.sort(key=lambda row: list(LABELS).index(row[1].kind))
    return render(
        request,
        "morning.html",
        invented=is_demo(reviews.site),
        morning=found,
        is_yesterday=found.date == yesterday,
        rows=rows[:ROWS_SHOWN],
        counts=Counter(one.kind for _, one in rows),
        missed=sum(one.dollars or 0 for _, one in rows if one.kind == "missed"),
        in_doubt=sum(one.dollars or 0 for _, one in rows if one.kind != "missed"),
        labels=LABELS,
        refused=[one for one in Failures(reviews).open() if one.kind == Kind.AS_RUN],
        channel=channel,
        channels=channels,
    )
