"""The proposal page's forms. Each carries the version that was on screen."""

from typing import Annotated

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt.web.access import Approver
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import LARGEST_ID, Id, TheReviews
from traffic_opt.web.pages.proposal import Chosen, show

router = page_router()
Version = Annotated[int, Form(ge=0, le=LARGEST_ID)]
Ticked = Annotated[list[str], Form(default_factory=list)]
Text = Annotated[str, Form(max_length=1000)]

STILL_TICKED = (
    "Nothing was approved, because some changes are ticked but not yet refused. "
    "Press “Refuse ticked changes”, or untick them."
)
NONE_CHOSEN = "Nothing was refused. Tick the changes, or choose the advertiser, that you want left alone."


def _back(id: int) -> Response:
    """With no filter, so that none hides a new move."""
    return RedirectResponse(f"/proposals/{id}", 303)


@router.post("/proposals/{id}/approve")
def approve(
    request: Request,
    reviews: TheReviews,
    user: Approver,
    id: Id,
    version: Version,
    item: Ticked,
    filters: Chosen,
) -> Response:
    if item:
        return show(request, reviews, user, id, filters, ticked=set(item), problem=STILL_TICKED)
    reviews.approve(id, version, user.name)
    return _back(id)


@router.post("/proposals/{id}/refuse")
def refuse(
    request: Request,
    reviews: TheReviews,
    user: Approver,
    id: Id,
    version: Version,
    item: Ticked,
    filters: Chosen,
    whose: Text = "",
) -> Response:
    if not item and not whose:
        return show(request, reviews, user, id, filters, problem=NONE_CHOSEN)
    reviews.refuse(id, version, item, user.name, advertiser=whose or None)
    return _back(id)


@router.post("/proposals/{id}/fewer-moves")
def fewer_moves(
    reviews: TheReviews,
    user: Approver,
    id: Id,
    version: Version,
    moves: Annotated[int | None, Form(ge=0, le=LARGEST_ID)] = None,
) -> Response:
    reviews.fewer_moves(id, version, moves, user.name)
    return _back(id)


@router.post("/proposals/{id}/reject")
def reject(reviews: TheReviews, user: Approver, id: Id, version: Version, note: Text = "") -> Response:
    reviews.reject(id, version, user.name, note)
    return _back(id)


@router.post("/proposals/{id}/rollback")
def rollback(reviews: TheReviews, user: Approver, id: Id) -> Response:
    reviews.rollback(id, user.name)
    return _back(id)


@router.post("/proposals/{id}/dismiss")
def dismiss(reviews: TheReviews, user: Approver, id: Id, note: Text = "") -> Response:
    reviews.dismiss(id, user.name, note)
    return _back(id)


@router.post("/proposals/{id}/run-again")
def run_again(reviews: TheReviews, user: Approver, id: Id) -> Response:
    reviews.run_again(id, user.name)
    return _back(id)
