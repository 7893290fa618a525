"""Which of the files in the database belong only to what is old."""

import datetime as dt

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.service import orders, records
from traffic_opt.service.retention.still_needed import StillNeeded
from traffic_opt.service.run_state import OPEN, SENDING, Status
from traffic_opt.store.tables.plans import (
    BookingRow,
    GridChoiceRow,
    PlanningFileRow,
    PlanningInputRow,
    PlanningJobRow,
)
from traffic_opt.store.tables.service import BlobRow, DeliveryRow, RunRow, VersionRow


def _is_over(run: RunRow, needed: StillNeeded) -> bool:
    """A file that could not be read holds up approvals, and is tried again, until staff deal with it."""
    if run.status in (*OPEN, *SENDING) or (run.date is None and run.status == Status.FAILED):
        return False
    date = run.date or run.received_at.date()
    return date < needed.cutoff and (run.station, date) not in needed.pre_empted


def files_of_old_runs(session: Session, needed: StillNeeded) -> dict[int, set[str]]:
    """By run, those that are still there and that no other run needs."""
    runs = session.scalars(select(RunRow).order_by(RunRow.id)).all()
    files = {run.id: {run.source} for run in runs}
    for run, *digests in (
        *session.execute(select(VersionRow.run, VersionRow.log, VersionRow.changes)),
        *session.execute(select(DeliveryRow.run, DeliveryRow.content)),
        *((int(run), mark.split()[0]) for run, mark in records.marks(session, orders.TOPIC).items()),
    ):
        files.setdefault(run, set()).update(digests)  # a run may have come meanwhile
    withdrawing = set(session.scalars(select(DeliveryRow.run).filter_by(state="withdrawing")))
    old = {run.id for run in runs if _is_over(run, needed)} - withdrawing
    free = set(session.scalars(select(BlobRow.digest).where(func.length(BlobRow.data) > 0)))
    free -= {digest for id in files.keys() - old for digest in files[id]}
    return {id: files[id] & free for id in sorted(old) if files[id] & free}


def old_uploads(session: Session, cutoff: dt.date) -> set[str]:
    """A booked plan's tables give make-goods their inventory, and a chosen grid may be revised."""
    job = PlanningJobRow
    in_use = (
        (job.started_at >= dt.datetime.combine(cutoff, dt.time(), dt.UTC))
        | job.state.in_(("waiting", "running"))
        | job.plan.in_(select(BookingRow.plan).filter_by(cancelled_at=None))
        | job.plan.in_(select(GridChoiceRow.plan).filter_by(undone_at=None))
    )
    kept = select(PlanningInputRow.digest).join(job).where(in_use)
    file = PlanningFileRow
    return set(
        session.scalars(select(file.digest).where(func.length(file.data) > 0, file.digest.not_in(kept)))
    )
