"""What the delivered changes were forecast to save, and what they did."""

import datetime as dt
from collections.abc import Iterable
from itertools import groupby

from fastapi import Request, Response

from traffic_opt import store
from traffic_opt.stewardship import queries
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.web.access import Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import TheReviews, render
from traffic_opt.web.pages.plots import paired_bars

router = page_router()
DAYS_SHOWN, ROWS_SHOWN = 91, 100


def _sum(savings: Iterable[float | None]) -> float | None:
    known = [dollars for dollars in savings if dollars is not None]
    return sum(known) if known else None


@router.get("/lift")
def lift(
    request: Request, reviews: TheReviews, user: Viewer, channel: str = "", everything: bool = False
) -> Response:
    with store.reading(reviews.site) as session:
        lifts = queries.lifts(session, channel or None) if session else []
        channels = queries.channels(session) if session else []
    recent = [one for one in lifts if lifts[-1].date - one.date < dt.timedelta(days=DAYS_SHOWN)]
    days = [(date, list(same)) for date, same in groupby(recent, key=lambda one: one.date)]
    figures = [
        (
            f"{date.day} {date:%b}",
            _sum(one.forecast_saved for one in same),
            _sum(one.realised_saved for one in same),
        )
        for date, same in days
    ]
    rated = [one for one in lifts if one.realised_saved is not None]
    return render(
        request,
        "lift.html",
        invented=is_demo(reviews.site),
        lifts=lifts[::-1][: None if everything else ROWS_SHOWN],
        total=len(lifts),
        rated=len(rated),
        realised=_sum(one.realised_saved for one in rated),
        forecast=_sum(one.forecast_saved for one in rated),
        chart=paired_bars(figures),
        channel=channel,
        channels=channels,
    )
