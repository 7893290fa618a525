"""The proposal page's forms. Each carries the version that was on screen."""

from typing import Annotated, Literal

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt.web.access import Approver
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import LARGEST_ID, Id, TheReviews
from traffic_opt.web.pages.proposal import Chosen, show

router = page_router()
Version = Annotated[int, Form(ge=0, le=LARGEST_ID)]
Ticked = Annotated[list[str], Form(default_factory=list)]
Limit = Annotated[int | None, Form(ge=0, le=LARGEST_ID)]
Text = Annotated[str, Form(max_length=1000)]

STILL_TICKED = "Nothing was approved, because the form also names changes to refuse."
NONE_CHOSEN = "Nothing was refused. Choose the advertiser that you want left alone."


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
        return show(request, reviews, user, id, filters, problem=STILL_TICKED)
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


@router.post("/proposals/{id}/trades/{number}/{action}")
def decide_a_trade(
    request: Request,
    reviews: TheReviews,
    user: Approver,
    id: Id,
    number: Id,
    action: Literal["accept", "refuse", "undo", "repair"],
    version: Version,
    filters: Chosen,
) -> Response:
    """Staff come back to the same place in the same list. The page's script asks for no page after a tick."""
    act = {
        "accept": reviews.accept,
        "refuse": reviews.refuse_trade,
        "undo": reviews.undo,
        "repair": reviews.repair,
    }
    entry = act[action](id, version, number, user.name)
    if entry.version == version and request.headers.get("prefer") == "return=minimal":
        return Response(status_code=204)
    return RedirectResponse(f"/proposals/{id}{filters.query()}#trade-{number}", 303)


@router.post("/proposals/{id}/fewer-changes")
def fewer_changes(
    reviews: TheReviews, user: Approver, id: Id, version: Version, trades: Limit = None
) -> Response:
    reviews.fewer_changes(id, version, trades, user.name)
    return _back(id)


@router.post("/proposals/{id}/find-more")
def find_more(reviews: TheReviews, user: Approver, id: Id, version: Version) -> Response:
    reviews.find_more(id, version, user.name)
    return _back(id)


@router.post("/proposals/{id}/fewer-moves")
def fewer_moves(
    reviews: TheReviews, user: Approver, id: Id, version: Version, moves: Limit = None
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
