"""Runs the planning jobs that the pages and the API start, in the service's children."""

import logging
import tempfile
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model.planning import PlanningResult
from traffic_opt.planning import stored_jobs, stored_results
from traffic_opt.planning.child_job import Progress, ProgressFile, run_order
from traffic_opt.planning.finished_job import FinishedJob
from traffic_opt.planning.job_order import JobOrder, check_files
from traffic_opt.planning.records import SiteFacts
from traffic_opt.planning.site_facts import read_facts
from traffic_opt.planning.stored_jobs import UNDER_WAY, State
from traffic_opt.settings.site import Site
from traffic_opt.store.base import storable
from traffic_opt.store.tables.plans import PlanningJobRow

LONGEST_SEARCH = 120
"""Seconds. A runner takes a job of five minutes for hung."""
MOST_WAITING = 20
PREVIEW_SECONDS = 60

log = logging.getLogger("traffic_opt.service")


class Planner:
    """`submit` is a runner's. The jobs leave one worker to the daily logs, if the site has more than one."""

    def __init__(self, site: Site, submit: Callable[..., Future[Any]]) -> None:
        self.site, self._submit = site, submit
        self._turns = ThreadPoolExecutor(max(site.service.workers - 1, 1), "planning")
        self._followed: dict[int, Future[None]] = {}
        self._progress: dict[int, ProgressFile] = {}
        self._closed = False

    def start(self, order: JobOrder, who: str) -> int:
        """Gives the job's number at once."""
        _check(order)
        with store.writing(self.site) as session:
            if len(stored_jobs.under_way(session)) >= MOST_WAITING:
                raise TrafficOptError(f"{MOST_WAITING} jobs are waiting already. Try again in a few minutes.")
            if order.revises is not None and stored_results.find(session, order.revises).kind != order.kind:
                raise TrafficOptError(f"Result {order.revises} is not a {order.kind}.")
            number = stored_jobs.add(session, order, who).id
        self._follow(number)
        return number

    def draft(self, order: JobOrder, who: str) -> int:
        """Keeps an order without running it, for `order_of`."""
        _check(order)
        with store.writing(self.site) as session:
            job = stored_jobs.add(session, order, who)
            job.state = State.DRAFT
        return job.id

    def order_of(self, number: int) -> JobOrder:
        with store.reading(self.site) as session:
            job = session.get(PlanningJobRow, number) if session else None
            if session is None or job is None:
                raise TrafficOptError(f"No planning job has the number {number}.")
            return stored_jobs.order_of(session, job)

    def preview(self, order: JobOrder) -> PlanningResult:
        """Waits for a job of a moment, such as a score or a template, and keeps nothing."""
        _check(order)
        future = self._submit(
            run_order, self.site, order, self._facts(order), ProgressFile(None), urgent=True
        )
        try:
            result: PlanningResult = future.result(PREVIEW_SECONDS)
        except TimeoutError:
            future.cancel()
            raise TrafficOptError("The service is too busy to answer. Try again in a minute.") from None
        return result

    def revision_of(self, plan: int) -> JobOrder:
        """The order that gave a result, ready to be changed and started as its next version."""
        with store.reading(self.site) as session:
            job = stored_jobs.job_of(session, plan) if session else None
            order = stored_jobs.order_of(session, job) if session and job else None
        if order is None or not order.files:
            raise TrafficOptError(f"No files are kept with result {plan}. Upload them as a new job.")
        return replace(order, revises=plan, note="")

    def progress(self, number: int) -> Progress:
        return self._progress.get(number, ProgressFile(None)).read()

    def cancel(self, number: int) -> None:
        """A search that has begun runs to its time limit, and its answer is dropped."""
        self._end(number, State.CANCELLED, "")

    def wait(self, number: int) -> None:
        if followed := self._followed.get(number):
            followed.result()

    def resume(self) -> None:
        """Starts again the jobs that a stop cut short."""
        with store.reading(self.site) as session:
            numbers = [job.id for job in stored_jobs.under_way(session)] if session else []
        for number in numbers:
            self._follow(number)

    def close(self) -> None:
        """Call it before the runner's, whose end would otherwise count as the jobs' failure."""
        self._closed = True
        self._turns.shutdown(wait=False, cancel_futures=True)

    def _facts(self, order: JobOrder) -> SiteFacts:
        with store.reading(self.site) as session:
            if session is None:
                return SiteFacts()
            return read_facts(session, self.site, order.kind, order.channel, order.revises)

    def _follow(self, number: int) -> None:
        self._followed[number] = followed = self._turns.submit(self._run_or_fail, number)
        followed.add_done_callback(lambda _: self._followed.pop(number, None))

    def _run_or_fail(self, number: int) -> None:
        try:
            with tempfile.TemporaryDirectory(prefix="traffic-opt-", ignore_cleanup_errors=True) as scratch:
                self._progress[number] = ProgressFile(Path(scratch) / "progress")
                self._run(number)
        except Exception as error:
            if self._closed:
                return
            if not (expected := isinstance(error, TrafficOptError)):
                log.exception("Planning job %s failed", number)
            self._end(number, State.FAILED, str(error) if expected else f"{type(error).__name__}: {error}")
        finally:
            self._progress.pop(number, None)

    def _run(self, number: int) -> None:
        with store.writing(self.site) as session:
            job = session.get_one(PlanningJobRow, number)
            if job.state not in UNDER_WAY:
                return
            job.state, order = State.RUNNING, stored_jobs.order_of(session, job)
            if order.revises is not None:
                order = order.with_options(version=len(stored_jobs.versions(session, order.revises)) + 1)
        facts = self._facts(order)
        result = self._submit(run_order, self.site, order, facts, self._progress[number]).result()
        with store.writing(self.site) as session:
            job = session.get_one(PlanningJobRow, number)
            if job.state == State.RUNNING:
                finished = FinishedJob(order.kind, None, result, facts.basis)
                job.plan, job.state = stored_results.keep(session, finished, job.started_by), State.DONE

    def _end(self, number: int, state: State, message: str) -> None:
        with store.writing(self.site) as session:
            job = session.get(PlanningJobRow, number)
            if job and job.state in UNDER_WAY:
                job.state, job.message = state, storable(message)


def _check(order: JobOrder) -> None:
    check_files(order.files)
    seconds = order.options.get("time_limit", LONGEST_SEARCH)
    if not (isinstance(seconds, int | float) and 0 < seconds <= LONGEST_SEARCH):
        raise TrafficOptError(f"The time limit must be above 0 and at most {LONGEST_SEARCH} seconds.")
