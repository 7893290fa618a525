"""Make-goods: the offers by deal, for an approver to accept, and those that are approved."""

from itertools import groupby
from operator import attrgetter
from typing import Annotated
from urllib.parse import urlencode

from fastapi import Form, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt import store
from traffic_opt.service import make_goods as desk
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.stewardship.make_goods import rounds
from traffic_opt.stewardship.make_goods.workbook import HEADER, offer_rows
from traffic_opt.stewardship.queries import known_deal
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.pages.downloads import XLSX, attachment
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.exports import Format, download
from traffic_opt.web.pages.layout import TheFigures, TheReviews, render

router = page_router()
DEALS_SHOWN = 25
APPROVED_SHOWN = 50
Numbers = Annotated[list[str] | None, Form()]
"""A field may hold several, since a form may have only so many fields."""


@router.get("/make-goods")
def make_goods(
    request: Request,
    reviews: TheReviews,
    figures: TheFigures,
    user: Viewer,
    deal: str = "",
    everything: bool = False,
    export: Format | None = None,
) -> Response:
    if export:
        return download(
            reviews.site, "Make-goods", export, HEADER, offer_rows(desk.offers(reviews, deal).offers)
        )
    is_behind, standings = figures.ask_for_offers(), figures.standings.at_once()
    with store.reading(reviews.site) as session:
        name, most = (
            known_deal(session, deal).id if deal else None,
            None if everything or deal else APPROVED_SHOWN,
        )
        found = (
            rounds.listing(session, standings.value, deal=name, most_approved=most)
            if session
            else rounds.MakeGoods()
        )
        all_approved = rounds.count_approved(session) if session and most else len(found.approved)
    by_deal = [list(offers) for _, offers in groupby(found.offers, attrgetter("deal"))]
    approved = sorted(found.approved, key=attrgetter("decided_at"), reverse=True)
    return render(
        request,
        "make_goods.html",
        invented=is_demo(reviews.site),
        found=found,
        deal=deal,
        by_deal=by_deal if everything else by_deal[:DEALS_SHOWN],
        deals=len(by_deal),
        not_offered=found.not_offered if everything else found.not_offered[:DEALS_SHOWN],
        approved=approved,
        all_approved=all_approved,
        is_behind=is_behind or standings.is_behind,
        fault=figures.offers_fault if is_behind else "",
    )


@router.get("/make-goods/workbook")
def workbook(reviews: TheReviews, user: Viewer, deal: str) -> Response:
    return attachment(f"{deal} make-goods.xlsx", desk.workbook(reviews.site, deal), XLSX)


def _numbers(fields: list[str] | None) -> list[int]:
    words = " ".join(fields or ()).split()
    if not words or not all(word.isascii() and word.isdecimal() and len(word) < 12 for word in words):
        raise HTTPException(422, "Check at least one offer.")
    return list(map(int, words))


def _back(deal: str, place: str = "") -> Response:
    return RedirectResponse(f"/make-goods{'?' + urlencode({'deal': deal}) if deal else ''}{place}", 303)


@router.post("/make-goods/approve")
def approve(
    reviews: TheReviews, user: Approver, offer: Numbers = None, deal: Annotated[str, Form()] = ""
) -> Response:
    desk.approve(reviews, _numbers(offer), user.name)
    return _back(deal, "#approved")


@router.post("/make-goods/withdraw")
def withdraw(
    reviews: TheReviews, user: Approver, offer: Numbers = None, deal: Annotated[str, Form()] = ""
) -> Response:
    desk.withdraw(reviews, _numbers(offer), user.name)
    return _back(deal)


@router.post("/make-goods")
def work_out_again(figures: TheFigures, user: Approver, deal: Annotated[str, Form()] = "") -> Response:
    figures.ask_for_offers(afresh=True)
    return _back(deal)
