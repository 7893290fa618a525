"""The dispatcher: one scheduled job that does whatever our own tables say is due."""

import datetime as dt
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from sqlalchemy import select

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.service import after_restore, delivery, intake, records, stewardship_jobs, withdrawal
from traffic_opt.service.alerts import Alerts
from traffic_opt.service.due_spots import DueSpots
from traffic_opt.service.errors import Refused
from traffic_opt.service.failures import ledger, remedies
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.failures.listing import open_failures
from traffic_opt.service.folders import Watch
from traffic_opt.service.job_tracker import JobTracker
from traffic_opt.service.lost_records import RecordsLost, RecordsWatch
from traffic_opt.service.outage import Outage
from traffic_opt.service.retention.routine import DailyPruning
from traffic_opt.service.retries import Retries
from traffic_opt.service.review.actions import Reviews
from traffic_opt.service.review.views import Health
from traffic_opt.service.run_state import Status
from traffic_opt.service.runs import Runs
from traffic_opt.settings.site import Site
from traffic_opt.store import audit, base
from traffic_opt.store.database import StoreError
from traffic_opt.store.tables.service import RunRow

if TYPE_CHECKING:
    from traffic_opt.service.runners import Runner

STALLED = dt.timedelta(minutes=5)
MOST_ROUNDS = 50  # of one tick, so that deliveries and alerts get their turn


