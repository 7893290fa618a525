"""The review actions, pacing and lift as JSON."""

import datetime as dt
from typing import Annotated
from urllib.parse import quote

from fastapi import Path, Query, Request, Response
from pydantic import Field

from traffic_opt import store
from traffic_opt.service.review.details import Details, details
from traffic_opt.service.review.views import Entry, Event, Health
from traffic_opt.stewardship import queries
from traffic_opt.stewardship.lift import Lift
from traffic_opt.stewardship.standing import Standing
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import LARGEST, Body, TheReviews, TheSite, Words, api_router

router = api_router("review")
Id = Annotated[int, Path(ge=1, le=LARGEST)]
AnyId = Annotated[int | None, Query(ge=1, le=LARGEST)]


class Decision(Body):
    version: int = Field(ge=0, le=LARGEST, description="The version that you looked at.")


class Rejection(Decision):
    note: Words = ""


class Dismissal(Body):
    note: Words = ""


class Refusal(Decision):
    items: list[Words] = Field([], description="The ids of spots that must stay where they were.")
    advertiser: Words | None = Field(None, description="Refuses all of this advertiser's moves.")


class MoveLimit(Decision):
    moves: int | None = Field(ge=0, le=LARGEST, description="At most so many; null lifts the limit.")


@router.get("/proposals")
def queue(reviews: TheReviews, channel: Words | None = None, everything: bool = False) -> list[Entry]:
    """By air date and channel. `everything` adds superseded entries and those over a week old."""
    return reviews.queue(channel=channel, everything=everything)


@router.get("/proposals/{id}")
def proposal(reviews: TheReviews, id: Id) -> Details:
    """The saving, the trades with their changes, the spots that will not air, and the history."""
    return details(reviews.proposal(id))


@router.get("/proposals/{id}/file", response_class=Response)
def file(reviews: TheReviews, id: Id, delivery: AnyId = None) -> Response:
    """The original log, or one of the files delivered for it."""
    name, content = reviews.file(id, delivery)
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, media_type="application/octet-stream", headers=headers)


@router.post("/proposals/{id}/approve")
def approve(reviews: TheReviews, user: Approver, id: Id, body: Decision) -> Entry:
    """Verify the proposal again, and deliver it to the outbox."""
    return reviews.approve(id, body.version, user.name)


@router.post("/proposals/{id}/reject")
def reject(reviews: TheReviews, user: Approver, id: Id, body: Rejection) -> Entry:
    """Let the original log stand."""
    return reviews.reject(id, body.version, user.name, body.note)


@router.post("/proposals/{id}/refuse")
def refuse(reviews: TheReviews, user: Approver, id: Id, body: Refusal) -> Entry:
    """Keep spots where they were, by taking out the trades that change them."""
    return reviews.refuse(id, body.version, body.items, user.name, advertiser=body.advertiser)


@router.post("/proposals/{id}/fewer-moves")
def fewer_moves(reviews: TheReviews, user: Approver, id: Id, body: MoveLimit) -> Entry:
    """Keep the most valuable trades that move at most so many spots."""
    return reviews.fewer_moves(id, body.version, body.moves, user.name)


@router.post("/proposals/{id}/rollback")
def rollback(reviews: TheReviews, user: Approver, id: Id) -> Entry:
    """Deliver the original log in place of the approved one."""
    return reviews.rollback(id, user.name)


@router.post("/proposals/{id}/run-again")
def run_again(reviews: TheReviews, user: Approver, id: Id) -> Entry:
    """Queue the log for a new run."""
    return reviews.run_again(id, user.name)


@router.post("/proposals/{id}/dismiss")
def dismiss(reviews: TheReviews, user: Approver, id: Id, body: Dismissal | None = None) -> Entry:
    """Set a log's failure aside. A file that could not be taken in then holds up no approval."""
    return reviews.dismiss(id, user.name, body.note if body else "")


@router.get("/audit")
def audit(
    reviews: TheReviews,
    channel: Words | None = None,
    before: AnyId = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 200,
) -> list[Event]:
    """Newest first. For the next page, give the last event's id as `before`."""
    return reviews.audit(channel=channel, before=before, limit=limit)


@router.get("/pacing")
def pacing(site: TheSite, through: dt.date | None = None) -> list[Standing]:
    """Each guaranteed deal's delivery, pace and projected finish."""
    return store.read_at_length(site, lambda session: queries.standings(session, through) if session else [])


@router.get("/lift")
def lift(site: TheSite, channel: Words | None = None) -> list[Lift]:
    """Each day's forecast lift, and the lift realised on actual ratings."""
    with store.reading(site) as session:
        return queries.lifts(session, channel) if session else []


@router.get("/health")
def health(request: Request) -> Health:
    """The scheduler's state, with the problems that /healthz only counts."""
    return Health.model_validate(request.app.state.health())
