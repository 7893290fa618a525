"""Compiles the pages' queries and fills their caches, so that a large site's first visitor need not."""

from itertools import islice

from sqlalchemy import select

from traffic_opt import store
from traffic_opt.settings.site import Site
from traffic_opt.stewardship import queries
from traffic_opt.stewardship.deal_report import deal_report
from traffic_opt.stewardship.flights.audit import FlightAudit
from traffic_opt.stewardship.make_goods import rounds
from traffic_opt.stewardship.make_goods.totals import offer_totals
from traffic_opt.store.tables.stewardship import DealRow


def warm_up(site: Site) -> None:
    with store.reading(site, at_one_moment=False) as session:
        if session is None:
            return
        queries.lifts(session)
        deals = list(islice(offer_totals(session).deals, 1))
        rounds.listing(session, (), open_among=deals, most_approved=1)
        for deal in session.scalars(select(DealRow.deal).limit(1)).all():
            deal_report(session, site, deal, lambda *_: FlightAudit())
