"""Decisions on a proposal's trades, as JSON."""

from typing import Annotated

from fastapi import Path
from pydantic import Field

from traffic_opt.service.review.views import Entry
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import LARGEST, TheReviews, api_router
from traffic_opt.web.api.review import Decision, Id

router = api_router("trades")
Number = Annotated[int, Path(ge=1, le=LARGEST, description="The trade's number.")]


class TradeLimit(Decision):
    trades: int | None = Field(ge=0, le=LARGEST, description="At most so many; null lifts the limit.")


@router.post("/proposals/{id}/trades/{number}/accept")
def accept_trade(reviews: TheReviews, user: Approver, id: Id, number: Number, body: Decision) -> Entry:
    """Tick a trade as read. The version stays the same."""
    return reviews.accept(id, body.version, number, user.name)


@router.post("/proposals/{id}/trades/{number}/refuse")
def refuse_trade(reviews: TheReviews, user: Approver, id: Id, number: Number, body: Decision) -> Entry:
    """Take out a trade and those that need it. Nothing is added."""
    return reviews.refuse_trade(id, body.version, number, user.name)


@router.post("/proposals/{id}/trades/{number}/undo")
def undo(reviews: TheReviews, user: Approver, id: Id, number: Number, body: Decision) -> Entry:
    """Take back a trade's acceptance or its refusal, or a hand move or a repair."""
    return reviews.undo(id, body.version, number, user.name)


@router.post("/proposals/{id}/trades/{number}/repair")
def repair(reviews: TheReviews, user: Approver, id: Id, number: Number, body: Decision) -> Entry:
    """Take a repair that `set_aside` has on offer."""
    return reviews.repair(id, body.version, number, user.name)


@router.post("/proposals/{id}/fewer-changes")
def fewer_changes(reviews: TheReviews, user: Approver, id: Id, body: TradeLimit) -> Entry:
    """Keep the top of the list of trades. The proposal's `curve` shows what each limit saves."""
    return reviews.fewer_changes(id, body.version, body.trades, user.name)


@router.post("/proposals/{id}/find-more")
def find_more(reviews: TheReviews, user: Approver, id: Id, body: Decision) -> Entry:
    """Search for further trades, and leave those that are there as they are."""
    return reviews.find_more(id, body.version, user.name)
