"""Makes, lists and cancels the site's order lines. `owed` gets their spots into the logs."""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import ColumnElement, update
from sqlalchemy.orm import Session

from traffic_opt.base.clock import monday_of
from traffic_opt.model import name_key
from traffic_opt.model.items import Origin
from traffic_opt.model.order_lines import KeptLine, OrderLine
from traffic_opt.stewardship.owed.calendar import Calendar, dates_between
from traffic_opt.stewardship.owed.due_dates import ONE_DAY, with_due_dates
from traffic_opt.stewardship.owed.reading import calendar_of, kept_lines, posted_calendar
from traffic_opt.store.base import now, storable
from traffic_opt.store.tables.order_lines import OrderLineRow


def _opening(line: OrderLine, calendar: Calendar) -> dt.date:
    """A line that is made in the middle of its week is spread over the days that are left."""
    if line.loss:
        return line.first_date
    channel = calendar.channels_for(line)[0]
    days = [
        day for day in dates_between(line.first_date, line.last_date) if not calendar.has_aired(channel, day)
    ]
    if not days:
        return line.last_date + ONE_DAY
    today = now().date() if now().date() in days else days[0]
    return next((day for day in days if day >= today and calendar.is_open(channel, day)), today)


def add_lines(session: Session, lines: Sequence[OrderLine]) -> list[int]:
    """Returns their ids."""
    if not lines:
        return []
    calendar = calendar_of(session, min(line.first_date for line in lines))
    rows = [
        OrderLineRow(
            deal=storable(name_key(line.deal)),
            origin=line.origin,
            source=storable(line.source),
            units=line.units,
            first_date=line.first_date,
            last_date=line.last_date,
            opens=_opening(line, calendar),
            until=line.until,
            terms=line.model_dump_json(exclude_defaults=True),
            made_at=now(),
        )
        for line in lines
    ]
    session.add_all(rows)
    session.flush()
    return [row.id for row in rows]


def cancel_lines(session: Session, source: str, deal: str | None = None) -> None:
    """Their unplaced spots are offered no more. Those in a log stay there, and are still followed."""
    standing = update(OrderLineRow).filter_by(source=source, cancelled_at=None)
    session.execute(
        (standing if deal is None else standing.filter_by(deal=name_key(deal))).values(cancelled_at=now())
    )


def lines_of(
    session: Session,
    *,
    deal: str | None = None,
    source: str | None = None,
    origin: Origin | None = None,
    since: dt.date | None = None,
    cancelled: bool = False,
) -> list[KeptLine]:
    """Oldest first. `since` leaves out those whose spots must have aired before then."""
    given = {
        OrderLineRow.deal: deal and name_key(deal),
        OrderLineRow.source: source,
        OrderLineRow.origin: origin,
    }
    conditions = [column == value for column, value in given.items() if value is not None]
    conditions += [OrderLineRow.until >= since] if since else []
    conditions += [] if cancelled else [OrderLineRow.cancelled_at.is_(None)]
    return dated_lines(session, *conditions)


def _in_open_logs(session: Session, calendar: Calendar) -> list[KeptLine]:
    """The lines that share the room of the logs that are still to be decided."""
    if not (dates := [date for channel, date in calendar.programs if calendar.is_open(channel, date)]):
        return []
    row = OrderLineRow
    return kept_lines(
        session, row.until >= min(dates), row.last_date >= monday_of(min(dates)), row.first_date <= max(dates)
    )


def dated_lines(session: Session, *conditions: ColumnElement[bool]) -> list[KeptLine]:
    if not (lines := kept_lines(session, *conditions)):
        return []
    # The logs of a year are slow to read, and only a line whose days have not all aired has need of them.
    posted = posted_calendar(session)
    ahead = {
        one.id: one.line.first_date
        for one in lines
        if not (one.line.channel and posted.has_aired(name_key(one.line.channel), one.line.until))
        and one.count("unplaced")
    }
    dated = with_due_dates((one for one in lines if one.id not in ahead), posted)
    if ahead:
        calendar = calendar_of(session, min(ahead.values()))
        sharing = [*_in_open_logs(session, calendar), *(one for one in lines if one.id in ahead)]
        dated += with_due_dates(sharing, calendar)
    by_id = {one.id: one for one in dated}
    return [by_id[one.id] for one in lines]
