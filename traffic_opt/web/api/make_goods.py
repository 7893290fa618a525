"""Offers of make-goods as JSON."""

from fastapi import Response
from pydantic import Field

from traffic_opt.service import make_goods as desk
from traffic_opt.stewardship.make_goods.rounds import MakeGoods, NumberedOffer
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import Body, TheReviews, TheSite, Words, api_router

router = api_router("make-goods")


class Offers(Body):
    offers: list[int] = Field(min_length=1, max_length=20_000, description="Their numbers.")


@router.get("/make-goods")
def make_goods(reviews: TheReviews, deal: Words | None = None) -> MakeGoods:
    """The open and the approved offers. They are worked out again if the records have changed."""
    return desk.offers(reviews, deal)


@router.post("/make-goods/approve")
def approve_make_goods(reviews: TheReviews, user: Approver, body: Offers) -> list[NumberedOffer]:
    """Approve all of these offers, or none. Each becomes unplaced spots of its deal."""
    return desk.approve(reviews, body.offers, user.name)


@router.post("/make-goods/withdraw")
def withdraw_make_goods(reviews: TheReviews, user: Approver, body: Offers) -> list[NumberedOffer]:
    """Take back approved offers that have no unit in a log."""
    return desk.withdraw(reviews, body.offers, user.name)


@router.get("/make-goods/workbook", response_class=Response)
def make_goods_workbook(site: TheSite, deal: Words) -> Response:
    """A deal's approved offers for its agency or, until there is one, its open offers."""
    return Response(desk.workbook(site, deal), media_type="application/octet-stream")
