"""The time that is unsold, by day and daypart and by show and week."""

import datetime as dt

from fastapi import Request, Response

from traffic_opt import store
from traffic_opt.planning.avails_report import HEADER, MOST_WEEKS, USUAL_WEEKS, avails_report, of_channel
from traffic_opt.planning.avails_summary import summaries
from traffic_opt.planning.grid_choices import channel_names
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.web.access import Viewer
from traffic_opt.web.api.avails import Weeks
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.exports import Format, download
from traffic_opt.web.pages.layout import TheFigures, TheReviews, render

router = page_router()


@router.get("/avails")
def avails(
    request: Request,
    reviews: TheReviews,
    figures: TheFigures,
    user: Viewer,
    first: dt.date | None = None,
    weeks: Weeks = USUAL_WEEKS,
    channel: str = "",
    export: Format | None = None,
) -> Response:
    site = reviews.site
    usual, is_behind = figures.avails.at_once() if weeks == USUAL_WEEKS and not export else (None, False)
    if (
        usual
        and (first == usual.first_date if first else not channel)
        and (own := of_channel(usual, site, channel))
    ):
        report = own
    else:
        report = store.read_at_length(
            site, lambda session: avails_report(session, site, first, weeks, channel)
        )
        is_behind = False
    if export:
        return download(site, f"Avails {report.first_date or ''}".strip(), export, HEADER, report.rows())
    return render(
        request,
        "avails.html",
        report=report,
        summaries=summaries(report, site),
        is_behind=is_behind,
        weeks=weeks,
        most_weeks=MOST_WEEKS,
        channel=channel,
        channels=channel_names(site),
        invented=is_demo(site),
    )
