"""Reads each deal's approved make-goods from the offers and the ledger."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import UNIT
from traffic_opt.model import Deal, name_key
from traffic_opt.model.order_lines import KeptLine
from traffic_opt.stewardship.make_good_units import ApprovedOffer, MakeGoodUnits
from traffic_opt.stewardship.order_lines import dated_lines
from traffic_opt.stewardship.owed.reading import MOST_NAMED
from traffic_opt.store.tables.make_goods import MakeGoodOfferRow
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.stewardship import DayRow


def source_of(offer: int) -> str:
    return f"offer {offer}"


def _approved(number: int, viewers: float, kept: KeptLine, posted: dt.date) -> ApprovedOffer:
    line, placements = kept.line, [spot.placement for spot in kept.spots if spot.placement]
    rebooked = kept.count("rebooked") if posted < line.until else 0
    return ApprovedOffer(
        id=number,
        first_date=line.first_date,
        last_date=dt.date.min if kept.cancelled else line.until,
        size=line.spot.length / UNIT,
        viewers=viewers,
        spots=line.units - kept.count("cancelled", "credited"),
        waiting=kept.count("unplaced") + rebooked,
        aired=kept.count("aired"),
        placed=Counter((one.channel, one.date) for one in placements),
        booked=[(one.channel, one.date) for one in placements if one.outcome == "placed"],
    )


def approved_units(session: Session, deals: Iterable[Deal]) -> dict[str, MakeGoodUnits]:
    """By `name_key`, for the deals that have any. Those of an earlier flight of that name are left out."""
    starts, row = {name_key(deal.id): deal.first_date for deal in deals}, MakeGoodOfferRow
    query = select(row.id, row.deal, row.flight_end, row.viewers).where(
        row.state.in_(("approved", "withdrawn"))
    )
    query = query.where(row.deal.in_(starts)) if len(starts) <= MOST_NAMED else query
    offers = {
        source_of(one.id): one
        for one in session.execute(query)
        if one.deal in starts and (one.flight_end or dt.date.max) >= (starts[one.deal] or dt.date.min)
    }
    if not offers:
        return {}
    posted = session.scalar(select(func.max(DayRow.date)).where(DayRow.posted_at.is_not(None))) or dt.date.min
    theirs = OrderLineRow.deal.in_(query.with_only_columns(row.deal))
    found = defaultdict(list)
    for kept in dated_lines(session, OrderLineRow.origin == "make-good", theirs):
        if (offer := offers.get(kept.line.source)) and (
            one := _approved(offer.id, offer.viewers, kept, posted)
        ).spots:
            found[offer.deal].append(one)
    return {deal: MakeGoodUnits(own) for deal, own in found.items()}
