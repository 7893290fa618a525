"""Reads order lines and the calendar from the database."""

import datetime as dt
import json
from collections import defaultdict
from dataclasses import fields
from functools import lru_cache

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from traffic_opt.model.order_lines import KeptLine, LineSpot, OrderLine, Placement, State, spot_id
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.owed.calendar import WEEK, WEEKS_BACK, Calendar
from traffic_opt.store.tables.order_lines import EXTRA, LogDayRow, OrderLineRow, PlacementRow, SettlementRow
from traffic_opt.store.tables.stewardship import DayRow

MOST_NAMED = 5000
"""Values in one query."""
_line_from = lru_cache(maxsize=2**13)(OrderLine.model_validate_json)
_programs_from = lru_cache(maxsize=2**10)(json.loads)
_PLACEMENT = [getattr(PlacementRow, one.name) for one in fields(Placement)]
_AIRED = select(func.count()).where(PlacementRow.line == OrderLineRow.id, PlacementRow.outcome == "aired")
STILL_TO_AIR = _AIRED.correlate(OrderLineRow).scalar_subquery() < OrderLineRow.units
"""A condition on lines."""


def posted_calendar(session: Session) -> Calendar:
    """It knows only which days have aired."""
    posted = select(DayRow.channel, func.max(DayRow.date)).where(DayRow.posted_at.is_not(None))
    return Calendar(
        posted_through={row[0]: row[1] for row in session.execute(posted.group_by(DayRow.channel))}
    )


def calendar_of(session: Session, since: dt.date) -> Calendar:
    """For the days from a date on, with the weeks before it as their pattern."""
    start = max(since, dt.date.min + (WEEKS_BACK + 2) * WEEK) - (WEEKS_BACK + 1) * WEEK
    days = session.execute(select(*LogDayRow.__table__.columns).where(LogDayRow.date >= start)).all()
    recorded = select(DayRow.channel, DayRow.date).where(
        DayRow.date >= start, DayRow.recorded_at.is_not(None)
    )
    decided: dict[ChannelDay, bool] = {(row[0], row[1]): True for row in session.execute(recorded).all()}
    decided |= {(day.channel, day.date): day.decided for day in days}
    return Calendar(
        programs={(day.channel, day.date): _programs_from(day.programs) for day in days},
        decided=frozenset(day for day in decided if decided[day]),
        posted_through=posted_calendar(session).posted_through,
    )


def _spot(
    row: OrderLineRow, number: int, placements: list[Placement], settled: SettlementRow | None
) -> LineSpot:
    outcomes = {one.outcome for one in placements}
    state: State = "cancelled" if row.cancelled_at else "unplaced"
    if "aired" in outcomes or "placed" in outcomes:
        state = "aired" if "aired" in outcomes else "placed"
    elif settled:
        state = "credited" if settled.settlement == "credited" else "rebooked"
    who, note = (settled.settled_by, settled.note) if settled else ("", "")
    return LineSpot(spot_id(row.id, number), number, state, tuple(placements), settled_by=who, note=note)


def kept_lines(session: Session, *conditions: ColumnElement[bool]) -> list[KeptLine]:
    """With no due dates, and so with no spot lapsed."""
    rows = session.scalars(select(OrderLineRow).where(*conditions).order_by(OrderLineRow.id)).all()
    if not rows:
        return []
    if len(rows) <= MOST_NAMED:  # the conditions may be slow to meet again
        conditions = (OrderLineRow.id.in_([row.id for row in rows]),)
    placements: dict[tuple[int, int], list[Placement]] = defaultdict(list)
    placed = select(PlacementRow.line, PlacementRow.number, *_PLACEMENT).join(OrderLineRow).where(*conditions)
    for line, number, *columns in session.execute(placed.order_by(PlacementRow.date)):
        placements[line, number].append(Placement(*columns))
    settlements = session.scalars(select(SettlementRow).join(OrderLineRow).where(*conditions))
    settled = {(one.line, one.number): one for one in settlements}
    return [
        KeptLine(
            id=row.id,
            line=_line_from(row.terms),
            opens=row.opens,
            cancelled=row.cancelled_at is not None,
            spots=tuple(
                _spot(row, number, placements[row.id, number], settled.get((row.id, number)))
                for number in range(1, row.units + 1)
            ),
            extra={(one.channel, one.date): one.others for one in placements[row.id, EXTRA]},
        )
        for row in rows
    ]
