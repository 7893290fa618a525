"""Counts the rules over a week or a flight in a child, since that may mean opening a quarter's logs."""

import threading
import time
from collections.abc import Hashable
from concurrent.futures import Future, wait
from contextlib import suppress

from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import Deal
from traffic_opt.service.runners.base import JobError
from traffic_opt.service.runners.local import LocalRunner
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.flights.audit import FlightAudit
from traffic_opt.stewardship.flights.counted_days import state_of_counts
from traffic_opt.web.figures import jobs

PATIENCE = 0.1
"""Seconds from the asking, in which the page works out the rest of itself."""
MOST_KEPT = 200


class AskedAudit:
    """One page's wait for a deal's counts."""

    def __init__(self, counting: Future[FlightAudit], patience: float) -> None:
        self._counting, self._until = counting, time.monotonic() + patience
        self.is_late = False

    def counts(self, session: Session, site: Site, deal: Deal) -> FlightAudit:
        """There are none if they are late."""
        wait([self._counting], max(self._until - time.monotonic(), 0))
        self.is_late = not self._counting.done() or self._counting.cancelled()
        return FlightAudit() if self.is_late else self._counting.result()


class Audits:
    def __init__(self, site: Site, child: LocalRunner) -> None:
        self._site, self._child, self._turn = site, child, threading.Lock()
        self._state: Hashable = None
        self._asked: dict[str, Future[FlightAudit]] = {}
        self._counted_at: Hashable = None
        self._is_counting = False

    def ask(self, session: Session, deal: Deal) -> AskedAudit:
        """An answer is kept for the next look, for as long as the records and the rules stay as they are."""
        try:
            state = state_of_counts(session, self._site)
        except (TrafficOptError, OSError):  # the answer will say what is wrong with the rules
            state = object()
        with self._turn:
            if state != self._state or len(self._asked) > MOST_KEPT:
                for counting in self._asked.values():
                    counting.cancel()
                self._state, self._asked = state, {}
            kept = self._asked.get(deal.id)
            if kept and not (kept.done() and kept.exception()):
                return AskedAudit(kept, 0)  # if it is not done by now, it is a long one
            self._asked[deal.id] = self._child.submit(jobs.audit, self._site, deal)
            return AskedAudit(self._asked[deal.id], PATIENCE)

    def count_ahead(self, state: Hashable) -> None:
        """So that a page finds the running flights counted. A page's own job goes between two steps."""
        if state != self._counted_at and not self._is_counting:
            self._counted_at, self._is_counting = state, True
            self._take_step(0)

    def _take_step(self, done: int) -> None:
        self._child.submit(jobs.count_ahead, self._site, done).add_done_callback(self._after_step)

    def _after_step(self, step: Future[int | None]) -> None:
        if not step.cancelled() and not step.exception() and (done := step.result()) is not None:
            with suppress(JobError):  # the service is stopping
                return self._take_step(done)
        self._is_counting = False
