"""The site's avails as JSON."""

import datetime as dt
from typing import Annotated

from fastapi import Query

from traffic_opt import store
from traffic_opt.planning.avails_report import MOST_WEEKS, USUAL_WEEKS, AvailsReport, avails_report
from traffic_opt.web.api.base import TheSite, Words, api_router

router = api_router("planning")
Weeks = Annotated[int, Query(ge=1, le=MOST_WEEKS)]


@router.get("/avails")
def avails(
    site: TheSite, first: dt.date | None = None, weeks: Weeks = USUAL_WEEKS, channel: Words = ""
) -> AvailsReport:
    """Sold, booked and unsold 30-second units by day, daypart and show, from the first day on sale."""
    return store.read_at_length(site, lambda session: avails_report(session, site, first, weeks, channel))
