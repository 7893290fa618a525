"""The failures that staff have still to deal with."""

import datetime as dt
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, func, or_, select
from sqlalchemy.orm import Session

from traffic_opt.model import Frozen
from traffic_opt.service import timing
from traffic_opt.service.failures import ledger, remedies
from traffic_opt.service.failures.kinds import OF_A_LOG, RETRIED, Kind, failure_id, run_of
from traffic_opt.service.failures.ledger import State
from traffic_opt.service.run_state import SENDING, SENT, Status
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import DeliveryRow, EventRow, FailureRow, RunRow

RECENT = dt.timedelta(days=7)
NO_ROLLBACK = "The rollback was not delivered."
_TITLES = {
    Kind.SERVICE: "The service cannot do part of its work",
    Kind.DELIVERY: "A file for the outbox is held up",
    Kind.LOG_FILE: "A file could not be taken in",
    Kind.RUN: "A log has no proposal",
    Kind.SETTINGS: "The edited settings are not in use",
    Kind.ALERT: "An alert was not sent",
    Kind.AS_RUN: "An as-run file was not posted",
    Kind.RATINGS: "The ratings were not taken in",
    Kind.HELD_BACK: "Some ratings are held back",
    Kind.WEIGHTS: "The week's deals were not weighed",
}


class Failure(Frozen):
    """Something that has failed, and has been neither fixed nor dismissed."""

    id: str
    kind: Kind
    title: str
    message: str
    """What went wrong."""
    remedy: str
    """What staff should do."""
    since: dt.datetime
    tried_at: dt.datetime | None = None
    channel: str | None = None
    file_name: str = ""
    proposal_id: int | None = None
    date: dt.date | None = None
    deadline: dt.datetime | None = None
    can_retry: bool = False
    retrying: bool = False

    @property
    def in_a_line(self) -> str:
        about = f"{self.channel}: " if self.channel else ""
        return f"{about}{ledger.sentence(self.message)} {self.remedy}"


def is_recent(now: dt.datetime) -> ColumnElement[bool]:
    """Of a run: it came, or aired, less than a week ago."""
    return or_(RunRow.received_at > now - RECENT, RunRow.air_at > now - RECENT)


def _is_stale_in_the_outbox() -> ColumnElement[bool]:
    return RunRow.id.in_(select(DeliveryRow.run).filter_by(state="withdrawing"))


def _trouble_with_the_outbox(session: Session, run: RunRow) -> str:
    """Its remedy, if there is any trouble."""
    if run.status in SENDING:
        return remedies.NOT_DELIVERED
    if session.scalar(select(RunRow.id).filter_by(id=run.id).where(_is_stale_in_the_outbox())):
        return remedies.NOT_WITHDRAWN
    return remedies.ROLLBACK_CANCELLED if run.status in SENT and run.message.startswith(NO_ROLLBACK) else ""


def _can_run(site: Site, now: dt.datetime, run: RunRow) -> bool:
    channel = site.channels.get(run.channel)
    return channel is not None and (run.date is None or timing.has_time(run, channel, now))


def _remedy_for_run(run: RunRow, row: FailureRow | None, *, in_time: bool) -> str:
    if run.status == Status.LATE:
        return remedies.NOT_KNOWN if in_time else remedies.LATE
    if run.date and not in_time:
        return remedies.TOO_LATE
    if run.message == remedies.IN_DOUBT:
        return remedies.SETTLE_THE_DOUBT
    if run.decided_by:
        return remedies.APPROVAL_CANCELLED
    return row.remedy if row else remedies.NOT_KNOWN


def failure_of(session: Session, site: Site, now: dt.datetime, run: RunRow) -> Failure | None:
    """A run's status says whether it has failed, since not every way of failing leaves a row."""
    under_way = run.status in (Status.WAITING, Status.RUNNING)
    if not (run.message or under_way) or run.status == Status.DISMISSED:
        return None
    row, message, can_retry = ledger.find(session, Kind.RUN, run.id), run.message, False
    retrying = row is not None and row.state in (State.ASKED, State.RETRYING)
    if run.status in (Status.FAILED, Status.LATE):
        kind, can_retry = Kind.RUN if run.date else Kind.LOG_FILE, _can_run(site, now, run)
        remedy = _remedy_for_run(run, row, in_time=can_retry)
    elif row and retrying and under_way:  # still listed, or a monitor would see it come and go
        kind, message, remedy = Kind.RUN, row.message, row.remedy
    elif message and (remedy := _trouble_with_the_outbox(session, run)):
        kind = Kind.DELIVERY
    else:
        return None
    if row and row.message != message:
        row, retrying = None, False
    if row and row.state == State.DISMISSED:
        return None
    told = EventRow.detail.startswith(message, autoescape=True)
    last_alert = select(func.max(EventRow.at)).filter_by(run=run.id).where(told)
    return Failure(
        id=failure_id(kind, run.id),
        kind=kind,
        title=_TITLES[kind],
        message=message,
        remedy=remedy,
        since=_local(site, run.channel, row.since if row else session.scalar(last_alert) or run.received_at),
        tried_at=row and _local(site, run.channel, row.tried_at),
        channel=run.channel,
        file_name=run.file_name,
        proposal_id=run.id,
        date=run.date,
        deadline=run.deadline and _local(site, run.channel, run.deadline),
        can_retry=can_retry and not retrying,
        retrying=retrying,
    )


def _local(site: Site, channel: str | None, moment: dt.datetime) -> dt.datetime:
    settings = site.channels.get(channel or "")
    return moment.astimezone(ZoneInfo((settings and settings.time_zone) or site.time_zone))


def as_failure(site: Site, row: FailureRow) -> Failure:
    """One that belongs to no log."""
    retrying = row.state in (State.ASKED, State.RETRYING)
    return Failure(
        id=row.id,
        kind=row.kind,
        title=_TITLES[Kind(row.kind)],
        message=row.message,
        remedy=row.remedy,
        since=_local(site, row.channel, row.since),
        tried_at=_local(site, row.channel, row.tried_at),
        channel=row.channel,
        file_name=row.file_name,
        can_retry=row.kind in RETRIED and not retrying,
        retrying=retrying,
    )


def open_failures(session: Session, site: Site, now: dt.datetime) -> list[Failure]:
    """By kind, and then the nearest deadline or the oldest first."""
    rows = session.scalars(select(FailureRow).where(FailureRow.state != State.DISMISSED)).all()
    failed = RunRow.status.in_((Status.FAILED, Status.LATE)) | RunRow.message.startswith(NO_ROLLBACK)
    runs = select(RunRow).where(
        (failed & is_recent(now))
        | RunRow.status.in_(SENDING)
        | _is_stale_in_the_outbox()
        | (RunRow.id.in_([run_of(row.id) or 0 for row in rows]) & is_recent(now))
    )
    found = [as_failure(site, row) for row in rows if row.kind not in OF_A_LOG]
    found += filter(None, (failure_of(session, site, now, run) for run in session.scalars(runs).all()))

    def urgency(one: Failure) -> tuple[int, bool, float, str]:
        past = one.deadline is not None and one.deadline <= now
        return list(Kind).index(one.kind), past, (one.deadline or one.since).timestamp(), one.id

    return sorted(found, key=urgency)
