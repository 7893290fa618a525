"""The page of spots that lost their day."""

from collections import Counter
from functools import partial
from typing import Annotated, Literal

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt import store
from traffic_opt.stewardship import follow_up
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.figures import jobs
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.exports import Format, download
from traffic_opt.web.pages.layout import TheFigures, TheReviews, render

router = page_router()
ROWS_SHOWN = 50
STATES = {
    "lapsed": ("Needs a decision", "bad"),
    "unplaced": ("Waiting for a log", "warn"),
    "placed": ("In a log", ""),
    "aired": ("Aired", "good"),
    "credited": ("Credited", ""),
    "rebooked": ("Rebooked", ""),
}


@router.get("/pre-emptions")
def pre_emptions(
    request: Request,
    reviews: TheReviews,
    figures: TheFigures,
    user: Viewer,
    all: bool = False,
    everything: bool = False,
    export: Format | None = None,
) -> Response:
    if all or export:
        with store.reading(reviews.site) as session:
            found, is_behind = follow_up.pre_emptions(session, everything=all), False
    else:
        found, is_behind = figures.pre_emptions.at_once()
    if export:
        return download(reviews.site, "Pre-emptions", export, follow_up.HEADER, follow_up.rows_of(found))
    return render(
        request,
        "pre_emptions.html",
        invented=is_demo(reviews.site),
        found=found if everything else found[:ROWS_SHOWN],
        total=len(found),
        is_behind=is_behind,
        counts=Counter(one.state for one in found),
        everything=all,
        causes=follow_up.CAUSES,
        states=STATES,
    )


@router.post("/pre-emptions/{spot}")
def settle(
    reviews: TheReviews,
    figures: TheFigures,
    user: Approver,
    spot: str,
    mark: Annotated[Literal["credited", "rebooked", "none"], Form()],
    note: Annotated[str, Form(max_length=1000)] = "",
) -> Response:
    with store.writing(reviews.site) as session:
        if mark == "none":
            follow_up.reopen(session, spot, user.name)
        else:
            follow_up.settle(session, spot, mark, user.name, note)
    # The next page must show the mark, and the child may be busy for seconds.
    figures.pre_emptions.work_out_again(partial(jobs.pre_emptions, reviews.site))
    return RedirectResponse("/pre-emptions", 303)
