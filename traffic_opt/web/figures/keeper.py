"""Keeps the slow figures up to date, in a thread of the service."""

import datetime as dt
import logging
import threading
import time
from collections.abc import Hashable
from typing import Any

from traffic_opt import store
from traffic_opt.planning.avails_report import USUAL_WEEKS, AvailsReport, avails_report
from traffic_opt.service import make_goods as desk
from traffic_opt.service.review.actions import Reviews
from traffic_opt.stewardship.make_goods import rounds
from traffic_opt.stewardship.running_standings import RunningStandings
from traffic_opt.stewardship.standing import Standing
from traffic_opt.store import changes
from traffic_opt.store.base import now
from traffic_opt.store.tables.make_goods import MakeGoodRoundRow
from traffic_opt.web.figures.latest import Latest
from traffic_opt.web.figures.offers import Round

POLL_SECONDS = 1
REST = 2
"""It rests so many times as long as it has worked, since the pages share its process."""
LONGEST_REST = 10
QUIET_SECONDS = 120
"""Unless somebody is looking, offers wait until the records have stayed as they are for this long."""

log = logging.getLogger("traffic_opt.service")


class Figures:
    """Until it is started, each figure is worked out by the visitor who first needs it."""

    def __init__(self, reviews: Reviews) -> None:
        self._reviews, self._site, self._running = reviews, reviews.site, RunningStandings()
        self.standings = Latest(self._state, self._standings)
        self.avails = Latest(self._state, self._avails)
        """Of every channel, for the weeks that the page opens with."""
        self._offers_are_current = Latest(self._state, self._check_offers)
        self._all: tuple[Latest[Any], ...] = (self.standings, self._offers_are_current, self.avails)
        self._stopping, self._thread = (
            threading.Event(),
            threading.Thread(target=self._tend, name="figures", daemon=True),
        )
        self._round: Round | None = None
        self._is_wanted = self._is_wanted_afresh = False
        self._failed_at: Hashable = None
        self.offers_fault = ""

    def _today(self) -> dt.date:
        return rounds.today_at(self._site, self._reviews.now())

    def _state(self) -> Hashable:
        with store.reading(self._site) as session:
            return changes.state_of(session), self._today(), now().date()

    def _standings(self) -> list[Standing]:
        with store.reading(self._site, at_one_moment=False) as session:
            return self._running.of_all_deals(session) if session else []

    def _avails(self) -> AvailsReport:
        with store.reading(self._site, at_one_moment=False) as session:
            return avails_report(session, self._site, None, USUAL_WEEKS)

    def _check_offers(self) -> bool | None:
        """None if they have never been worked out."""
        with store.reading(self._site, at_one_moment=False) as session:
            if session is None or session.get(MakeGoodRoundRow, rounds.THE_ROUND) is None:
                return None
            return rounds.is_current(session, self._site, self._today())

    def ask_for_offers(self, *, afresh: bool = False) -> bool:
        """Returns whether those that are stored are behind the records, with newer ones on their way."""
        if not self._thread.is_alive():
            desk.work_out(self._reviews, afresh=afresh)
            return False
        self._is_wanted_afresh |= afresh
        self._is_wanted = not self._offers_are_current.at_once().value
        return self._is_wanted or self._is_wanted_afresh or self._round is not None

    def _tend_offers(self, state: Hashable, is_quiet: bool) -> None:
        if self._round and self._round.has_ended():
            self.offers_fault = self._round.fault()
            self._failed_at = state if self.offers_fault else None
            self._round.close()
            self._offers_are_current.work_out_again()
            self._round, self._is_wanted = None, False
        is_current = self._offers_are_current.exact()
        is_due = not is_current and (self._is_wanted or (is_quiet and is_current is not None))
        if not self._round and (self._is_wanted_afresh or (is_due and state != self._failed_at)):
            self._round = Round(self._site, self._today(), afresh=self._is_wanted_afresh)
            self._is_wanted_afresh = False

    def _tend(self) -> None:
        seen, changed_at, rest, told = None, time.monotonic(), 0.0, ""
        while not self._stopping.wait(rest):
            began = time.thread_time()
            try:
                if (state := self._state()) != seen:
                    seen, changed_at = state, time.monotonic()
                for figure in self._all:
                    figure.exact()
                    figure.is_tended = True
                self._tend_offers(state, time.monotonic() - changed_at > QUIET_SECONDS)
                told = ""
            except Exception as error:
                for figure in self._all:  # so that a page shows the fault, and not old figures for ever
                    figure.is_tended = False
                if told != (told := repr(error)):
                    log.warning("The pages' figures could not be worked out", exc_info=True)
            rest = max(POLL_SECONDS, min(REST * (time.thread_time() - began), LONGEST_REST))

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()
        if self._round:
            self._round.close()
