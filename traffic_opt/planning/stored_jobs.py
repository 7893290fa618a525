"""Planning jobs as the database keeps them: what was asked, with which files, and as which version."""

import hashlib
import json
import zlib
from collections.abc import Sequence
from enum import StrEnum

from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import printable
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.store.base import now
from traffic_opt.store.tables.plans import (
    PlanFileRow,
    PlanningFileRow,
    PlanningInputRow,
    PlanningJobRow,
    PlanRow,
)


class State(StrEnum):
    DRAFT = "draft"
    """Only its files are in: they wait for the rest of a request."""
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNDER_WAY = (State.WAITING, State.RUNNING)


def add(session: Session, order: JobOrder, who: str, plan: int | None = None) -> PlanningJobRow:
    """A job that waits; or, with `plan`, one that has already given that result."""
    row = PlanningJobRow(
        kind=order.kind,
        options=json.dumps(dict(order.options)),
        channel=order.channel,
        note=printable(order.note),
        state=State.WAITING if plan is None else State.DONE,
        message="",
        plan=plan,
        revises=order.revises,
        first_version=None if order.revises is None else _first_version(session, order.revises),
        started_by=printable(who),
        started_at=now(),
    )
    session.add(row)
    for name, data in order.files.items():
        digest = hashlib.sha256(data).hexdigest()
        if not session.scalar(select(func.length(PlanningFileRow.data)).filter_by(digest=digest)):
            session.merge(PlanningFileRow(digest=digest, data=zlib.compress(data)))
        session.flush()
        session.add(PlanningInputRow(job=row.id, name=name, digest=digest))
    session.flush()
    return row


def job_of(session: Session, plan: int) -> PlanningJobRow | None:
    return session.scalar(select(PlanningJobRow).filter_by(plan=plan))


def input_digests(session: Session, job: PlanningJobRow | None) -> dict[str, str]:
    """By the files' names, in order."""
    if job is None:
        return {}
    rows = session.scalars(select(PlanningInputRow).filter_by(job=job.id))
    return dict(sorted((row.name, row.digest) for row in rows))


def content(session: Session, digest: str) -> bytes:
    if not (packed := session.get_one(PlanningFileRow, digest).data):
        raise TrafficOptError(
            "The uploaded files were pruned, because of their age. Start a new request with them."
        )
    return zlib.decompress(packed)


def order_of(session: Session, job: PlanningJobRow) -> JobOrder:
    files = {name: content(session, digest) for name, digest in input_digests(session, job).items()}
    return JobOrder(job.kind, files, json.loads(job.options), job.channel, job.revises, job.note)


def _first_version(session: Session, plan: int) -> int:
    job = job_of(session, plan)
    return (job and job.first_version) or plan


def versions(session: Session, plan: int) -> list[tuple[PlanRow, PlanningJobRow | None]]:
    """All the versions of which this result is one, oldest first."""
    first = _first_version(session, plan)
    joined = select(PlanRow, PlanningJobRow).outerjoin(PlanningJobRow, PlanningJobRow.plan == PlanRow.id)
    later = select(PlanningJobRow.plan).filter_by(first_version=first).correlate(None)
    found = joined.where(or_(PlanRow.id == first, PlanRow.id.in_(later)))
    return [(row, job) for row, job in session.execute(found.order_by(PlanRow.id))]


def under_way(session: Session) -> Sequence[PlanningJobRow]:
    query = select(PlanningJobRow).where(PlanningJobRow.state.in_(UNDER_WAY))
    return session.scalars(query.order_by(PlanningJobRow.id)).all()


def newest_with(session: Session, file: str, limit: int) -> list[tuple[PlanRow, PlanningJobRow]]:
    """The newest results that gave a file of this name, with their jobs."""
    joined = select(PlanRow, PlanningJobRow).join(PlanningJobRow, PlanningJobRow.plan == PlanRow.id)
    found = joined.where(select(PlanFileRow).filter_by(plan=PlanRow.id, name=file).exists())
    return [(row, job) for row, job in session.execute(found.order_by(PlanRow.id.desc()).limit(limit))]
