"""A booked plan as order lines: one for each show, week and length."""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import DAY, SECOND
from traffic_opt.model import Spot, Window
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.model.planning import Holding, Offer
from traffic_opt.stewardship.following.revised_plans import take_over
from traffic_opt.stewardship.order_lines import add_lines
from traffic_opt.store.tables.plans import PlanningJobRow

WEEK, TO_SUNDAY = dt.timedelta(days=7), dt.timedelta(days=6)


def source_of(plan: int) -> str:
    return f"plan {plan}"


def _end_of_its_weeks(holding: Holding, weeks: set[dt.date]) -> dt.date:
    """A spot that loses its day may air later, but not in or past a week that the client left dark."""
    week = holding.week
    while week + WEEK in weeks:
        week += WEEK
    return week + TO_SUNDAY


def _windows(holding: Holding) -> list[Window]:
    if not (holding.weekdays or holding.hours):
        return []
    start, end = holding.hours or (0, DAY)
    return [Window(start=start, end=end, weekdays=holding.weekdays or range(7))]


def lines_of_offer(offer: Offer, plan: int, channel: str = "") -> list[OrderLine]:
    deal, holdings = offer.deal, [one for one in offer.holdings if one.units > 0]
    weeks, last = {one.week for one in holdings}, deal.last_date or dt.date.max
    return [
        OrderLine(
            deal=deal.id,
            origin="plan",
            source=source_of(plan),
            channel=channel,
            first_date=max(one.week, deal.first_date or one.week),
            last_date=min(one.week + TO_SUNDAY, last),
            latest_date=min(_end_of_its_weeks(one, weeks), last),
            units=one.units,
            spot=Spot(
                id=deal.id,
                length=one.seconds * SECOND,
                advertiser=one.client,
                category=one.category,
                contract=deal.id,
                rate=round(one.dollars / one.units, 2),
                programs=[one.show],
                windows=_windows(one),
            ),
        )
        for one in sorted(holdings, key=lambda one: (one.week, one.show, -one.seconds))
    ]


def make_lines(session: Session, plan: int, offers: Sequence[Offer]) -> None:
    channel = session.scalar(select(PlanningJobRow.channel).filter_by(plan=plan).limit(1)) or ""
    add_lines(session, [line for offer in offers for line in lines_of_offer(offer, plan, channel)])
    for offer in offers:
        take_over(session, offer.deal.id)
