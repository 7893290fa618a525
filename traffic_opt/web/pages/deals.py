"""Deal pacing: how each guarantee stands."""

from fastapi import Request, Response

from traffic_opt import store
from traffic_opt.model import name_key
from traffic_opt.stewardship.queries import standings
from traffic_opt.stewardship.stored_weights import weights_on
from traffic_opt.web.access import Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import TheReviews, is_demo, render

router = page_router()


@router.get("/deals")
def deals(request: Request, reviews: TheReviews, user: Viewer, find: str = "") -> Response:
    with store.reading(reviews.site) as session:
        found = standings(session) if session else []
        weights = {deal.id: deal for deal in weights_on(session, found=found)} if session else {}
    return render(
        request,
        "deals.html",
        invented=is_demo(reviews.site),
        standings=[one for one in found if name_key(find) in name_key(one.deal.id)],
        total=len(found),
        weights=weights,
        expected=sum(one.expected_make_goods or 0 for one in found),
        wasted=sum(one.wasted or 0 for one in found),
        short=sum(bool(one.liability) for one in found),
        unknown=sum(one.liability is None for one in found),
        find=find,
    )