class Service:
    """One site's scheduler, and its reviews."""

    def __init__(self, site: Site, runner: "Runner", now: records.Clock = base.now) -> None:
        self.site, self.now, self.reviews = site, now, Reviews(site, runner, now)
        self._work, watch = JobTracker(runner), Watch(site.service.settle_seconds)
        self._intake = intake.Intake(site, now, self._work, watch)
        self._stewardship = stewardship_jobs.StewardshipJobs(site, now, self._work, watch)
        self._runs, self._alerts = Runs(site, now, self._work), Alerts(site, now)
        self._due_spots = DueSpots(site, self.reviews.renew)
        self._retries, self._pruning = Retries(site, now, watch), DailyPruning(site, now)
        self._records, self._outage = RecordsWatch(site), Outage(site, now)
        self._turn, self._opened = threading.Lock(), False
        self._scheduler: Any = None
        self._follower: threading.Thread | None = None
        self._last_tick: dt.datetime | None = None
        self._problems: dict[str, str] = {}
        self._listed: dict[str, str] = {}
        """Those of the problems that are kept as failures, which takes a database that works."""

    def start(self) -> None:
        from apscheduler.schedulers.background import BackgroundScheduler

        self._open()
        self._last_tick = self.now()
        self._scheduler = BackgroundScheduler(timezone=dt.UTC)
        self._scheduler.add_job(
            self.tick,
            "interval",
            seconds=self.site.service.poll_seconds,
            next_run_time=base.now(),
            misfire_grace_time=None,
            coalesce=True,
            max_instances=2,  # the second finds the turn taken and returns, where APScheduler would warn
        )
        self._scheduler.start()
        self._follower = threading.Thread(target=self._follow_jobs, name="follower", daemon=True)
        self._follower.start()

    def _follow_jobs(self) -> None:
        """A tick as soon as a job ends, so that no worker idles until the next poll."""
        while scheduler := self._scheduler:
            if self._work.ended.wait(self.site.service.poll_seconds):
                with self._turn:
                    self._work.ended.clear()
                    if not self._scheduler:  # a stop's signal may just have been cleared
                        return
                    self._tick()
            self._keep_time(scheduler)

    def _keep_time(self, scheduler: Any) -> None:
        """APScheduler goes by the wall clock, and would sleep for as long as that has been set back."""
        (job,) = scheduler.get_jobs()
        if job.next_run_time > base.now() + job.trigger.interval:
            job.modify(next_run_time=base.now())

    def stop(self) -> None:
        """Waits for the tick that is under way. The runner is the caller's to close."""
        if self._scheduler and self._follower:
            scheduler, self._scheduler = self._scheduler, None
            self._work.ended.set()
            self._follower.join()
            scheduler.shutdown()
            self._runs.release()

    def _open(self) -> None:
        if self._opened:
            return
        self._runs.recover()
        self._retries.recover()
        with records.reading(self.site) as session:
            used = set(session.scalars(select(RunRow.channel).distinct()))
        # A folder that goes missing later may be a share that is not mounted, so it is not made again.
        for channel in (one for name, one in self.site.channels.items() if name not in used):
            for folder in filter(None, (channel.inbox, channel.outbox, channel.as_run)):
                with suppress(OSError):
                    (self.site.folder / folder).mkdir(parents=True, exist_ok=True)
        self._opened = True

    def tick(self) -> None:
        """Do all that is due. Waits for no job, and lets no part's trouble stop another."""
        if not self._turn.acquire(blocking=False):
            return
        try:
            self._tick()
        finally:
            self._turn.release()

    def _tick(self) -> None:
        self._open()
        self._try("the records", self._records.look)
        if not self._records.are_lost:
            self._do_what_is_due()
        self._try("alerts", self._alerts.send)
        self._outage.end_tick()
        self._last_tick = self.now()

    def _do_what_is_due(self) -> None:
        if self._last_tick and self.now() < self._last_tick:
            with suppress(StoreError):  # the other parts report it
                self._runs.keep_due(self._last_tick)
        self._try("retries", self._retries.look)
        for _ in range(MOST_ROUNDS):
            self._try("the folders", self._look)
            self._try("withdrawals", withdrawal.withdraw, self.site, self.now)
            self._try("the runs", self._runs.dispatch)
            if not self._try("the jobs", self._work.collect):
                break
        self._try("deliveries", delivery.deliver, self.site, self.now)
        self._try("withdrawals", withdrawal.withdraw, self.site, self.now)  # those that waited for a delivery
        self._try("changed orders", self._renew_reopened)
        self._try("the spots that are due", self._due_spots.look)
        self._try("the approval policy", self._approve_by_policy)
        self._try("retention", self._pruning.go_on)

    def _try(self, part: str, step: Callable[..., object], *arguments: object) -> object:
        try:
            answer = step(*arguments)
        except Exception as error:
            known, self._problems[part] = part in self._problems, f"{part}: {records.explain(error)}"
            if not known:
                audit.logger.error(self._problems[part], exc_info=not isinstance(error, TrafficOptError))
            if isinstance(error, StoreError):
                self._outage.note(error)
            elif self._listed.get(part) != self._problems[part]:
                self._list(part, error)
            return None
        self._problems.pop(part, None)
        if part in self._listed:
            with suppress(StoreError):
                with store.writing(self.site) as session:
                    ledger.resolve(session, self.now(), Kind.SERVICE, part)
                del self._listed[part]
        return answer

    def _list(self, part: str, error: Exception) -> None:
        """Staff are alerted once, however its message changes while it lasts."""
        remedy = remedies.remedy_for(self.site, Kind.SERVICE, error)
        message = self._problems[part]
        if isinstance(error, RecordsLost):
            message, remedy = error.cause, remedies.RECORDS_LOST
        fault = ledger.Fault(Kind.SERVICE, part, message, remedy)
        with suppress(StoreError):
            with store.writing(self.site) as session:
                if part in self._listed:
                    ledger.keep(session, self.now(), fault)
                else:
                    ledger.report(session, self.now(), "trouble", fault)
            self._listed[part] = self._problems[part]

    def settings_edited(self, refusal: TrafficOptError | None) -> None:
        """The settings were saved, and the service goes on as it is: they are refused, or are no change."""
        with suppress(StoreError), store.writing(self.site) as session:
            if refusal is None:
                ledger.resolve(session, self.now(), Kind.SETTINGS)
            else:
                fault = ledger.Fault(Kind.SETTINGS, "", str(refusal), remedies.UNUSED_SETTINGS)
                ledger.report(session, self.now(), "settings refused", fault)

    def _look(self) -> None:
        with records.reading(self.site) as session:
            topics = intake.TOPIC, stewardship_jobs.AS_RUN, stewardship_jobs.ROUTINE
            logs, as_runs, routine = (records.marks(session, topic) for topic in topics)
            unread = self._retries.files_to_read(session)
        for id in unread:
            self._intake.look_again(id)
        for name in self.site.channels:
            self._try(f"the inbox of {name}", self._intake.look, name, logs)
            self._try(f"the as-run folder of {name}", self._stewardship.look_for_as_run, name, as_runs)
        self._try("ratings", self._stewardship.look_for_ratings, routine)
        self._try("weekly weights", self._stewardship.weigh, routine)

    def _renew_reopened(self) -> None:
        """So that staff who come back to a cancelled approval find the new version waiting."""
        ready = select(RunRow).filter_by(status=Status.READY).where(RunRow.channel.in_(self.site.channels))
        with records.reading(self.site) as session:
            runs = session.scalars(ready.where(RunRow.message.startswith(delivery.REOPENED))).all()
        for run in runs:
            change = run.message.removeprefix(delivery.REOPENED).strip()
            try:
                self.reviews.renew(run.id, run.version, audit.SERVICE, change)
            except Refused as error:
                self._leave_to_staff(run, "renewal failed", "The orders have changed", error)

    def _approve_by_policy(self) -> None:
        """A proposal that staff have begun to revise is theirs."""
        policies = {name: one.auto_approve for name, one in self.site.channels.items() if one.auto_approve}
        if not policies:
            return
        untouched = select(RunRow).filter_by(status=Status.READY, message="", version=RunRow.first_version)
        with records.reading(self.site) as session:
            runs = session.scalars(untouched.where(RunRow.channel.in_(policies))).all()
            if runs and after_restore.is_any_in_doubt(session, self.now()):
                return
        for run in runs:
            policy = policies[run.channel]
            few = policy.max_moves is None or (run.moves or 0) <= policy.max_moves
            if few and (run.gain or 0) >= policy.min_gain and (policy.allow_warnings or not run.warnings):
                self._approve(run)

    def _approve(self, run: RunRow) -> None:
        try:
            self.reviews.approve(run.id, run.version, records.POLICY)
        except TrafficOptError as error:
            self._leave_to_staff(run, "policy failed", "The policy could not approve it", error)

    def _leave_to_staff(self, run: RunRow, action: str, preface: str, error: TrafficOptError) -> None:
        if isinstance(error, StoreError) or (isinstance(error, Refused) and error.why != "invalid"):
            return  # overtaken, or worth another try
        with store.writing(self.site) as session:
            run = session.get_one(RunRow, run.id)
            run.message = f"{preface}: {records.explain(error)}"
            audit.record(session, action, run.message, run, at=self.now(), alert=True)

    def health(self) -> Health:
        troubles, last = self._problems.copy(), self._last_tick
        problems = [text for part, text in troubles.items() if self._listed.get(part) != text]
        patience = STALLED + dt.timedelta(seconds=self.site.service.poll_seconds)
        ok = last is not None and self.now() - last < patience
        if not ok:
            problems.append("the dispatcher is not running")
        try:
            with records.reading(self.site) as session:
                problems += [one.in_a_line for one in open_failures(session, self.site, self.now())]
        except StoreError as error:
            ok, problems = False, [*problems, str(error)]
        return Health(
            ok=ok and not self._records.are_lost, last_tick=last, jobs=len(self._work), problems=problems
        )
