"""The spots that lost their day, and how staff close one that will not air."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Literal

from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND, format_clock
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import printable
from traffic_opt.model import Frozen, name_key
from traffic_opt.model.items import Origin
from traffic_opt.model.order_lines import KeptLine, LineSpot, Loss, Settlement, State, line_and_number
from traffic_opt.stewardship.order_lines import dated_lines
from traffic_opt.stewardship.owed.reading import STILL_TO_AIR
from traffic_opt.stewardship.queries import first_day_to_come
from traffic_opt.store import audit
from traffic_opt.store.base import now, storable
from traffic_opt.store.tables.order_lines import OrderLineRow, PlacementRow, SettlementRow

Cause = Literal["bumped", "missed", "no_room"]
CAUSES = {"bumped": "Bumped", "missed": "Did not air", "no_room": "Not placed in its week"}
_OPEN = ("lapsed", "unplaced", "placed")
_MARKED = select(func.count()).where(SettlementRow.line == OrderLineRow.id).correlate(OrderLineRow)
_PLACED = select(PlacementRow.line).filter_by(line=OrderLineRow.id, outcome="placed").correlate(OrderLineRow)
_NOT_ALL_MARKED = (_MARKED.scalar_subquery() < OrderLineRow.units) | _PLACED.exists()
HEADER = (
    *("spot", "advertiser", "deal", "channel", "seconds", "rate"),
    *("cause", "lost on", "lost at", "program", "traffic spot"),
    *("state", "date", "detail"),
)


class NotSettled(TrafficOptError):
    """Nothing was changed."""


class PreEmption(Frozen):
    """A spot that did not get the day that it was ordered or logged for."""

    spot: str
    """The id under which it is offered to later logs."""
    traffic_spot: str
    """The traffic system's id, if the spot was its own."""
    origin: Origin
    advertiser: str
    deal: str | None
    channel: str
    seconds: float
    rate: float
    cause: Cause
    lost_on: dt.date
    lost_at: str | None
    program: str
    state: State
    date: dt.date | None
    """When it is due, is placed or has aired."""
    detail: str


def _detail(kept: KeptLine, spot: LineSpot) -> str:
    line = kept.line
    if placement := spot.placement:
        where = f"{placement.date} at {format_clock(placement.clock)[:-3]}"
        where += f", in {placement.program}" if placement.program else ""
        unwanted = " It is no longer owed, so take it out in the traffic system." if kept.cancelled else ""
        return (
            f"It aired on {where}." if spot.state == "aired" else f"It is in the log for {where}.{unwanted}"
        )
    if spot.state in ("credited", "rebooked"):
        marked = f"{spot.settled_by} marked it as {spot.state}." if spot.settled_by else ""
        return f"{marked} {spot.note}".strip()
    if spot.due:
        return f"Its next legal day is {spot.due}, and its last is {line.until}."
    if spot.state == "unplaced":
        return "It is offered to no log, since its channel is not known."
    why = line.loss.by_hand if line.loss else ""
    return f"{why or 'No legal day is left.'} Credit it, or rebook it in the traffic system."


def _pre_emption(kept: KeptLine, spot: LineSpot) -> PreEmption | None:
    line, lost = kept.line, next((one for one in spot.placements if not one.stands), None)
    date = spot.placement.date if spot.placement else spot.due
    cause: Cause
    if where := line.loss or lost:
        bumped = (where.cause if isinstance(where, Loss) else where.outcome) == "bumped"
        cause = "bumped" if bumped else "missed"
    elif spot.state in ("lapsed", "credited", "rebooked") or (date and date > line.last_date):
        cause = "no_room"
    else:
        return None
    return PreEmption(
        spot=spot.id,
        traffic_spot=(line.spot.reference or line.spot.id) if line.loss else "",
        origin=line.origin,
        advertiser=line.spot.advertiser or line.spot.title,
        deal=line.deal or None,
        channel=line.channel or (spot.placements[0].channel.upper() if spot.placements else ""),
        seconds=line.spot.length / SECOND,
        rate=line.spot.rate,
        cause=cause,
        lost_on=where.date if where else line.last_date,
        lost_at=format_clock(where.clock) if where and not line.spot.late_order else None,
        program=where.program if where else " or ".join(line.spot.programs),
        state=spot.state,
        date=date,
        detail=_detail(kept, spot),
    )


def pre_emptions(session: Session | None, *, everything: bool = False, deal: str = "") -> list[PreEmption]:
    """Those that need staff come first. Unless `everything` is asked for, only those that are still open."""
    if session is None:
        return []
    lost = select(PlacementRow.line).where(PlacementRow.outcome.in_(("bumped", "missed"))).correlate(None)
    conditions = [or_(OrderLineRow.first_date <= first_day_to_come(session), OrderLineRow.id.in_(lost))]
    conditions += [OrderLineRow.deal == storable(name_key(deal))] if deal else []
    lines = dated_lines(session, *conditions, *([] if everything else [STILL_TO_AIR, _NOT_ALL_MARKED]))
    found = (_pre_emption(kept, spot) for kept in lines for spot in kept.spots if spot.state != "cancelled")
    wanted = [one for one in found if one and (everything or one.state in _OPEN)]
    rank = {state: at for at, state in enumerate(_OPEN)}
    return sorted(wanted, key=lambda one: (rank.get(one.state, len(rank)), -one.lost_on.toordinal()))


def rows_of(found: Sequence[PreEmption]) -> Iterator[Sequence[object]]:
    for one in found:
        lost = CAUSES[one.cause], one.lost_on, one.lost_at, one.program, one.traffic_spot
        yield (
            one.spot,
            one.advertiser,
            one.deal,
            one.channel,
            one.seconds,
            one.rate,
            *lost,
            one.state,
            one.date,
            one.detail,
        )


def _find(session: Session, id: str) -> tuple[KeptLine, LineSpot]:
    line, number = line_and_number(id) or (0, 0)
    for kept in dated_lines(session, OrderLineRow.id == line):
        if number <= len(kept.spots):
            return kept, kept.spots[number - 1]
    raise NotSettled(f"No order line has a spot {id!r:.40}. Its id is like TO12-1.")


def _record(session: Session, action: str, kept: KeptLine, spot: LineSpot, who: str, note: str = "") -> None:
    whose = kept.line.deal or kept.line.spot.advertiser
    audit.record(session, action, f"Spot {spot.id} of {whose}. {note}".strip(), who=who)


def settle(session: Session, id: str, settlement: Settlement, who: str, note: str = "") -> None:
    """The spot is offered to no log again."""
    kept, spot = _find(session, id)
    if spot.state not in ("unplaced", "lapsed"):
        why = "It is no longer owed." if spot.state == "cancelled" else _detail(kept, spot)
        raise NotSettled(f"Spot {spot.id} was not marked as {settlement}. {why}")
    who, note = storable(printable(who)), storable(note)
    session.add(
        SettlementRow(
            line=kept.id,
            number=spot.number,
            settlement=settlement,
            note=note,
            settled_by=who,
            settled_at=now(),
        )
    )
    _record(session, f"spot {settlement}", kept, spot, who, note)


def reopen(session: Session, id: str, who: str) -> None:
    kept, spot = _find(session, id)
    if (row := session.get(SettlementRow, (kept.id, spot.number))) is None:
        raise NotSettled(f"Spot {spot.id} is marked neither as credited nor as rebooked.")
    session.delete(row)
    _record(session, "spot reopened", kept, spot, who)
