"""Reads the books."""

import datetime as dt
from collections.abc import Iterable

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.model import Deal, name_key
from traffic_opt.stewardship.lift import Lift
from traffic_opt.stewardship.standing import UNIT, Delivery, Standing, counts_for, standing
from traffic_opt.store.tables.stewardship import AiringRow, DayRow, DealRow


def known_deals(session: Session) -> dict[str, Deal]:
    """Under the `name_key` of their ids."""
    rows = sorted(session.scalars(select(DealRow)), key=lambda row: row.deal)
    return {row.deal: Deal.model_validate_json(row.terms) for row in rows}


def channels(session: Session) -> list[str]:
    return sorted(session.scalars(select(func.min(DayRow.channel_name)).group_by(DayRow.channel)))


def deliveries(session: Session, deals: Iterable[Deal], before: dt.date = dt.date.max) -> dict[str, Delivery]:
    """By deal id, over all channels. Only what aired inside a deal's flight counts."""
    days = frozenset(session.scalars(select(DayRow.date).where(DayRow.date < before)))
    by_key = {name_key(deal.id): deal for deal in deals}
    found = {deal.id: Delivery(days=days) for deal in by_key.values()}
    row = AiringRow
    kinds = (row.deal, row.date, row.aired, row.audience.is_not(None), row.forecast.is_not(None))
    seen = func.sum(func.coalesce(row.audience, row.forecast) * row.length)
    sums = select(*kinds, func.sum(row.length), seen).where(row.date < before).group_by(*kinds)
    for key, date, aired, rated, forecast, ticks, viewer_ticks in session.execute(sums):
        deal = by_key.get(key or "")
        if deal is None or not counts_for(deal, date):
            continue
        delivery, units = found[deal.id], int(ticks) / UNIT
        if not aired:
            delivery.missed_units += units
        elif rated:
            delivery.units += units
            delivery.impressions += viewer_ticks / UNIT
        elif forecast:
            delivery.pending_units += units
            delivery.pending_impressions += viewer_ticks / UNIT
        else:
            delivery.unknown_units += units
    return found


def standings(session: Session, through: dt.date | None = None) -> list[Standing]:
    """Every guaranteed deal, the largest liability first."""
    deals = [deal for deal in known_deals(session).values() if deal.guaranteed]
    last = through or session.scalar(select(func.max(DayRow.date))) or dt.date.today()
    today = min(last, dt.date.max - dt.timedelta(days=1)) + dt.timedelta(days=1)
    delivered = deliveries(session, deals, today)
    found = [standing(deal, delivered[deal.id], today) for deal in deals]
    return sorted(found, key=lambda one: (-(one.liability or 0), one.wasted or 0))


def lifts(session: Session, channel: str | None = None) -> list[Lift]:
    """Of every recorded day, earliest first."""
    query = select(DayRow.lift).order_by(DayRow.date, DayRow.channel)
    if channel is not None:
        query = query.where(DayRow.channel == name_key(channel))
    return [Lift.model_validate_json(text) for text in session.scalars(query) if text]
