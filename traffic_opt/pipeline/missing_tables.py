"""Warns of an order table that a channel no longer has. With no database, SQLAlchemy is not imported."""

import json
from typing import TYPE_CHECKING

from traffic_opt import store
from traffic_opt.model import Finding, Log, name_key
from traffic_opt.settings.site import Site

if TYPE_CHECKING:
    from sqlalchemy.orm import Session


def _topic(log: Log) -> str:
    from traffic_opt.store.base import storable

    return storable(f"order tables of {name_key(log.channel)}")


def _files(log: Log) -> dict[str, str]:
    return {one.table: str(one) for one in log.order_tables}


def remember(session: "Session", log: Log) -> None:
    """For the service, which runs a day before the day ahead of it has been decided and recorded."""
    from traffic_opt.store.tables.service import MarkRow

    session.merge(MarkRow(topic=_topic(log), name=str(log.day.date), value=json.dumps(_files(log))))


def _earlier_days(session: "Session", log: Log) -> dict[str, dict[str, str]]:
    """The tables of the latest recorded day, and of the days run since: an undecided day excuses no other."""
    from sqlalchemy import select

    from traffic_opt.stewardship.posting import recorded_original
    from traffic_opt.store.tables.service import MarkRow
    from traffic_opt.store.tables.stewardship import DayRow

    recorded = select(DayRow).filter_by(channel=name_key(log.channel)).where(DayRow.original.is_not(None))
    day = session.scalar(recorded.where(DayRow.date < log.day.date).order_by(DayRow.date.desc()).limit(1))
    earlier = recorded_original(day) if day else None
    days = {str(earlier.day.date): _files(earlier)} if earlier else {}
    since = MarkRow.name > max(days, default=""), MarkRow.name < str(log.day.date)
    run_since = select(MarkRow).filter_by(topic=_topic(log)).where(*since).order_by(MarkRow.name)
    return days | {mark.name: json.loads(mark.value) for mark in session.scalars(run_since)}


def with_missing_tables(log: Log, site: Site) -> Log:
    """The log with a warning for each table that it lacks. Writes nothing."""
    with store.reading(site) as session:
        days = _earlier_days(session, log) if session else {}
    last_read = {table: (date, file) for date, files in days.items() for table, file in files.items()}
    warnings = [
        Finding(
            kind="warning",
            rule="orders",
            message=f"No {table} table was read for this log, but one was for {date}: {file}",
            remedy="If it should be there, put it back and run the log again.",
        )
        for table, (date, file) in last_read.items()
        if table not in _files(log)
    ]
    return log.replace(findings=[*log.findings, *warnings]) if warnings else log
