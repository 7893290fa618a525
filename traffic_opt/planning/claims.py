"""What has a claim on the site's time: the unplaced spots of booked plans, make-goods and pre-emptions."""

import datetime as dt
import json
from collections.abc import Collection, Iterator

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND, monday_of
from traffic_opt.model import Deal
from traffic_opt.model.order_lines import KeptLine, OrderLine
from traffic_opt.model.planning import Holding, Offer
from traffic_opt.planning import plan_lines, stored_results
from traffic_opt.planning.seating import Claim
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.order_lines import lines_of
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.plans import BookingRow


def offer_of(row: BookingRow) -> Offer:
    return Offer(
        Deal.model_validate_json(row.terms), stored_results.holdings_from_json(json.loads(row.holdings))
    )


def _waiting(kept: KeptLine, first: dt.date) -> int:
    """Spots of a show that a chosen grid moves have no day until its log comes, and still need their time."""
    return kept.count("unplaced") + kept.count("lapsed") * (kept.line.last_date >= first)


def claims_since(session: Session, first: dt.date, without: Collection[BookingRow] = ()) -> list[Claim]:
    """Oldest first. A plan that an earlier release booked may have no order lines, and still counts."""
    left_out = {plan_lines.source_of(row.plan) for row in without}
    with_lines = set(session.scalars(select(OrderLineRow.source).distinct()))
    untracked = [
        Claim(line, line.units, is_tracked=False)
        for row in session.scalars(select(BookingRow).filter_by(cancelled_at=None).order_by(BookingRow.id))
        if plan_lines.source_of(row.plan) not in with_lines
        for line in plan_lines.lines_of_offer(offer_of(row), row.plan)
        if line.last_date >= first
    ]
    tracked = [Claim(kept.line, _waiting(kept, first)) for kept in lines_of(session, since=first)]
    return [one for one in (*untracked, *tracked) if one.units and one.line.source not in left_out]


def _show_of(line: OrderLine, site: Site) -> str | None:
    """Its program, or else the daypart in which its hours begin."""
    if line.spot.programs:
        return line.spot.programs[0]
    day = site.broadcast_day(line.first_date)
    starts = (one.start for one in line.spot.windows if not one.excluded)
    return next((site.daypart_at(day, day.elapsed(start)) for start in starts), None)


def make_goods(session: Session, site: Site) -> Iterator[tuple[OrderLineRow, Holding]]:
    """Approved make-goods as inventory that is taken, for a plan whose inventory is a table."""
    for row in session.scalars(select(OrderLineRow).filter_by(origin="make-good", cancelled_at=None)):
        line = OrderLine.model_validate_json(row.terms)
        if show := _show_of(line, site):
            spot, week = line.spot, monday_of(line.first_date)
            seconds, client = max(round(spot.length / SECOND), 1), spot.advertiser or line.deal
            days = line.first_date.weekday(), min((line.last_date - week).days, 6)
            yield row, Holding(client, spot.category, show, week, seconds, line.units, 0.0, *days)
