"""What past days have really saved, on their ratings and on what is known of each flight by now.

Each day gets the fall in expected make-goods that its moves brought, given the days before it. Once a flight
has ended, its days add up to exactly what was owed without the moves, less what was owed with them.
"""

import datetime as dt
from collections.abc import Collection
from itertools import groupby
from operator import itemgetter

from pydantic_core import from_json
from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from traffic_opt.model import Deal, Frozen, name_key
from traffic_opt.model.shortfall import expected_shortfall
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.approved_units import approved_units
from traffic_opt.stewardship.delivery import counts_for, days_that_count
from traffic_opt.stewardship.lift import Comparison, Lift
from traffic_opt.stewardship.queries import known_deals, standings
from traffic_opt.store.tables.stewardship import DayRow


class DaySavings(Frozen):
    """By the `name_key` of each deal."""

    impressions: dict[str, float]
    """Gained against the first export, on actual ratings."""
    dollars: dict[str, float]
    """As last worked out. They stand when a deal is renewed, and the day is no longer in its flight."""
    revenue: float

    @classmethod
    def of(cls, comparison: Comparison) -> "DaySavings":
        changes, deals = comparison.realised_changes, comparison.original.deal_by_id
        return cls(
            impressions={name_key(name): more for name, more in changes.items()},
            dollars={name_key(name): more * deals[name].cpm / 1000 for name, more in changes.items()},
            revenue=comparison.revenue,
        )


def _deals_moved_by(session: Session, changed: Collection[ChannelDay]) -> list[Deal]:
    """Those that have spots on these days' channels, and for which one of the days counts."""
    deals = {key: deal for key, deal in known_deals(session).items() if deal.guaranteed}
    found: set[str] = set()
    for channel, days in groupby(sorted(changed), itemgetter(0)):
        dates = [date for _, date in days]
        running = {key for key, deal in deals.items() if days_that_count(deal, dates)}
        since = min([*dates, *(deals[key].first_date or dt.date.min for key in running)])
        kept = select(DayRow.date, DayRow.savings, DayRow.totals).filter_by(channel=channel)
        for date, savings, totals in session.execute(kept.where(DayRow.date >= since)):
            named = {
                *from_json(savings or "{}").get("impressions", ()),
                *(one[0] for one in from_json(totals or "[]")),
            }
            found |= named if date in dates else named & running  # a make-good may air after the flight
    return [deal for key, deal in deals.items() if key in found]


def update_savings(session: Session, changed: Collection[ChannelDay]) -> None:
    """Of the deals whose finish those days may have moved. The other deals' dollars stand."""
    if not changed:
        return
    deals = _deals_moved_by(session, changed)
    projected = {
        name_key(one.deal.id): one
        for one in standings(session, deals=deals)
        if one.expected_make_goods is not None
    }
    short = {key: (one.deal.guarantee or 0) - (one.projected or 0) for key, one in projected.items()}
    make_goods = approved_units(session, [one.deal for one in projected.values()])
    since = min((one.deal.first_date or dt.date.min for one in projected.values()), default=dt.date.max)
    since = min([since, *(date for _, date in changed)])
    days = (
        select(DayRow)
        .where(DayRow.savings.is_not(None), DayRow.date >= since)
        .options(undefer(DayRow.savings))
    )
    for day in session.scalars(days.order_by(DayRow.date.desc(), DayRow.channel.desc())).all():
        savings = DaySavings.model_validate_json(day.savings or "")
        dollars = dict(savings.dollars)
        for key, more in savings.impressions.items():
            if (one := projected.get(key)) and counts_for(one.deal, day.date, make_goods.get(key)):
                # Days with no log are taken at the deal's average, which these moves raised too.
                short[key] += more * (1 + one.echo)
                without, with_it = (
                    expected_shortfall(short[key] - gained, one.error or 0) for gained in (0, more)
                )
                dollars[key] = one.deal.cpm / 1000 * (without - with_it)
        if dollars == savings.dollars and (day.channel, day.date) not in changed:
            continue
        day.savings = savings.replace(dollars=dollars).model_dump_json()
        saved = round(sum(dollars.values()) + savings.revenue, 2)
        day.lift = Lift.model_validate_json(day.lift or "").replace(realised_saved=saved).as_stored()
