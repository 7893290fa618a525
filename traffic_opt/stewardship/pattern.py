"""Fills out the coming week from last week's logs, since one unusual day is a poor pattern for a flight."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy.orm import Session

from traffic_opt.model import Deal, Log, name_key
from traffic_opt.stewardship.posting import recorded_original
from traffic_opt.store.tables.stewardship import DayRow

WEEK = dt.timedelta(days=7)


def _deals_on(date: dt.date, past: Log, current: Mapping[str, Deal]) -> Iterator[Deal]:
    for old in past.deals:
        # A deal that is in no coming log gets no weight, but still competes for the breaks.
        deal = current.get(old.id) or old.replace(guarantee=None)
        # Where the order gives the units, last week's spots could be more than are left.
        if deal.units is None and (deal.first_date or date) <= date <= (deal.last_date or date):
            yield deal


def whole_week(session: Session, logs: Sequence[Log]) -> list[Log]:
    """The logs, and for each of the next seven days that has none, the same weekday's from the books."""
    first, week = min(log.day.date for log in logs), list(logs)
    current = {deal.id: deal for log in logs for deal in log.deals}
    given = {(name_key(log.channel), log.day.date) for log in logs}
    for channel in sorted({channel for channel, _ in given}):
        for date in (first + dt.timedelta(days=ahead) for ahead in range(WEEK.days)):
            day = None if (channel, date) in given else session.get(DayRow, (channel, date - WEEK))
            if day and (past := recorded_original(day)):
                redated = past.day.model_copy(update={"date": date})
                week.append(past.replace(day=redated, deals=list(_deals_on(date, past, current))))
    return week
