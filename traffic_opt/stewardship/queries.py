"""Reads the delivery records."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from sqlalchemy import Double, cast, func, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import UNIT
from traffic_opt.model import Deal, name_key
from traffic_opt.model.money import USUAL_ERROR
from traffic_opt.stewardship.airtime import Airtime, ChannelDay
from traffic_opt.stewardship.coming_logs import coming_airtime
from traffic_opt.stewardship.delivery import Delivery, counts_for
from traffic_opt.stewardship.lift import Lift
from traffic_opt.stewardship.standing import Standing, standing
from traffic_opt.stewardship.unrecorded_days import UnrecordedDays
from traffic_opt.store.tables.stewardship import AiringRow, ComingLogRow, DayRow, DealRow


def known_deals(session: Session) -> dict[str, Deal]:
    """Under the `name_key` of their ids."""
    rows = sorted(session.scalars(select(DealRow)), key=lambda row: row.deal)
    return {row.deal: Deal.model_validate_json(row.terms) for row in rows}


def channels(session: Session) -> list[str]:
    return sorted(session.scalars(select(func.min(DayRow.channel_name)).group_by(DayRow.channel)))


def _logs(
    session: Session, before: dt.date, without: ChannelDay | None
) -> tuple[set[ChannelDay], set[ChannelDay]]:
    """The days that are on record, and those that have a coming log."""
    recorded, coming = (
        {
            (channel, date)
            for channel, date in session.execute(select(row.channel, row.date).where(row.date < before))
        }
        - {without}
        for row in (DayRow, ComingLogRow)
    )
    return recorded, coming


def _add_airings(
    session: Session, deals: Mapping[str, Deal], found: Mapping[str, Delivery], days: set[ChannelDay]
) -> None:
    row, units = AiringRow, cast(AiringRow.length, Double) / UNIT
    kinds = (row.deal, row.channel, row.date, row.aired, row.audience.is_not(None), row.forecast.is_not(None))
    error = func.coalesce(row.forecast_error, USUAL_ERROR * row.forecast) * units
    impressions = func.coalesce(row.audience, row.forecast) * units
    sums: list[Any] = [func.sum(figure) for figure in (units, impressions, error, error * error)]
    since = min((deal.first_date or dt.date.min for deal in deals.values()), default=dt.date.max)
    query = select(*kinds, *sums).where(row.date >= since).group_by(*kinds)
    for key, channel, date, aired, rated, forecast, count, seen, errors, squares in session.execute(query):
        deal = deals.get(key or "")
        if deal is None or (channel, date) not in days or not counts_for(deal, date):
            continue
        delivery = found[deal.id]
        if not aired:
            delivery.missed_units += count
            continue
        airtime = delivery.by_day.setdefault((channel, date), Airtime())
        if rated:
            delivery.units += count
            delivery.impressions += seen
        elif forecast:
            delivery.pending_units += count
            delivery.pending_impressions += seen
            airtime.forecast, airtime.error, airtime.error_squares = seen, errors, squares
        else:
            delivery.unknown_units += count
            airtime.unknown_units = count
            continue
        airtime.units += count
        airtime.impressions += seen


def _nothing_yet(known: set[ChannelDay], coming: set[ChannelDay], unknown: Iterable[ChannelDay]) -> Delivery:
    logs: dict[str, set[dt.date]] = {}
    for channel, date in known | coming:
        logs.setdefault(channel, set()).add(date)
    return Delivery(days={date for _, date in known}, logs=logs, others_days={date for _, date in unknown})


def deliveries(
    session: Session, deals: Iterable[Deal], before: dt.date = dt.date.max, without: ChannelDay | None = None
) -> dict[str, Delivery]:
    """By deal id, over all channels, with the coming logs. Only what is inside a deal's flight counts."""
    recorded, coming = _logs(session, before, without)
    by_key, unrecorded = {name_key(deal.id): deal for deal in deals}, UnrecordedDays(session, recorded)
    unknown = {key: frozenset(unrecorded.unknown_to(key)) for key in by_key}
    blank = {days: _nothing_yet(recorded - days, coming, days) for days in set(unknown.values())}
    found = {deal.id: replace(blank[unknown[key]], by_day={}) for key, deal in by_key.items()}
    _add_airings(session, by_key, found, recorded)
    for day, by_deal in coming_airtime(session, coming - recorded.difference(*blank)).items():
        for key, airtime in by_deal.items():
            deal = by_key.get(key)
            if deal and counts_for(deal, day[1]) and (day not in recorded or day in unknown[key]):
                found[deal.id].by_day[day] = airtime
    return found


def standings(session: Session, through: dt.date | None = None) -> list[Standing]:
    """Every guaranteed deal, the largest liability first."""
    deals = [deal for deal in known_deals(session).values() if deal.guaranteed]
    last = through or session.scalar(select(func.max(DayRow.date))) or dt.date.today()
    today = min(last, dt.date.max - dt.timedelta(days=1)) + dt.timedelta(days=1)
    delivered = deliveries(session, deals, today if through else dt.date.max)
    found = [standing(deal, delivered[deal.id], today) for deal in deals]
    return sorted(found, key=lambda one: (-(one.liability or 0), one.wasted or 0))


def lifts(session: Session, channel: str | None = None) -> list[Lift]:
    """Of every recorded day, earliest first."""
    query = select(DayRow.lift).order_by(DayRow.date, DayRow.channel)
    if channel is not None:
        query = query.where(DayRow.channel == name_key(channel))
    return [Lift.model_validate_json(text) for text in session.scalars(query) if text]
