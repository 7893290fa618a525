"""Reads the delivery records."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError, did_you_mean
from traffic_opt.model import Deal, name_key
from traffic_opt.stewardship.advertisers import advertisers_by_deal
from traffic_opt.stewardship.airtime import Airtime, ChannelDay
from traffic_opt.stewardship.approved_units import approved_units
from traffic_opt.stewardship.coming_logs import coming_airtime
from traffic_opt.stewardship.day_totals import Total, totals_since
from traffic_opt.stewardship.delivery import Delivery, counts_for, days_that_count
from traffic_opt.stewardship.lift import Lift
from traffic_opt.stewardship.standing import Standing, standing
from traffic_opt.stewardship.unrecorded_days import UnrecordedDays
from traffic_opt.store.base import storable
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.stewardship import ComingLogRow, DayRow, DealRow


class UnknownDeal(TrafficOptError):
    """No deal of that name is on record."""


_deal_from = lru_cache(maxsize=2**15)(Deal.model_validate_json)
"""A year has thousands of deals, and few of them change."""
_lift_from = lru_cache(maxsize=2**13)(Lift.model_validate_json)


def known_deals(session: Session, among: Collection[str] | None = None) -> dict[str, Deal]:
    """Under the `name_key` of their ids, as are those that they are to be `among`."""
    rows = select(DealRow.deal, DealRow.terms)
    found = session.execute(rows if among is None else rows.where(DealRow.deal.in_(among))).all()
    return {key: _deal_from(terms) for key, terms in sorted(map(tuple, found))}


def known_deal(session: Session | None, name: str) -> Deal:
    if session and (found := known_deals(session, [storable(name_key(name))]).get(name_key(name))):
        return found
    hint = did_you_mean(name, [deal.id for deal in known_deals(session).values()] if session else [])
    hint = hint or " Deals go on record when a log is posted, recorded or weighed for the week."
    raise UnknownDeal(f"there is no deal {name!r:.80} on record.{hint}")


def channels(session: Session) -> list[str]:
    return sorted(session.scalars(select(func.min(DayRow.channel_name)).group_by(DayRow.channel)))


def _logs(
    session: Session, before: dt.date, without: ChannelDay | None
) -> tuple[set[ChannelDay], set[ChannelDay]]:
    """The days that are on record, and those that have a coming log."""
    recorded, coming = (
        {
            (channel, date)
            for channel, date in session.execute(select(row.channel, row.date).where(row.date < before)).all()
        }
        - {without}
        for row in (DayRow, ComingLogRow)
    )
    return recorded, coming


def _add_total(delivery: Delivery, day: ChannelDay, total: Total) -> None:
    _, aired, rated, forecast, units, seen, errors, squares = total
    if not aired:
        delivery.missed_units += units
        return
    airtime = delivery.by_day.setdefault(day, Airtime())
    if rated:
        delivery.units += units
        delivery.impressions += seen
    elif forecast:
        delivery.pending_units += units
        delivery.pending_impressions += seen
        airtime.forecast, airtime.error, airtime.error_squares = seen, errors, squares
    else:
        delivery.unknown_units += units
        airtime.unknown_units = units
        return
    airtime.units += units
    airtime.impressions += seen


def _add_airings(
    session: Session, deals: Mapping[str, Deal], found: Mapping[str, Delivery], days: set[ChannelDay]
) -> None:
    since = min((deal.first_date or dt.date.min for deal in deals.values()), default=dt.date.max)
    dates = {date for _, date in days}
    wanted = {key: (found[deal.id], set(days_that_count(deal, dates))) for key, deal in deals.items()}
    for key, (delivery_of, counted) in wanted.items():
        later = delivery_of.make_goods.days() & dates
        counted.update(day for day in later if counts_for(deals[key], day, delivery_of.make_goods))
    last = max((max(counted) for _, counted in wanted.values() if counted), default=dt.date.min)
    for day, totals in totals_since(session, since, next(iter(deals)) if len(deals) == 1 else None, last):
        for total in totals if day in days else ():
            delivery, counting = wanted.get(total[0], (None, ()))
            if delivery and day[1] in counting:
                _add_total(delivery, day, total)


def _nothing_yet(known: set[ChannelDay], coming: set[ChannelDay], unknown: Iterable[ChannelDay]) -> Delivery:
    logs: dict[str, set[dt.date]] = {}
    for channel, date in known | coming:
        logs.setdefault(channel, set()).add(date)
    return Delivery(days={date for _, date in known}, logs=logs, others_days={date for _, date in unknown})


def _with_plan_lines(session: Session, since: dt.date) -> set[str]:
    standing = select(OrderLineRow.deal).filter_by(origin="plan", cancelled_at=None)
    return set(session.scalars(standing.where(OrderLineRow.until >= since).distinct()))


def deliveries(
    session: Session, deals: Iterable[Deal], before: dt.date = dt.date.max, without: ChannelDay | None = None
) -> dict[str, Delivery]:
    """By deal id, over all channels, with the coming logs. Only the flight and its make-goods count."""
    recorded, coming = _logs(session, before, without)
    by_key, unrecorded = {name_key(deal.id): deal for deal in deals}, UnrecordedDays(session, recorded)
    unknown = {key: frozenset(unrecorded.unknown_to(key)) for key in by_key}
    blank = {days: _nothing_yet(recorded - days, coming, days) for days in set(unknown.values())}
    found = {deal.id: replace(blank[unknown[key]], by_day={}) for key, deal in by_key.items()}
    for key, units in approved_units(session, by_key.values()).items():
        found[by_key[key].id].make_goods = units
    _add_airings(session, by_key, found, recorded)
    open_days = {date for _, date in coming - recorded}
    for key in _with_plan_lines(session, min(open_days)) & by_key.keys() if open_days else ():
        found[by_key[key].id].plan_to_place = bool(days_that_count(by_key[key], open_days))
    for day, by_deal in coming_airtime(session, coming - recorded.difference(*blank)).items():
        for key, airtime in by_deal.items():
            deal = by_key.get(key)
            counts = deal and counts_for(deal, day[1], found[deal.id].make_goods)
            if deal and counts and (day not in recorded or day in unknown[key]):
                found[deal.id].by_day[day] = airtime
    return found


def first_day_to_come(session: Session, through: dt.date | None = None) -> dt.date:
    last = through or session.scalar(select(func.max(DayRow.date))) or dt.date.today()
    return min(last, dt.date.max - dt.timedelta(days=1)) + dt.timedelta(days=1)


def standings(
    session: Session, through: dt.date | None = None, deals: Sequence[Deal] | None = None
) -> list[Standing]:
    """Of these deals, or else of every guaranteed deal. The largest liability is first."""
    if deals is None:
        deals = [deal for deal in known_deals(session).values() if deal.guaranteed]
    today, names = (
        first_day_to_come(session, through),
        advertisers_by_deal(session, name_key(deals[0].id) if len(deals) == 1 else None),
    )
    delivered = deliveries(session, deals, today if through else dt.date.max)
    found = [standing(deal, delivered[deal.id], today, names.get(name_key(deal.id), ())) for deal in deals]
    return by_liability(found)


def by_liability(found: Iterable[Standing]) -> list[Standing]:
    return sorted(found, key=lambda one: (-(one.liability or 0), one.wasted or 0))


def lifts(session: Session, channel: str | None = None) -> list[Lift]:
    """Of every recorded day, earliest first."""
    query = select(DayRow.lift).order_by(DayRow.date, DayRow.channel)
    if channel is not None:
        query = query.where(DayRow.channel == name_key(channel))
    return [_lift_from(text) for text in session.scalars(query).all() if text]
