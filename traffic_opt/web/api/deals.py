"""The deals, their overrides and the morning's discrepancies as JSON."""

import datetime as dt

from pydantic import Field

from traffic_opt import store
from traffic_opt.stewardship import morning as report
from traffic_opt.stewardship import stored_weights
from traffic_opt.stewardship.deal_list import Show, find_deals
from traffic_opt.stewardship.deal_report import DealReport, deal_report
from traffic_opt.stewardship.standing import Standing
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import Body, TheReviews, TheSite, Words, api_router

router = api_router("deals")


class NewWeight(Body):
    weight: float = Field(ge=0, le=stored_weights.MAX_OVERRIDE, description="1 is a deal that is short.")
    note: Words = ""


@router.get("/deals")
def deals(
    site: TheSite, find: Words = "", show: Show = "guaranteed", through: dt.date | None = None
) -> list[Standing]:
    """The deals whose name, advertisers and demo have every word of `find`, the largest liability first."""
    return store.read_at_length(site, lambda session: find_deals(session, find, show, through))


@router.get("/deals/{name:path}")
def deal(site: TheSite, name: Words) -> DealReport:
    """A deal's standing, its delivery by day, its spots and dayparts, and its override."""
    with store.reading(site) as session:
        return deal_report(session, site, name)


@router.put("/deals/{name:path}/override")
def set_override(site: TheSite, user: Approver, name: Words, body: NewWeight) -> DealReport:
    """Set the deal's weight by hand, until it is cleared."""
    with store.writing(site) as session:
        stored_weights.set_override(session, name, body.weight, user.name, body.note)
    return deal(site, name)


@router.delete("/deals/{name:path}/override")
def clear_override(site: TheSite, user: Approver, name: Words) -> DealReport:
    """Go back to the weight that is worked out."""
    with store.writing(site) as session:
        stored_weights.clear_override(session, name, user.name)
    return deal(site, name)


@router.get("/morning")
def morning(reviews: TheReviews, date: dt.date | None = None, channel: Words | None = None) -> report.Morning:
    """Where a broadcast day's as-run files differ from its logs. By default, the last day that has ended."""
    with store.reading(reviews.site) as session:
        return report.morning(session, date or report.yesterday(reviews.site, reviews.now()), channel)
