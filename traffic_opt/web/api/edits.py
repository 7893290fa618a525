"""The whole log and its edits by hand, as JSON."""

from pydantic import Field

from traffic_opt.report.whole_log import WholeLog
from traffic_opt.service.review.edits import Places
from traffic_opt.service.review.late_order import TypedOrder
from traffic_opt.service.review.views import Entry
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import LARGEST, TheReviews, Words, api_router
from traffic_opt.web.api.review import Decision, Id

router = api_router("edits")


class OfASpot(Decision):
    spot: Words = Field(description="Its id, or a spot number or house number that only it has.")


class Unlocking(OfASpot):
    reason: Words = Field("", description="Needed if the spot's order locks it.")


class HandMove(OfASpot):
    to: Words = Field(description="A break's id, or the time at which it starts.")
    exchange: list[Words] | None = Field(
        None, description="What leaves that break for it. Default: the best."
    )
    along: list[Words] = Field([], description="What goes with the spot, if `exchange` is given.")
    position: int | None = Field(None, ge=1, le=LARGEST, description="Among the break's paid spots.")
    reason: Words = Field("", description="Needed if the move breaks a rule.")


class NewOrder(Decision):
    order: TypedOrder


class LostBreaks(Decision):
    breaks: list[Words] = Field(description="Each by its id, or the time at which it starts.")


class RestoredBreak(Decision):
    break_id: Words


@router.get("/proposals/{id}/log")
def whole_log(reviews: TheReviews, id: Id, find: Words = "") -> WholeLog:
    """Every break of the proposed log. `find` searches advertisers, contracts, spots and copy."""
    return reviews.whole_log(id, find)


@router.get("/proposals/{id}/places")
def places(reviews: TheReviews, id: Id, spot: Words, to: Words | None = None) -> Places:
    """Which breaks can take a spot, the rules in the way of the others, and the dollars."""
    return reviews.places(id, spot, to)


@router.post("/proposals/{id}/move")
def move(reviews: TheReviews, user: Approver, id: Id, body: HandMove) -> Entry:
    """Move a spot, or place it from the bin, and lock it there."""
    how = body.model_dump(include={"exchange", "along", "position", "reason"})
    return reviews.move(id, body.version, body.spot, body.to, user.name, **how)


@router.post("/proposals/{id}/lock")
def lock(reviews: TheReviews, user: Approver, id: Id, body: OfASpot) -> Entry:
    """Keep a spot in the break that the proposal gives it."""
    return reviews.lock(id, body.version, body.spot, user.name)


@router.post("/proposals/{id}/unlock")
def unlock(reviews: TheReviews, user: Approver, id: Id, body: Unlocking) -> Entry:
    """Free a spot that is locked or was refused."""
    return reviews.unlock(id, body.version, body.spot, user.name, body.reason)


@router.post("/proposals/{id}/add-order")
def add_order(reviews: TheReviews, user: Approver, id: Id, body: NewOrder) -> Entry:
    """Add a spot that the export lacks, and make room for it."""
    return reviews.add_order(id, body.version, body.order, user.name)


@router.post("/proposals/{id}/withdraw-order")
def withdraw_order(reviews: TheReviews, user: Approver, id: Id, body: OfASpot) -> Entry:
    """Take a late order out again."""
    return reviews.withdraw_order(id, body.version, body.spot, user.name)


@router.post("/proposals/{id}/lose-breaks")
def lose_breaks(reviews: TheReviews, user: Approver, id: Id, body: LostBreaks) -> Entry:
    """Mark breaks as lost to an overrun, and find their spots room in the rest of the day."""
    return reviews.lose_breaks(id, body.version, body.breaks, user.name)


@router.post("/proposals/{id}/restore-break")
def restore_break(reviews: TheReviews, user: Approver, id: Id, body: RestoredBreak) -> Entry:
    """Give a break that was marked as lost its spots back."""
    return reviews.restore_break(id, body.version, body.break_id, user.name)
