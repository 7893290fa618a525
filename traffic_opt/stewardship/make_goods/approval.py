"""Approves and withdraws offers. Both need a session from `store.writing`, whose writers take turns."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import monday_of
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import count, dollars, printable
from traffic_opt.model import Spot, name_key
from traffic_opt.model.make_goods import MakeGoodOffer
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.approved_units import source_of
from traffic_opt.stewardship.make_goods import rounds
from traffic_opt.stewardship.make_goods.proposing import seat_units
from traffic_opt.stewardship.make_goods.shortfalls import owed_impressions
from traffic_opt.stewardship.make_goods.supply import first_day, supply_of, uses_promo_time
from traffic_opt.stewardship.open_breaks import OpenBreak, Tenant
from traffic_opt.stewardship.order_lines import add_lines, cancel_lines, lines_of
from traffic_opt.stewardship.queries import deliveries, known_deal, known_deals, standings
from traffic_opt.store import audit
from traffic_opt.store.base import now, storable
from traffic_opt.store.tables.make_goods import MakeGoodOfferRow, MakeGoodRoundRow

LARGEST_ID = 2**31 - 1
AGAIN = "Nothing was approved. List the offers again."


class OfferRefused(TrafficOptError):
    """Nothing was changed. The message is for staff, and `why` for programs."""

    def __init__(self, why: Literal["not_found", "already_decided", "stale_version"], message: str) -> None:
        super().__init__(why, message)
        self.why, self.message = why, message

    def __str__(self) -> str:
        return self.message


def _offer(row: MakeGoodOfferRow) -> MakeGoodOffer:
    return MakeGoodOffer.model_validate_json(row.offer)


def _describe(row: MakeGoodOfferRow) -> str:
    offer = _offer(row)
    return (
        f"Offer {row.id} for {offer.deal}: {count(offer.units, 'unit')} of {offer.seconds:g} s in "
        f"{offer.show or offer.daypart or 'any show'}, week of {offer.week}, "
        f"clearing {dollars(offer.liability_cleared)}"
    )


def _rows(session: Session, numbers: Collection[int], state: str) -> list[MakeGoodOfferRow]:
    rows = []
    for number in dict.fromkeys(numbers):
        row = session.get(MakeGoodOfferRow, number) if 0 < number <= LARGEST_ID else None
        if row is None:
            raise OfferRefused("not_found", f"There is no offer {number}.")
        if row.state == "replaced" and state == "open":
            raise OfferRefused("stale_version", f"Newer offers have replaced offer {number}. {AGAIN}")
        if row.state != state:
            decided = f"was {row.state} already, by {row.decided_by}" if row.decided_by else "is not approved"
            raise OfferRefused("already_decided", f"Offer {number} {decided}. Nothing was changed.")
        rows.append(row)
    return rows


def open_offers(session: Session, deal: str | None = None) -> list[int]:
    """The numbers of one deal's, or of all."""
    query = select(MakeGoodOfferRow.id).filter_by(state="open").order_by(MakeGoodOfferRow.id)
    own = query if deal is None else query.filter_by(deal=name_key(known_deal(session, deal).id))
    return list(session.scalars(own))


def _require_owed(session: Session, rows: Sequence[MakeGoodOfferRow]) -> None:
    offered: dict[str, float] = defaultdict(float)
    deals = known_deals(session)
    theirs = [deals[key] for key in {row.deal for row in rows} if key in deals]
    owed = owed_impressions(session, standings(session, deals=theirs))
    for row in rows:
        offer = _offer(row)
        offered[row.deal] += offer.impressions
        if offered[row.deal] > owed.get(row.deal, 0) * (1 + 1e-8) + 0.5:
            left = f"{offer.deal} is now owed only {owed.get(row.deal, 0):,.0f} impressions"
            raise OfferRefused("stale_version", f"Offer {row.id} would give too much: {left}. {AGAIN}")


def _require_room(session: Session, plugins: Plugins, today: dt.date, lines: Sequence[OrderLine]) -> None:
    shows = {name_key(show) for line in lines for show in line.spot.programs}
    supply, promos = supply_of(session, plugins, today, shows), uses_promo_time(plugins.site)

    @cache
    def in_week(monday: dt.date, channel: str) -> list[OpenBreak]:
        own = (
            cell for cell in supply.cells if cell.week == monday and name_key(cell.channel) in ("", channel)
        )
        return [brk for cell in own for brk in cell.breaks]

    for line in sorted(lines, key=lambda line: -line.spot.length):
        breaks = [
            brk
            for brk in in_week(monday_of(line.first_date), name_key(line.channel))
            if line.first_date <= brk.date <= line.last_date and brk.allows(line.spot)
        ]
        if len(seat_units(breaks, Tenant.of(line.spot), line.units, with_promos=promos)) < line.units:
            raise OfferRefused("stale_version", f"The time of {line.source} is no longer free. {AGAIN}")


def _line(row: MakeGoodOfferRow, first: dt.date) -> OrderLine:
    offer = _offer(row)
    if offer.last_date < first:
        raise OfferRefused("stale_version", f"The days of offer {row.id} have passed. {AGAIN}")
    return OrderLine(
        deal=offer.deal,
        origin="make-good",
        source=source_of(row.id),
        channel=offer.channel,
        first_date=max(offer.first_date, first),
        last_date=offer.last_date,
        latest_date=offer.latest_date,
        units=offer.units,
        spot=Spot.model_validate_json(row.spot),
    )


def _decide(session: Session, row: MakeGoodOfferRow, state: str, who: str) -> None:
    row.state, row.decided_by, row.decided_at = state, storable(printable(who)), now()
    audit.record(session, f"make_good_{state}", _describe(row), who=who)


def approve(
    session: Session, plugins: Plugins, numbers: Collection[int], who: str, today: dt.date
) -> list[rounds.NumberedOffer]:
    """All of them or none. Each becomes an order line of its deal, at no charge."""
    if not (rows := _rows(session, numbers, "open")):
        return []
    first = first_day(session, today)
    lines = [_line(row, first) for row in rows]
    _require_owed(session, rows)
    if not rounds.is_current(session, plugins.site, today):
        _require_room(session, plugins, today, lines)
        session.get_one(MakeGoodRoundRow, rounds.THE_ROUND).fingerprint = ""
    add_lines(session, lines)
    for row in rows:
        _decide(session, row, "approved", who)
    return rounds.numbered(session, rows)


def _is_in_a_log(session: Session, row: MakeGoodOfferRow) -> bool:
    lines = lines_of(session, source=source_of(row.id))
    if any(spot.placement for kept in lines for spot in kept.spots):
        return True
    if (deal := known_deals(session).get(row.deal)) is None:
        return False
    # An as-run file may have its units under numbers that the ledger does not know.
    delivery = deliveries(session, [deal])[deal.id]
    return bool(delivery.make_goods.tally(deal, delivery.by_day).seen.get(row.id))


def withdraw(session: Session, numbers: Collection[int], who: str) -> list[rounds.NumberedOffer]:
    """All of them or none. Their deals are then short again."""
    rows = _rows(session, numbers, "approved")
    if placed := next((row for row in rows if _is_in_a_log(session, row)), None):
        message = f"Offer {placed.id} has a unit in a log already, so it cannot be withdrawn."
        raise OfferRefused("already_decided", message)
    for row in rows:
        cancel_lines(session, source_of(row.id))
        _decide(session, row, "withdrawn", who)
    return rounds.numbered(session, rows)
