"""A proposal: what it gains, what it changes, and the forms that decide it."""

from typing import Annotated

from fastapi import Depends, Request, Response

from traffic_opt.report import summarize
from traffic_opt.report.summary import NO_DEALS
from traffic_opt.service.review.actions import Reviews
from traffic_opt.service.run_state import Status
from traffic_opt.web.access import User, Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.filters import Filters, daypart_labels
from traffic_opt.web.pages.layout import Id, TheReviews, render
from traffic_opt.web.pages.review import Review
from traffic_opt.web.pages.words import BUSY

router = page_router()
Chosen = Annotated[Filters, Depends()]
VIEWS = {
    "trades": "Trades",
    "breaks": "Breaks before and after",
    "deals": "Effect on deals",
    "frozen": "Locked and frozen",
    "history": "History and files",
}


def show(
    request: Request, reviews: Reviews, user: User, id: int, filters: Filters, *, problem: str = ""
) -> Response:
    entry = reviews.proposal(id)
    review = None
    if entry.proposal:
        summary = summarize(entry.proposal, invented=entry.invented)
        review = Review(entry.proposal, summary, entry.accepted, filters, reviews.site)
    waiting = (
        [] if entry.status == Status.READY else [one for one in reviews.queue() if one.status == Status.READY]
    )
    return render(
        request,
        "proposal.html",
        422 if problem else 200,
        entry=entry,
        review=review,
        filters=filters,
        view=filters.view if filters.view in VIEWS else "trades",
        views=VIEWS,
        no_deals=NO_DEALS,
        dayparts=daypart_labels(reviews.site),
        deciding=entry.status == Status.READY and user.can_approve,
        held_by=reviews.held_by(id) if entry.status in (Status.READY, Status.DELIVERING) else [],
        problem=problem,
        up_next=min(waiting, key=lambda one: (one.deadline or one.received_at).timestamp(), default=None),
        refresh=entry.status in BUSY and review is None,
        now=reviews.now(),
    )


@router.get("/proposals/{id}")
def proposal(request: Request, reviews: TheReviews, user: Viewer, id: Id, filters: Chosen) -> Response:
    return show(request, reviews, user, id, filters)
