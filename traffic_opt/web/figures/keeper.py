"""Keeps the slow figures up to date, from a thread of the service."""

import datetime as dt
import logging
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import ExitStack, closing
from typing import Any

from traffic_opt import store
from traffic_opt.plugins.manager import has_own_rules
from traffic_opt.service.review.actions import Reviews
from traffic_opt.service.runners.local import LocalRunner
from traffic_opt.stewardship.make_goods import rounds
from traffic_opt.stewardship.running_standings import RunningStandings
from traffic_opt.stewardship.standing import Standing
from traffic_opt.store import changes
from traffic_opt.store.base import now
from traffic_opt.web.figures import children, jobs
from traffic_opt.web.figures.audits import Audits
from traffic_opt.web.figures.latest import Latest, ValueT
from traffic_opt.web.figures.offers import Offers
from traffic_opt.web.figures.warming import warm_up

POLL_SECONDS = 1
REST = 2
"""It rests so many times as long as it has worked, since the runs need the processor too."""
LONGEST_REST = 10
QUIET_SECONDS = 120
"""Unless somebody is looking, offers wait until the records have stayed as they are for this long."""

log = logging.getLogger("traffic_opt.service")


class Figures:
    """Until it is started, each figure is worked out by the visitor who first needs it."""

    def __init__(self, reviews: Reviews) -> None:
        self._reviews, self._site = reviews, reviews.site
        self._running, self._received = RunningStandings(), jobs.Sent()
        self.standings = Latest(self._state, self._standings)
        self.pre_emptions = Latest(self._state, lambda: self._run(jobs.pre_emptions))
        """Those that are open."""
        self.avails = Latest(self._state, lambda: self._run(jobs.avails))
        """Of every channel, for the weeks that the page opens with."""
        offers_are_current = Latest(self._state, lambda: self._run(jobs.offers_are_current, self._today()))
        self.offers = Offers(reviews, self._today, offers_are_current)
        self.audits: Audits | None = None
        self._child: LocalRunner | None = None
        """Only a large site has these two."""
        self._all: tuple[Latest[Any], ...] = (
            self.pre_emptions,
            self.standings,
            offers_are_current,
            self.avails,
        )
        self._seen: Hashable = None
        self._changed_at = time.monotonic()
        self._children, self._turn, self._stopping = ExitStack(), threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._tend, name="figures", daemon=True)

    def _today(self) -> dt.date:
        return rounds.today_at(self._site, self._reviews.now())

    def _state(self) -> Hashable:
        with store.reading(self._site) as session:
            return changes.state_of(session), self._today(), now().date()

    def _run(self, job: Callable[..., ValueT], *arguments: object) -> ValueT:
        if self._child is None:
            return job(self._site, *arguments)
        return self._child.submit(job, self._site, *arguments).result()

    def _standings(self) -> list[Standing]:
        if self._child is None:
            return jobs.standings(self._site, self._running)
        token, changed = self._run(jobs.changed_standings, self._received.token)
        found = [self._received.by_deal[one] if isinstance(one, str) else one for one in changed]
        self._received = jobs.Sent(token, {one.deal.id: one for one in found})
        return found

    def _new_child(self, niceness: int) -> LocalRunner:
        return self._children.enter_context(closing(children.new_child(niceness)))

    def _allow_for_size(self) -> None:
        with self._turn:
            if self._stopping.is_set() or not (self._child or children.is_large(self._site)):
                return
            if self.audits is None and has_own_rules(self._site):
                self.audits = Audits(self._site, self._new_child(children.AWAITED))
            if self._child is None:
                self._child = self._new_child(children.UNHURRIED)
                for figure in self._all:
                    figure.is_slow = True
                warm_up(self._site)

    def catch_up(self) -> None:
        if (state := self._state()) != self._seen:
            self._allow_for_size()
            self._seen, self._changed_at = state, time.monotonic()
        for figure in self._all:
            figure.exact()
            figure.is_tended = True
        if self.audits:
            self.audits.count_ahead(state)
        self.offers.tend(state, time.monotonic() - self._changed_at > QUIET_SECONDS)

    def _tend(self) -> None:
        rest, told = 0.0, ""
        while not self._stopping.wait(rest):
            began = time.monotonic()
            try:
                self.catch_up()
                told = ""
            except Exception as error:
                for figure in self._all:  # so that a page shows the fault, and not old figures for ever
                    figure.is_tended = False
                if told != (told := repr(error)) and not self._stopping.is_set():
                    log.warning("The pages' figures could not be worked out", exc_info=True)
            rest = max(POLL_SECONDS, min(REST * (time.monotonic() - began), LONGEST_REST))

    def start(self) -> None:
        self.offers.is_tended = True
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        with self._turn:
            self._children.close()  # first, since the thread may be waiting for one
        self._thread.join()
        self.offers.close()
