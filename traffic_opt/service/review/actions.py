"""What staff can do with a proposal."""

from sqlalchemy.orm import Session

from traffic_opt import pipeline, store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.optimizer.review import refusals
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import (
    bin_claims,
    copy_claims,
    delivery,
    delivery_file,
    flight_claims,
    orders,
    proposal_store,
    records,
    timing,
)
from traffic_opt.service.errors import Refused
from traffic_opt.service.failures import ledger, remedies
from traffic_opt.service.failures.kinds import Kind, failure_id
from traffic_opt.service.failures.ledger import State
from traffic_opt.service.failures.listing import failure_of
from traffic_opt.service.freshness import newer_export
from traffic_opt.service.review.edits import HandEdits
from traffic_opt.service.review.queries import find
from traffic_opt.service.review.revisions import reading_orders
from traffic_opt.service.review.trades import TradeDecisions
from traffic_opt.service.review.views import Entry
from traffic_opt.service.run_state import Status, can_become, transition
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import FailureRow, RunRow


class Reviews(TradeDecisions, HandEdits):
    """Safe to use from many threads and processes."""

    def _require_fresh(self, session: Session, run: RunRow) -> None:
        if stale := newer_export(session, self.site, run):
            raise Refused("source_changed", stale.reason)

    def _decide(self, session: Session, run: RunRow, action: str, detail: str, who: str) -> None:
        run.decided_by, run.decided_at = storable(who), self.now()
        audit.record(session, action, detail, run, at=run.decided_at, who=who)

    def approve(self, id: int, version: int, who: str) -> Entry:
        """Deliver exactly this version. If the outbox cannot take it yet, the status is `delivering`."""
        with records.reading(self.site) as session:
            run = self._under_review(session, id, version)
            self._require_fresh(session, run)
            change = delivery_file.Change.of(session, self.site, run)
            stored = orders.StoredOrders.of(session, self.site, run)
        # Slow, so done beside the checks and before the lock, unless the file has several logs.
        writing = self._begin(change.applied_to, change.source.data) if run.part_date is None else None
        with reading_orders():
            changes = stored.changes()
        if changes:
            raise self._renewed(id, version, who, changes)
        until = timing.good_until(change.proposal, self.site.channels[run.channel])
        if until and self.now() >= until:
            self._revise(id, version, audit.SERVICE, "locked out", refusals.as_it_holds)
            raise Refused(
                "locked_out",
                "Some breaks are now too close to air, so their moves were taken out. Look at it again.",
            )
        try:
            pipeline.verify(change.proposal, plugins := Plugins(change.site))
        except TrafficOptError as error:
            raise Refused("invalid", f"{error} Run it again.") from error
        alone = writing() if writing else None
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            self._require_fresh(session, run)
            # Under the lock, or two days that are approved at once could each place the same spot.
            changes = bin_claims.conflicts(session, self.site, run, change.proposal)
            changes += flight_claims.conflicts(session, plugins, change.proposal)
            changes += copy_claims.conflicts(session, self.site, change.proposal)
            if not changes:
                flight_claims.claim(session, run, change.proposal)
                data = alone or change.applied_to(delivery_file.with_others(session, self.site, run))
                delivery.order(session, self.site, run, "approval", data, until, who)
                bin_claims.claim(session, run, change.proposal)
                self._decide(session, run, "approved", records.outcome(run), who)
        if changes:
            raise self._renewed(id, version, who, changes)
        delivery.deliver(self.site, self.now, id)
        return self.entry(id)

    def _renewed(self, id: int, version: int, who: str, changes: list[str]) -> Refused:
        change = orders.in_short(changes)
        entry = self.renew(id, version, who, change)
        return Refused(
            "orders_changed",
            f"Nothing was approved, because the orders have changed. {change} "
            f"Version {entry.version} follows them, and keeps your review so far. Look at it again.",
        )

    def reject(self, id: int, version: int, who: str, note: str = "") -> Entry:
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            transition(run, Status.REJECTED)
            self._decide(session, run, "rejected", note, who)
            if records.record_unchanged(session, run):
                copy_claims.alert_of_undoing(session, self.site, run, self.now())
        return self.entry(id)

    def rollback(self, id: int, who: str) -> Entry:
        """Deliver the log as it came."""
        with store.writing(self.site) as session:
            run = self._find(session, id)
            if run.status in (Status.ROLLING_BACK, Status.ROLLED_BACK):
                raise Refused("already_decided", f"{run.decided_by} has already rolled this log back.")
            if run.status != Status.DELIVERED:
                raise Refused("invalid", "Only a delivered log can be rolled back.")
            self._require_fresh(session, run)
            until = timing.good_until(
                proposal_store.proposal_of(session, run), self.site.channels[run.channel]
            )
            if until and self.now() >= until:
                raise Refused(
                    "locked_out", "A changed break has aired or soon will. It is too late to roll back."
                )
            delivery.order(
                session,
                self.site,
                run,
                "rollback",
                delivery_file.with_others(session, self.site, run),
                until,
                who,
            )
            self._decide(session, run, "asked to roll back", "", who)
            flight_claims.alert_of_undoing(session, self.site, run, self.now())
            copy_claims.alert_of_undoing(session, self.site, run, self.now())
        delivery.deliver(self.site, self.now, id)
        return self.entry(id)

    def run_again(self, id: int, who: str) -> Entry:
        """Run the same export afresh, with today's orders, ratings and settings, at the next tick."""
        with store.writing(self.site) as session:
            run = self._find(session, id)
            set_aside = run.date is None and run.status != Status.FAILED
            if run.status == Status.RUNNING or set_aside or not can_become(run, Status.WAITING):
                raise Refused("invalid", f"A log that is {run.status.replace('_', ' ')} cannot be run again.")
            if run.date is None:
                self._failure_row(session, run, Kind.LOG_FILE).state = State.ASKED
            else:
                self._require_fresh(session, run)
                if not timing.still_time(run, self.site.channels[run.channel], self.now()):
                    raise Refused("expired", "The deadline has passed. The original log stands.")
                transition(run, Status.WAITING)
                run.run_at, run.attempts = self.now(), 0
                run.decided_by = run.decided_at = None
                if row := ledger.find(session, Kind.RUN, run.id):
                    session.delete(row)
            audit.record(session, "asked to run again", "", run, at=self.now(), who=who)
            return self._entry(run)

    def dismiss(self, id: int, who: str, note: str = "") -> Entry:
        """Set a log's failure aside. Of a file that was not taken in, staff vouch that it is no newer export.

        No approval is undone: a file that is held up still goes to the outbox when it can.
        """
        with store.writing(self.site) as session:
            run = find(session, id)
            if run.status == Status.DISMISSED:
                raise Refused("already_decided", f"{run.decided_by} has already dismissed this file.")
            failure = failure_of(session, self.site, self.now(), run)
            detail = f"{run.file_name}. {note}".strip()
            if failure is None:
                raise Refused("invalid", "This log has no failure to dismiss.")
            if failure.kind == Kind.DELIVERY:
                self._failure_row(session, run, Kind.DELIVERY).state = State.DISMISSED
                audit.record(session, "dismissed", detail, run, at=self.now(), who=who)
            elif not can_become(run, Status.DISMISSED):
                raise Refused("invalid", "This log is being run again. Dismiss it if it fails once more.")
            else:
                transition(run, Status.DISMISSED, run.message)
                self._decide(session, run, "dismissed", detail, who)
            return self._entry(run)

    def _failure_row(self, session: Session, run: RunRow, kind: Kind) -> FailureRow:
        """A delivery's trouble has none yet, nor has a failure that an earlier release stored."""
        row = ledger.find(session, kind, run.id)
        if row is None or row.message != run.message:
            fault = ledger.Fault(kind, run.id, run.message, remedies.NOT_KNOWN, channel=run.channel)
            ledger.keep(session, self.now(), fault)
        return session.get_one(FailureRow, failure_id(kind, run.id))

    def note(self, who: str, action: str, detail: str = "") -> None:
        """Add to the audit trail something that concerns no proposal, such as a new user."""
        with store.writing(self.site) as session:
            audit.record(session, action, detail, at=self.now(), who=who)
