"""What a planning job takes from the database. It is read first, since the service's children open none."""

import datetime as dt

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.model import name_key
from traffic_opt.planning import booking, claims
from traffic_opt.planning.open_plans import open_plans
from traffic_opt.planning.records import SiteFacts
from traffic_opt.planning.stored_results import GRID
from traffic_opt.planning.unsold_time import read_unsold_time
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.spot_audience import DAYS, SHARES
from traffic_opt.store.tables.stewardship import AiringRow

FEWEST_SPOTS = 100


def _spot_share(session: Session, channel: str | None) -> float | None:
    """By the impressions of the last weeks that were posted."""
    row = AiringRow
    rated = [row.aired.is_(True), row.audience.is_not(None), row.quarter_hour_audience > 0]
    rated += [row.channel == name_key(channel)] if channel else []
    if (last := session.scalar(select(row.date).where(*rated).order_by(row.date.desc()).limit(1))) is None:
        return None
    sums = func.sum(row.length * row.audience), func.sum(row.length * row.quarter_hour_audience)
    recent = select(func.count(), *sums).where(*rated, row.date > last - dt.timedelta(days=DAYS))
    spots, drew, quarter_hours = session.execute(recent).one()
    if spots < FEWEST_SPOTS or not (drew and quarter_hours):
        return None
    return min(max(drew / quarter_hours, SHARES[0]), SHARES[1])


def read_facts(
    session: Session, site: Site, kind: str, channel: str | None, revises: int | None = None
) -> SiteFacts:
    """A new version of a plan may reuse the inventory that an older one holds."""
    bookings = booking.holdings_by_booking(session, but_versions_of=revises)
    booked = [one for holdings in bookings.values() for one in holdings]
    booked += [held for _, held in claims.make_goods(session, site)]
    if kind == GRID or kind.endswith("-template"):
        return SiteFacts(booked, list(bookings))
    replaced = [row for row in booking.standing(session) if row.id not in bookings]
    return SiteFacts(
        booked,
        list(bookings),
        read_unsold_time(session, site, without=replaced),
        open_plans(session, channel) if kind == "snapshot" else (),
        _spot_share(session, channel) if kind == "plan" else None,
    )
