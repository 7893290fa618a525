"""Tries a failure again when its inputs have changed, when staff ask, or after a while."""

from dataclasses import dataclass
from functools import cache, partial

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.service import folders, records, stewardship_jobs, timing
from traffic_opt.service.failures import inputs, ledger, listing
from traffic_opt.service.failures.kinds import OF_A_LOG, RETRIED, Kind, run_of
from traffic_opt.service.failures.ledger import State
from traffic_opt.service.run_state import Status, transition
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import FailureRow, RunRow


@dataclass
class Retries:
    """It only queues the work. The part that failed finds it there, and says how it went."""

    site: Site
    now: records.Clock
    watch: folders.Watch

    def recover(self) -> None:
        """A new start has its settings in use, and finds its own troubles afresh."""
        with store.writing(self.site) as session:
            ledger.resolve(session, self.now(), Kind.SETTINGS)
            session.execute(delete(FailureRow).filter_by(kind=Kind.SERVICE))

    def look(self) -> None:
        state_of = cache(partial(inputs.state_of, self.site))
        with records.reading(self.site) as session:
            rows = session.scalars(select(FailureRow)).all()
            over = [row.id for row in rows if self._is_over(session, row)]
            waiting = [row for row in rows if row.id not in over and self._can_retry(session, row)]
        due = [row.id for row in waiting if self._is_due(row, state_of(Kind(row.kind), row.channel))]
        if not (over or due):
            return
        with store.writing(self.site) as session:  # staff may have acted meanwhile, so it looks again
            for row in session.scalars(select(FailureRow).where(FailureRow.id.in_([*over, *due]))).all():
                if self._is_over(session, row):
                    self._forget(session, row)
                elif row.id in due and self._can_retry(session, row):
                    self._retry(session, row)

    def files_to_read(self, session: Session) -> list[int]:
        """The queue's entries whose files are to be read again, in the order in which they came."""
        retrying = select(FailureRow.id).filter_by(kind=Kind.LOG_FILE, state=State.RETRYING)
        if not (ids := [run_of(id) for id in session.scalars(retrying)]):
            return []
        failed = select(RunRow.id).filter_by(status=Status.FAILED).where(RunRow.id.in_(ids))
        return list(session.scalars(failed.order_by(RunRow.id)))

    def _is_over(self, session: Session, row: FailureRow) -> bool:
        """Its log has got a proposal or has been replaced, or its as-run file has been taken away."""
        if row.kind in OF_A_LOG:
            run = session.get_one(RunRow, run_of(row.id))
            if row.kind == Kind.DELIVERY:
                return run.message != row.message
            if run.status == Status.FAILED:
                return (run.air_at or run.received_at) < self.now() - listing.RECENT
            return run.status not in (Status.WAITING, Status.RUNNING)
        if row.kind != Kind.AS_RUN:
            return False
        channel = self.site.channels.get(row.channel or "")
        if channel is None or channel.as_run is None:
            return True
        return folders.has_gone(self.site.folder / channel.as_run, row.file_name)

    def _forget(self, session: Session, row: FailureRow) -> None:
        if row.kind == Kind.AS_RUN:  # if it is put back, it is read again
            key = folders.key_of(row.channel or "", row.file_name)
            records.mark(session, stewardship_jobs.AS_RUN, key, "")
            ledger.resolve(session, self.now(), Kind.AS_RUN, key)
        else:
            session.delete(row)

    def _can_retry(self, session: Session, row: FailureRow) -> bool:
        if row.kind not in RETRIED or row.state not in (State.OPEN, State.ASKED):
            return False
        if row.kind not in OF_A_LOG:
            return True
        run = session.get_one(RunRow, run_of(row.id))
        failure = listing.failure_of(session, self.site, self.now(), run)
        # An approval that was cancelled is for staff to take up again.
        return bool(failure and (failure.can_retry or row.state == State.ASKED) and not run.decided_by)

    def _is_due(self, row: FailureRow, state: str) -> bool:
        now = self.now()
        if row.state == State.ASKED or (row.retry_at and row.retry_at <= now):
            return True
        return state != row.inputs and self.watch.settled(row.id, self.site.folder, state, now)

    def _retry(self, session: Session, row: FailureRow) -> None:
        """A file of the inbox needs only the new state, by which the intake finds it."""
        row.state = State.RETRYING
        if row.kind == Kind.RUN:
            run = session.get_one(RunRow, run_of(row.id))
            timing.still_time(run, self.site.channels[run.channel], self.now())
            transition(run, Status.WAITING)
            run.run_at, run.attempts = self.now(), 0
        elif row.kind == Kind.AS_RUN:
            key = folders.key_of(row.channel or "", row.file_name)
            records.mark(session, stewardship_jobs.AS_RUN, key, "")
        elif row.kind in (Kind.RATINGS, Kind.WEIGHTS):
            records.mark(session, stewardship_jobs.ROUTINE, row.kind, "")
