"""The whole log, the page of one spot, and the forms that change them by hand."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Form, Query, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt.report.whole_log import WayRow
from traffic_opt.service.errors import Refused
from traffic_opt.service.review.actions import Reviews
from traffic_opt.service.review.late_order import TypedOrder
from traffic_opt.service.run_state import Status
from traffic_opt.web.access import Approver, User, Viewer
from traffic_opt.web.pages.decisions import Limit, Text, Ticked, Version
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import Id, TheReviews, render

router = page_router()
Words = Annotated[str, Query(max_length=1000)]


class OrderForm(TypedOrder, defer_build=False):  # if deferred, pydantic warns at the first order
    version: int
    csrf: str = ""


def _page(request: Request, reviews: Reviews, user: User, id: int, template: str, **values: Any) -> Response:
    entry = reviews.proposal(id)
    deciding, status = entry.status == Status.READY and user.can_approve, 422 if values["problem"] else 200
    return render(request, template, status, entry=entry, deciding=deciding, now=reviews.now(), **values)


def _log_page(
    request: Request,
    reviews: Reviews,
    user: User,
    id: int,
    find: str = "",
    problem: str = "",
    typed: Mapping[str, object] | None = None,
) -> Response:
    log, dayparts = reviews.whole_log(id, find), reviews.site.dayparts
    values = {"log": log, "find": find, "dayparts": dayparts, "typed": typed or {}}
    return _page(request, reviews, user, id, "log.html", problem=problem, **values)


def _spot_page(
    request: Request, reviews: Reviews, user: User, id: int, spot: str, to: str = "", problem: str = ""
) -> Response:
    places = reviews.places(id, spot, to or None)
    by_rules: dict[tuple[str, ...], list[WayRow]] = {}
    for way in (way for way in places.ways if way.rules):
        by_rules.setdefault(way.rules, []).append(way)
    # The spot's own window shuts most of the day, and is the least news.
    blocked = sorted(by_rules.items(), key=lambda group: (group[1][0].dollars is None, len(group[1])))
    return _page(
        request, reviews, user, id, "spot.html", places=places, blocked=blocked, to=to, problem=problem
    )


def _or_again(action: Callable[[], object], next_page: str, again: Callable[[str], Response]) -> Response:
    """A mistake is shown on the page where it was made."""
    try:
        action()
    except Refused as refusal:
        if refusal.why != "invalid":
            raise
        return again(refusal.message)
    return RedirectResponse(next_page, 303)


def _to_spot(id: int, spot: str) -> str:
    return f"/proposals/{id}/spot?{urlencode({'spot': spot})}"


@router.get("/proposals/{id}/log")
def whole_log(request: Request, reviews: TheReviews, user: Viewer, id: Id, find: Words = "") -> Response:
    return _log_page(request, reviews, user, id, find)


@router.get("/proposals/{id}/spot")
def one_spot(
    request: Request, reviews: TheReviews, user: Viewer, id: Id, spot: Words, to: Words = ""
) -> Response:
    return _spot_page(request, reviews, user, id, spot, to)


@router.post("/proposals/{id}/move")
def move(
    request: Request,
    reviews: TheReviews,
    user: Approver,
    id: Id,
    version: Version,
    spot: Text,
    to: Words,
    exchange: Annotated[list[str], Query(default_factory=list)],
    along: Annotated[list[str], Query(default_factory=list)],
    position: Limit = None,
    reason: Text = "",
) -> Response:
    """Each button names its own break and exchange, so that one form serves them all."""
    return _or_again(
        lambda: reviews.move(
            id, version, spot, to, user.name, exchange=exchange, along=along, position=position, reason=reason
        ),
        f"/proposals/{id}",
        lambda problem: _spot_page(request, reviews, user, id, spot, "" if position else to, problem),
    )


@router.post("/proposals/{id}/lock")
def lock(reviews: TheReviews, user: Approver, id: Id, version: Version, spot: Text) -> Response:
    reviews.lock(id, version, spot, user.name)
    return RedirectResponse(_to_spot(id, spot), 303)


@router.post("/proposals/{id}/unlock")
def unlock(
    request: Request,
    reviews: TheReviews,
    user: Approver,
    id: Id,
    version: Version,
    spot: Text,
    reason: Text = "",
) -> Response:
    return _or_again(
        lambda: reviews.unlock(id, version, spot, user.name, reason),
        _to_spot(id, spot),
        lambda problem: _spot_page(request, reviews, user, id, spot, "", problem),
    )


@router.post("/proposals/{id}/add-order")
def add_order(
    request: Request, reviews: TheReviews, user: Approver, id: Id, form: Annotated[OrderForm, Form()]
) -> Response:
    typed = form.model_dump(exclude={"version", "csrf"})
    return _or_again(
        lambda: reviews.add_order(id, form.version, TypedOrder(**typed), user.name),
        f"/proposals/{id}",
        lambda problem: _log_page(request, reviews, user, id, "", problem, typed),
    )


@router.post("/proposals/{id}/withdraw-order")
def withdraw_order(reviews: TheReviews, user: Approver, id: Id, version: Version, spot: Text) -> Response:
    reviews.withdraw_order(id, version, spot, user.name)
    return RedirectResponse(f"/proposals/{id}", 303)


@router.post("/proposals/{id}/lose-breaks")
def lose_breaks(
    request: Request, reviews: TheReviews, user: Approver, id: Id, version: Version, lost: Ticked
) -> Response:
    return _or_again(
        lambda: reviews.lose_breaks(id, version, lost, user.name),
        f"/proposals/{id}",
        lambda problem: _log_page(request, reviews, user, id, "", problem),
    )


@router.post("/proposals/{id}/restore-break")
def restore_break(reviews: TheReviews, user: Approver, id: Id, version: Version, at: Words) -> Response:
    reviews.restore_break(id, version, at, user.name)
    return RedirectResponse(f"/proposals/{id}", 303)
