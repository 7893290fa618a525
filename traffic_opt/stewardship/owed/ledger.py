"""Loads the order lines that bear on a date."""

import datetime as dt

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import monday_of
from traffic_opt.model import Deal, name_key
from traffic_opt.stewardship.owed.offering import Ledger
from traffic_opt.stewardship.owed.reading import STILL_TO_AIR, calendar_of, kept_lines
from traffic_opt.store.tables.order_lines import OrderLineRow, PlacementRow
from traffic_opt.store.tables.stewardship import DealRow

EARLY = dt.timedelta(days=7)
"""The traffic system may air one of our spots before its week."""
REBOOKED_WITHIN = dt.timedelta(days=14)
"""A pre-emption that has aired is kept in view, since the traffic system may place it a second time."""


def ledger_on(session: Session, date: dt.date) -> Ledger:
    """A season has thousands of lines, so one of a past week is left out once its spots have aired."""
    lately = OrderLineRow.last_date >= max(date, dt.date.min + REBOOKED_WITHIN) - REBOOKED_WITHIN
    lost_lately = (OrderLineRow.origin == "pre-emption") & lately
    running = (
        (OrderLineRow.first_date <= min(date, dt.date.max - EARLY) + EARLY)
        & (OrderLineRow.until >= monday_of(date))  # the whole week's lines share its room
        & or_(OrderLineRow.last_date >= monday_of(date), lost_lately, STILL_TO_AIR)
    )
    in_its_log = OrderLineRow.id.in_(select(PlacementRow.line).filter_by(date=date).correlate(None))
    if not (lines := kept_lines(session, running | in_its_log)):
        return Ledger()
    keys = {name_key(kept.line.deal) for kept in lines}
    deals = session.execute(select(DealRow.deal, DealRow.terms).where(DealRow.deal.in_(keys)))
    return Ledger(
        lines,
        calendar_of(session, min(kept.line.first_date for kept in lines)),
        {key: Deal.model_validate_json(terms) for key, terms in deals},
    )
