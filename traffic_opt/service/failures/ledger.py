"""Keeps each failure from its first time until it is fixed."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy.orm import Session

from traffic_opt.service.failures.kinds import RETRIED, Kind, failure_id
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import FailureRow, RunRow

FIRST_WAIT, LONGEST_WAIT = dt.timedelta(minutes=5), dt.timedelta(hours=6)


class State(StrEnum):
    OPEN = "open"
    ASKED = "asked"  # staff want it tried again now
    RETRYING = "retrying"
    DISMISSED = "dismissed"


@dataclass(frozen=True)
class Fault:
    """One time that something failed."""

    kind: Kind
    subject: object
    message: str
    remedy: str
    inputs: str = ""
    """From before the job began, so that a fix which was made meanwhile counts as a change."""
    channel: str | None = None
    file_name: str = ""
    may_pass: bool = True
    """It is also tried again after a while, since a share or a worker may come back with no file changing."""


def find(session: Session, kind: Kind, subject: object = "") -> FailureRow | None:
    return session.get(FailureRow, failure_id(kind, subject))


def keep(session: Session, at: dt.datetime, fault: Fault) -> bool:
    """Returns whether it is news. A retry that fails in the same way is not."""
    row = find(session, fault.kind, fault.subject)
    message = storable(fault.message)
    is_news = row is None or row.state != State.RETRYING or row.message != message
    if row is None:
        row = FailureRow(id=failure_id(fault.kind, fault.subject))
    if is_news:
        row.since = at
    row.kind, row.channel, row.file_name = fault.kind, fault.channel, storable(fault.file_name)
    row.message, row.remedy, row.inputs = message, storable(fault.remedy), fault.inputs
    row.state, row.tried_at = State.OPEN, at
    wait = min(max(at - row.since, FIRST_WAIT), LONGEST_WAIT)  # it doubles with each try
    row.retry_at = at + wait if fault.may_pass and fault.kind in RETRIED else None
    session.add(row)
    return is_news


def report(session: Session, at: dt.datetime, action: str, fault: Fault, run: RunRow | None = None) -> None:
    """Keep it and, if it is news, send an alert that says what to do."""
    if keep(session, at, fault):
        audit.record(session, action, f"{sentence(fault.message)} {fault.remedy}", run, at=at, alert=True)


def resolve(session: Session, at: dt.datetime, kind: Kind, subject: object = "") -> bool:
    """Returns whether there was such a failure."""
    if row := find(session, kind, subject):
        clear(session, at, row)
    return row is not None


def clear(session: Session, at: dt.datetime, row: FailureRow) -> None:
    audit.record(session, "failure cleared", row.message, at=at)
    session.delete(row)


def sentence(message: str) -> str:
    return message if message.endswith((".", "?")) else f"{message}."
