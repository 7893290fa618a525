"""All that is known of one deal: its standing, its delivery day by day, its spots and its weight."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model import Deal, Frozen, name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.advertisers import advertisers_by_deal
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.deal_spots import Daypart, DealSpot, by_daypart, deal_spots
from traffic_opt.stewardship.delivery import Delivery, counts_for, days_left
from traffic_opt.stewardship.flights.audit import FlightAudit, rule_counts
from traffic_opt.stewardship.flights.shares import shares_of
from traffic_opt.stewardship.queries import deliveries, first_day_to_come, known_deal
from traffic_opt.stewardship.standing import Standing, standing
from traffic_opt.stewardship.stored_weights import weights_on
from traffic_opt.store.tables.stewardship import DayRow, OverrideRow


class DealDay(Frozen):
    """A date on which the deal has spots, over all channels. Figures are impressions."""

    date: dt.date
    spots: int
    """On record, apart from the missed. A coming log has only its forecast."""
    missed: int
    delivered: float
    """On actual ratings."""
    forecast: float
    """Of the spots that await ratings, and those of a coming log."""
    is_coming: bool
    """It has spots in a log that is not approved yet."""
    is_pruned: bool = False
    """Some of its spots are gone, and only their impressions are kept."""
    so_far: float
    """Both, up to and with this date, with the opening balance."""
    due: float | None
    """The guarantee's even share for the days that have a log, up to and with this date."""


class Override(Frozen):
    """A weight that staff set, which stands until it is cleared."""

    weight: float
    note: str
    set_by: str
    set_at: dt.datetime


class DealReport(Frozen):
    standing: Standing
    days: tuple[DealDay, ...]
    without_a_log: tuple[dt.date, ...]
    """Dates of the flight before the last of those. The projection takes them at the deal's average."""
    dayparts: tuple[Daypart, ...]
    spots: tuple[DealSpot, ...]
    weight: float | None
    """What one more impression is worth, as a share of the CPM. None if nothing sets one."""
    weight_reason: str
    override: Override | None
    flight_rules: FlightAudit


def _known_dates(delivery: Delivery) -> set[dt.date]:
    return {date for dates in delivery.logs.values() for date in dates}


def _due(deal: Deal, delivery: Delivery, dates: Sequence[dt.date], date: dt.date) -> float | None:
    """As for the pace, a day with no log is still to come. It must not make the deal look behind."""
    if not (deal.guaranteed and deal.guarantee is not None and deal.first_date and deal.last_date):
        return None
    known = [day for day in dates if day <= date]
    left = days_left(deal, replace(delivery, days=known), date) or 0
    return deal.guarantee * (1 - left / ((deal.last_date - deal.first_date).days + 1))


def _without_a_log(deal: Deal, delivery: Delivery, days: Sequence[DealDay]) -> list[dt.date]:
    if not days:
        return []
    first, known = days[0].date if deal.delivered else deal.first_date or days[0].date, _known_dates(delivery)
    dates = map(dt.date.fromordinal, range(first.toordinal(), days[-1].date.toordinal()))
    return [date for date in dates if date not in known and counts_for(deal, date)]


def _days(
    deal: Deal, delivery: Delivery, spots: Sequence[DealSpot], pruned: set[ChannelDay]
) -> Iterator[DealDay]:
    """From the same figures as the standing, so that the two agree."""
    counts = Counter((spot.date, spot.state == "missed") for spot in spots if spot.counts)
    recorded = {(name_key(spot.channel), spot.date) for spot in spots if spot.state != "missed"}
    gone = {date for _, date in (delivery.by_day.keys() & pruned) - recorded}
    recorded |= pruned | {(name_key(spot.channel), spot.date) for spot in spots}
    total, forecast = defaultdict[dt.date, float](float), defaultdict[dt.date, float](float)
    for (_, date), airtime in delivery.by_day.items():
        total[date] += airtime.impressions
        forecast[date] += airtime.forecast
    coming, so_far = {date for _, date in delivery.by_day.keys() - recorded}, deal.delivered
    known = sorted(_known_dates(delivery))
    for date in sorted({*total, *(date for date, _ in counts)}):
        so_far += total[date]
        yield DealDay(
            date=date,
            spots=counts[date, False],
            missed=counts[date, True],
            delivered=total[date] - forecast[date],
            forecast=forecast[date],
            is_coming=date in coming,
            is_pruned=date in gone,
            so_far=so_far,
            due=_due(deal, delivery, known, date),
        )


def _override(session: Session, site: Site, deal: Deal) -> Override | None:
    if (row := session.get(OverrideRow, name_key(deal.id))) is None:
        return None
    at = row.set_at.astimezone(ZoneInfo(site.time_zone))
    return Override(weight=row.weight, note=row.note, set_by=row.set_by, set_at=at)


def deal_report(
    session: Session | None,
    site: Site,
    name: str,
    counts_of: Callable[[Session, Site, Deal], FlightAudit] = rule_counts,
) -> DealReport:
    """Raises `UnknownDeal`, also if the site has no database yet."""
    deal = known_deal(session, name)
    assert session
    delivery = deliveries(session, [deal])[deal.id]
    spots = deal_spots(session, site, deal, delivery.make_goods)
    advertisers = advertisers_by_deal(session, name_key(deal.id))[name_key(deal.id)]
    found = standing(deal, delivery, first_day_to_come(session), advertisers)
    weighed = next(
        (one for one in weights_on(session, found=[found], among=[name_key(deal.id)]) if one.id == deal.id),
        None,
    )
    pruned = session.execute(select(DayRow.channel, DayRow.date).where(DayRow.pruned_at.is_not(None)))
    days = tuple(_days(deal, delivery, spots, {(channel, date) for channel, date in pruned}))
    audit = FlightAudit()
    if not any(day.is_pruned for day in days):
        shares = shares_of(site, deal, spots)
        audit = counts_of(session, site, deal).replace(shares=shares)
    return DealReport(
        standing=found,
        days=days,
        without_a_log=_without_a_log(deal, delivery, days),
        dayparts=by_daypart(site, spots),
        spots=spots,
        weight=weighed and weighed.weight,
        weight_reason=weighed.weight_reason if weighed else "",
        override=_override(session, site, deal),
        flight_rules=audit,
    )
