"""How a proposal under review gets a new version."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.errors import InputError, PluginError
from traffic_opt.model import Log
from traffic_opt.model.proposal import Holds
from traffic_opt.optimizer.review.revision import NotDone, Revision
from traffic_opt.pipeline import daily_run
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import (
    bin_claims,
    jobs,
    orders,
    proposal_store,
    records,
    timing,
)
from traffic_opt.service.errors import Refused
from traffic_opt.service.job_tracker import JobTracker
from traffic_opt.service.review.queries import ReviewQueries, find
from traffic_opt.service.review.views import Entry
from traffic_opt.service.run_state import Status
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.booked import bookings_in
from traffic_opt.store import audit, base
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import RunRow

if TYPE_CHECKING:
    from traffic_opt.service.runners import Runner

_DECIDED = {
    Status.REJECTED: "rejected",
    Status.DELIVERING: "approved",
    Status.DELIVERED: "approved",
    Status.ROLLING_BACK: "rolled back",
    Status.ROLLED_BACK: "rolled back",
}
RENEWED = "The orders have changed since the last version."
MOST_POLICY_VERSIONS = 10
"""Orders that differ at every reading would otherwise have the policy make versions for ever."""
T = TypeVar("T")


@contextmanager
def reading_orders(outcome: str = "nothing was approved") -> Iterator[None]:
    try:
        yield
    except (InputError, PluginError) as error:
        raise Refused("invalid", f"The orders cannot be read, so {outcome}. {error}") from error


class Revisions(ReviewQueries):
    """With no runner, revisions run in the caller's process."""

    def __init__(self, site: Site, runner: "Runner | None" = None, now: records.Clock = base.now) -> None:
        super().__init__(site, now)
        self.runner = runner

    def _find(self, session: Session, id: int) -> RunRow:
        run = find(session, id)
        if run.channel not in self.site.channels:
            raise Refused("invalid", f"The channel {run.channel} is no longer in the settings.")
        if run.status == Status.SUPERSEDED:
            raise Refused("source_changed", run.message)
        return run

    def _under_review(self, session: Session, id: int, version: int) -> RunRow:
        run = self._find(session, id)
        if run.status in _DECIDED:
            raise Refused(
                "already_decided", f"{run.decided_by} has already {_DECIDED[Status(run.status)]} this log."
            )
        if self._status(run) == Status.EXPIRED:
            raise Refused("expired", "The deadline has passed. The original log stands.")
        if run.status != Status.READY:
            raise Refused("invalid", f"There is no proposal to decide on. The log's status is {run.status}.")
        if run.version != version:
            raise Refused("stale_version", "The proposal has changed since you opened it. Look at it again.")
        return run

    def _revise(self, id: int, version: int, who: str, action: str, step: Callable[[Revision], str]) -> Entry:
        """The step runs in a child, so it must be a function of a module, or a `partial` of one."""
        with records.reading(self.site) as session:
            run = self._under_review(session, id, version)
            seen = proposal_store.proposal_of(session, run)
        holds, site = self._with_lock_out(seen.holds, run, seen.original), self.site.for_channel(run.channel)
        try:
            revised, detail = self._work_out(jobs.revise, site, seen, holds, step)
        except NotDone as error:
            raise Refused("invalid", str(error)) from None
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            records.add_version(session, self.now(), run, revised, who)
            run.message = ""
            audit.record(
                session, action, f"{detail} {records.outcome(run)}".strip(), run, at=self.now(), who=who
            )
            return self._entry(run)

    def renew(self, id: int, version: int, who: str, change: str) -> Entry:
        """A new version under today's orders, with staff's decisions and the trades that still hold."""
        with records.reading(self.site) as session:
            run = self._under_review(session, id, version)
            seen, site = proposal_store.proposal_of(session, run), self.site.for_channel(run.channel)
            source, booked = records.source_of(session, self.site, run), bookings_in(session, run.date)
        with reading_orders():
            fresh = self._work_out(jobs.prepare, site, source, booked)
            plugins = JobTracker(self.runner).weighing(site) if self.runner else Plugins(site)
            fresh = daily_run.add_delivery_records(fresh, plugins)
        with records.reading(self.site) as session:
            pinned = {**seen.holds.pinned}
            for log in (seen.original, fresh.log):  # only the first has the late orders
                pinned |= bin_claims.taken(session, self.site, run, log)
        holds = self._with_lock_out(seen.holds.replace(pinned=pinned), run, fresh.log)
        renewed = self._work_out(jobs.renew, site, fresh, holds, jobs.Earlier(seen, booked))
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            records.add_version(session, self.now(), run, renewed, audit.SERVICE)
            orders.remember(session, run, fresh.ordered)
            # Earlier versions follow other orders, so there is no going back to them.
            run.first_version = run.version
            # The policy takes up only a run with no message.
            by_policy = who == records.POLICY and run.version < MOST_POLICY_VERSIONS
            run.message = "" if by_policy else storable(f"{RENEWED} {change}")
            audit.record(
                session, "orders changed", f"{change} {records.outcome(run)}", run, at=self.now(), who=who
            )
            return self._entry(run)

    def _begin(self, job: Callable[..., T], *arguments: object) -> Callable[[], T]:
        """Start a job. Calling what this returns waits for the answer."""
        if self.runner is None:
            return partial(job, *arguments)
        return partial(self.runner.submit(job, *arguments, urgent=True).result, jobs.PATIENCE)

    def _work_out(self, job: Callable[..., T], *arguments: object) -> T:
        return self._begin(job, *arguments)()

    def _with_lock_out(self, holds: Holds, run: RunRow, log: Log) -> Holds:
        until = self.now() + timing.lockout(self.site.channels[run.channel])
        return holds.replace(closed_breaks=holds.closed_breaks | timing.closed_breaks(log, until))
