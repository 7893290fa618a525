"""Make-goods: the offers by deal, for an approver to accept, and those that are approved."""

from collections.abc import Sequence
from itertools import groupby, islice
from operator import attrgetter
from typing import Annotated
from urllib.parse import urlencode

from fastapi import Form, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.service import make_goods as desk
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.stewardship.make_goods import rounds
from traffic_opt.stewardship.make_goods.totals import OfferTotals, offer_totals
from traffic_opt.stewardship.make_goods.workbook import HEADER, offer_rows
from traffic_opt.stewardship.queries import known_deal
from traffic_opt.stewardship.standing import Standing
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.pages.downloads import XLSX, attachment
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.exports import Format, download
from traffic_opt.web.pages.layout import LARGEST_ID, TheFigures, TheReviews, render

router = page_router()
DEALS_A_PAGE = 10
OTHERS_SHOWN = 25
"""Of the approved offers, and of the deals that have none."""
Numbers = Annotated[list[str] | None, Form()]
"""A field may hold several, since a form may have only so many fields."""


def _page_of_offers(
    session: Session, standings: Sequence[Standing], totals: OfferTotals, skipped: int
) -> rounds.MakeGoods:
    """Its liability is that of all deals."""
    deals = dict(islice(totals.most_owed(standings), skipped, skipped + DEALS_A_PAGE))
    own = [one for one in deals.values() if one]
    found = rounds.listing(session, own, open_among=list(deals), most_approved=OTHERS_SHOWN)
    return found.model_copy(update={"liability": sum(one.liability or 0 for one in standings)})


@router.get("/make-goods")
def make_goods(
    request: Request,
    reviews: TheReviews,
    figures: TheFigures,
    user: Viewer,
    deal: str = "",
    everything: bool = False,
    page: Annotated[int, Query(ge=1, le=LARGEST_ID)] = 1,
    export: Format | None = None,
) -> Response:
    if export:
        return download(
            reviews.site, "Make-goods", export, HEADER, offer_rows(desk.offers(reviews, deal).offers)
        )
    is_behind, standings = figures.offers.ask(), figures.standings.at_once()
    found, totals, is_whole, skipped = rounds.MakeGoods(), OfferTotals(), everything or deal, 0
    with store.reading(reviews.site) as session:
        name = known_deal(session, deal).id if deal else None
        totals = offer_totals(session, name) if session else totals
        if session and is_whole:
            found = rounds.listing(session, standings.value, deal=name)
        elif session:
            skipped = min(page - 1, max(len(totals.deals) - 1, 0) // DEALS_A_PAGE) * DEALS_A_PAGE
            found = _page_of_offers(session, standings.value, totals, skipped)
    by_deal = [list(offers) for _, offers in groupby(found.offers, attrgetter("deal"))]
    approved = sorted(found.approved, key=attrgetter("decided_at"), reverse=True)
    return render(
        request,
        "make_goods.html",
        invented=is_demo(reviews.site),
        found=found,
        deal=deal,
        by_deal=by_deal,
        totals=totals,
        skipped=skipped,
        page=skipped // DEALS_A_PAGE + 1,
        not_offered=found.not_offered if everything else found.not_offered[:OTHERS_SHOWN],
        approved=approved,
        is_behind=is_behind or standings.is_behind,
        fault=figures.offers.fault if is_behind else "",
    )


@router.get("/make-goods/workbook")
def workbook(reviews: TheReviews, user: Viewer, deal: str) -> Response:
    return attachment(f"{deal} make-goods.xlsx", desk.workbook(reviews.site, deal), XLSX)


def _numbers(fields: list[str] | None) -> list[int]:
    words = " ".join(fields or ()).split()
    if not words or not all(word.isascii() and word.isdecimal() and len(word) < 12 for word in words):
        raise HTTPException(422, "Check at least one offer.")
    return sorted(map(int, words))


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
    figures.offers.ask(afresh=True)
    return _back(deal)
