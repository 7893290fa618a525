"""Deal pacing: how each guarantee stands, and a page for each deal."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from fastapi import Form, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt import store
from traffic_opt.model import name_key
from traffic_opt.stewardship import deal_list, deal_spots, stored_weights
from traffic_opt.stewardship.deal_list import Show
from traffic_opt.stewardship.deal_report import deal_report
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.stewardship.flights.audit import rule_counts
from traffic_opt.stewardship.flights.audit_rows import AUDIT_HEADER, audit_rows
from traffic_opt.stewardship.queries import UnknownDeal, known_deal
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.exports import Format, download
from traffic_opt.web.pages.layout import TheFigures, TheReviews, render
from traffic_opt.web.pages.plots import delivery_plot
from traffic_opt.web.pages.words import deal_path

router = page_router()
ROWS_SHOWN = 50
SHOWS: dict[Show, str] = {
    "guaranteed": "Guaranteed",
    "short": "Projected short",
    "running": "Still running",
    "all": "All deals",
}
STATES = {"rated": "Rated", "aired": "Aired, no rating yet", "logged": "In the log", "missed": "Did not air"}


@router.get("/deals")
def deals(
    request: Request,
    reviews: TheReviews,
    figures: TheFigures,
    user: Viewer,
    find: str = "",
    show: Show = "guaranteed",
    everything: bool = False,
    export: Format | None = None,
) -> Response:
    if export:
        rows = deal_list.deal_rows(deal_list.chosen(figures.standings.exact(), find, show))
        return download(reviews.site, "Deals", export, deal_list.HEADER, rows)
    standings, is_behind = figures.standings.at_once()
    found = deal_list.chosen(standings, find, show)
    among = None if everything else [name_key(one.deal.id) for one in found[:ROWS_SHOWN]]
    with store.reading(reviews.site) as session:
        weighed = stored_weights.weights_on(session, found=(), among=among) if session else []
    return render(
        request,
        "deals.html",
        invented=is_demo(reviews.site),
        standings=found if everything else found[:ROWS_SHOWN],
        total=len(found),
        is_behind=is_behind,
        weights={deal.id: deal for deal in weighed},
        expected=sum(one.expected_make_goods or 0 for one in found),
        wasted=sum(one.wasted or 0 for one in found),
        short=sum(bool(one.liability) for one in found),
        unknown=sum(one.liability is None for one in found),
        find=find,
        show=show,
        shows=SHOWS,
    )


@contextmanager
def _a_deal_on_record() -> Iterator[None]:
    try:
        yield
    except UnknownDeal as error:
        raise HTTPException(404, f"T{str(error)[1:]}") from None


@router.get("/deals/{name:path}")
def deal(
    request: Request,
    reviews: TheReviews,
    figures: TheFigures,
    user: Viewer,
    name: str,
    date: dt.date | None = None,
    export: Format | None = None,
    audit: bool = False,
) -> Response:
    if not name:
        return RedirectResponse("/deals", 307)
    asked = None
    with _a_deal_on_record(), store.reading(reviews.site) as session:
        if session and figures.audits and not export:
            asked = figures.audits.ask(session, known_deal(session, name))
        report = deal_report(session, reviews.site, name, asked.counts if asked else rule_counts)
    if export and audit:
        rows = audit_rows(report.flight_rules)
        return download(reviews.site, f"{report.standing.deal.id} audit", export, AUDIT_HEADER, rows)
    if export:
        title = f"{report.standing.deal.id} spots"
        return download(
            reviews.site, title, export, deal_spots.SPOT_HEADER, deal_spots.spot_rows(report.spots)
        )
    date = date or max((spot.date for spot in report.spots), default=None)
    return render(
        request,
        "deal.html",
        invented=is_demo(reviews.site),
        report=report,
        is_being_counted=bool(asked and asked.is_late),
        plot=delivery_plot(report.standing, report.days),
        busiest=max((spots for part in report.dayparts for spots in part.by_date.values()), default=0),
        date=date,
        spots=[spot for spot in report.spots if spot.date == date],
        uncounted=sum(not spot.counts for spot in report.spots),
        states=STATES,
        most=stored_weights.MAX_OVERRIDE,
    )


@router.post("/deals/{name:path}")
def override(
    reviews: TheReviews,
    user: Approver,
    name: str,
    weight: Annotated[float | None, Form(ge=0, le=stored_weights.MAX_OVERRIDE)] = None,
    note: Annotated[str, Form(max_length=1000)] = "",
    clear: Annotated[bool, Form()] = False,
) -> Response:
    if clear == (weight is not None):
        raise HTTPException(422, "Give a weight, or clear the override.")
    with _a_deal_on_record(), store.writing(reviews.site) as session:
        if weight is None:
            found = stored_weights.clear_override(session, name, user.name)
        else:
            found = stored_weights.set_override(session, name, weight, user.name, note)
    return RedirectResponse(f"{deal_path(found.id)}#weight", 303)
