"""What is old enough to prune, and is needed all the same."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.flights.periods import Period
from traffic_opt.flights.stating import has_flight_rules
from traffic_opt.model import name_key
from traffic_opt.plugins.manager import Plugins, has_own_rules
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.follow_up import pre_emptions
from traffic_opt.stewardship.queries import known_deals, standings
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.stewardship import DayRow


@dataclass(frozen=True)
class StillNeeded:
    cutoff: dt.date
    """The first date that is kept whole."""
    open_deals: Mapping[str, dt.date]
    """The deals that keep their airings, each with the first day of its flight."""
    counted_from: dt.date
    """From then on, rules over a week or a flight may count any day."""
    pre_empted: frozenset[ChannelDay]

    def why_whole(self, day: ChannelDay) -> str | None:
        if day[1] >= self.counted_from:
            return "rules over a week or a flight still count them"
        return "they have pre-emptions that are still open" if day in self.pre_empted else None


def _has_flight_rules(site: Site) -> bool:
    """A rule that does not load stops the pruning, since nobody knows what it needs."""
    if not has_own_rules(site):
        return False
    (plugins := Plugins(site)).require_all()
    return has_flight_rules(plugins)


def still_needed(session: Session, site: Site, today: dt.date, keep_days: int) -> StillNeeded:
    # So that a clock that is years ahead does not prune everything.
    today = min(today, session.scalar(select(func.max(DayRow.date))) or today)
    cutoff, deals = today - dt.timedelta(days=keep_days), known_deals(session)
    after_flight = dt.timedelta(weeks=site.make_goods.weeks_after_flight)
    flights = {key: deal for key, deal in deals.items() if deal.last_date and deal.last_date >= cutoff}
    flights |= {key: deal for key, deal in deals.items() if deal.guaranteed and not deal.last_date}
    may_be_owed = [
        deal
        for deal in deals.values()
        if deal.guaranteed and deal.last_date and today - after_flight <= deal.last_date < cutoff
    ]
    short = (
        one
        for one in standings(session, deals=may_be_owed)
        if one.liability and one.guarantee_state != "settled"
    )
    lost = pre_emptions(session)
    with_lines = select(OrderLineRow.deal).filter_by(cancelled_at=None).where(OrderLineRow.until >= today)
    keys = {*flights, *(name_key(one.deal.id) for one in short), *session.scalars(with_lines)}
    keys |= {name_key(one.deal or "") for one in lost if one.state != "lapsed"}
    counted_from = dt.date.max
    if _has_flight_rules(site):
        firsts = (Period.week_of(Period.flight_of(deal, today).first).first for deal in flights.values())
        counted_from = min(firsts, default=dt.date.max)
    return StillNeeded(
        cutoff,
        {key: deals[key].first_date or dt.date.min for key in keys & deals.keys()},
        counted_from,
        frozenset((name_key(one.channel), one.lost_on) for one in lost),
    )
