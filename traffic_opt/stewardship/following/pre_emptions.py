"""Makes an order line of each of the traffic system's own spots that was bumped or did not air."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import Ticks, monday_of
from traffic_opt.model import Deal, Log, Spot, name_key
from traffic_opt.model.order_lines import Loss, OrderLine
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.order_lines import add_lines
from traffic_opt.stewardship.owed.due_dates import ONE_DAY
from traffic_opt.stewardship.owed.sightings import Likeness, Sighting, likeness, traffic_number
from traffic_opt.store.base import now, storable
from traffic_opt.store.tables.order_lines import OrderLineRow, PlacementRow, SettlementRow
from traffic_opt.store.tables.stewardship import DealRow

NEIGHBORS = 12
LONGEST_WAIT = dt.timedelta(days=91)
"""For an order whose flight is a year or has no real end."""


class Lost(NamedTuple):
    sighting: Sighting
    cause: Literal["bumped", "missed"]


def _by_hand(spot: Spot, log: Log | None) -> str:
    """Why no other day can simply be given the spot."""
    if spot.late_order:
        return "It is a late order that did not get into its log."
    if spot.sold_as or (log and any(spot.id in (link.first, link.second) for link in log.links)):
        return "It is half of a pair."
    if spot.locked or spot.hard_start or spot.positions_by_break:
        return "It was fixed to its place."
    if any(not window.daily for window in spot.windows if not window.excluded):
        return "It was ordered for that day alone."
    return ""


def _last_day(spot: Spot, deal: Deal | None, date: dt.date) -> dt.date:
    """An order that gives no dates may be for a sale that ends, so it is good only for its own week."""
    wanted = [window.last_date for window in spot.windows if not window.excluded]
    ends = [max(filter(None, wanted))] if wanted and all(wanted) else []
    ends += [deal.last_date] if deal and deal.last_date else []
    return min([*ends, date + LONGEST_WAIT]) if ends else monday_of(date) + 6 * ONE_DAY


def _viewers(log: Log | None, deal: Deal | None, clock: Ticks | None) -> float | None:
    if not (log and deal):
        return None
    return next(
        (brk.audience.get(deal.demo) for brk in log.breaks if log.day.clock(brk.start) == clock), None
    )


def _line(
    session: Session, lost: Lost, day: ChannelDay, log: Log | None, neighbors: Sequence[str]
) -> OrderLine:
    (spot, clock, program, _), date = lost.sighting, day[1]
    terms = session.scalar(select(DealRow.terms).filter_by(deal=storable(name_key(spot.deal or ""))))
    deal = Deal.model_validate_json(terms) if terms else None
    # A fixed rate was paid for its program, while a guaranteed spot was sold for its audience.
    stays = program.strip() and not spot.programs and not (deal and deal.by_audience)
    spot = spot.replace(late_order=spot.late_order and clock is None)  # one that had a break is like any spot
    by_hand = _by_hand(spot, log)
    return OrderLine(
        deal=deal.id if deal else spot.deal or "",
        origin="pre-emption",
        source=_source(day),
        channel=log.channel if log else day[0],
        first_date=date,
        last_date=date,
        latest_date=date if by_hand else _last_day(spot, deal, date),
        units=1,
        spot=spot.replace(programs=[program]) if stays else spot,
        loss=Loss(
            date=date,
            clock=clock or 0,
            program=program,
            cause=lost.cause,
            neighbors=neighbors,
            viewers=_viewers(log, deal, clock),
            by_hand=by_hand,
        ),
    )


def _source(day: ChannelDay) -> str:
    return storable(f"{day[0]} {day[1]}")


def _in_order_of_keeping(
    session: Session, rows: Sequence[OrderLineRow], lost: Sequence[Lost]
) -> list[OrderLineRow]:
    """Those that are still lost under their own number first, and then those that staff have acted on."""
    numbers = {traffic_number(one.sighting.spot) for one in lost}

    def rank(row: OrderLineRow) -> tuple[bool, bool]:
        acted = (
            select(table.line).filter_by(line=row.id).limit(1) for table in (PlacementRow, SettlementRow)
        )
        return traffic_number(_spot_of(row)) not in numbers, not any(map(session.scalar, acted))

    return sorted(rows, key=rank)


def _spot_of(row: OrderLineRow) -> Spot:
    return OrderLine.model_validate_json(row.terms).spot


def follow_losses(
    session: Session, day: ChannelDay, log: Log | None, lost: Sequence[Lost], stayed: Sequence[Sighting]
) -> None:
    """Goes by counts of like spots, since ids may change from one export or as-run file to the next.

    A spot that was bumped is absent from the day's later exports, and stays lost until one more of its kind
    is on air, as after a rollback.
    """
    standing = select(OrderLineRow).filter_by(source=_source(day), origin="pre-emption", cancelled_at=None)
    kept: dict[Likeness, list[OrderLineRow]] = defaultdict(list)
    for row in session.scalars(standing.order_by(OrderLineRow.id)):
        kept[likeness(_spot_of(row))].append(row)
    losses: dict[Likeness, list[Lost]] = defaultdict(list)
    for one in lost:
        losses[likeness(one.sighting.spot)].append(one)
    aired = Counter(likeness(one.spot) for one in stayed)
    neighbors = [traffic_number(one.spot) for one in stayed[:: max(len(stayed) // NEIGHBORS, 1)]]
    for kind in dict.fromkeys([*losses, *kept]):
        rows, named = _in_order_of_keeping(session, kept[kind], losses[kind]), losses[kind]
        short = len(rows) + (rows[0].like_spots or 0) - aired[kind] if rows else 0
        wanted = min(max(short, len(named)), len(rows) + len(named))
        for row in rows[wanted:]:
            row.cancelled_at = now()
        known = {traffic_number(_spot_of(row)) for row in rows}
        new = sorted(named, key=lambda one: traffic_number(one.sighting.spot) in known)
        lines = [_line(session, one, day, log, neighbors) for one in new[: max(wanted - len(rows), 0)]]
        for row in (*rows[:wanted], *(session.get_one(OrderLineRow, id) for id in add_lines(session, lines))):
            row.like_spots = aired[kind]
    session.flush()
