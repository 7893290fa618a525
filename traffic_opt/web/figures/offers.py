"""Works out the make-good offers in a process of their own, since that may take minutes."""

import datetime as dt
from collections.abc import Callable, Hashable
from concurrent.futures import Future

from traffic_opt.service import make_goods as desk
from traffic_opt.service import records
from traffic_opt.service.review.actions import Reviews
from traffic_opt.service.runners.local import LocalRunner
from traffic_opt.web.figures import children, jobs
from traffic_opt.web.figures.latest import Latest


class Offers:
    def __init__(
        self, reviews: Reviews, today: Callable[[], dt.date], are_current: Latest[bool | None]
    ) -> None:
        self._reviews, self._today, self._are_current = reviews, today, are_current
        self._round: tuple[LocalRunner, Future[None]] | None = None
        self._is_wanted = self._is_wanted_afresh = False
        self._failed_at: Hashable = None
        self.is_tended = False
        self.fault = ""

    def ask(self, *, afresh: bool = False) -> bool:
        """Returns whether those that are stored may be behind the records, with newer ones on their way."""
        if not self.is_tended:
            desk.work_out(self._reviews, afresh=afresh)
            return False
        self._is_wanted_afresh |= afresh
        are_current, is_in_doubt = self._are_current.at_once()
        self._is_wanted = is_in_doubt or not are_current
        return self._is_wanted or self._is_wanted_afresh or self._round is not None

    def tend(self, state: Hashable, is_quiet: bool) -> None:
        if self._round and self._round[1].done():
            error = self._round[1].exception()
            self.fault = records.explain(error) if isinstance(error, Exception) else ""
            self._failed_at = state if error else None
            self._are_current.work_out_again()
            self.close()
            self._is_wanted = False
        are_current = self._are_current.exact()
        self._is_wanted &= not are_current
        is_due = not are_current and (self._is_wanted or (is_quiet and are_current is not None))
        if not self._round and (self._is_wanted_afresh or (is_due and state != self._failed_at)):
            child = children.new_child(children.UNHURRIED)
            self._round = (
                child,
                child.submit(jobs.offers, self._reviews.site, self._today(), self._is_wanted_afresh),
            )
            self._is_wanted_afresh = False

    def close(self) -> None:
        """A round's process ends with it, since it may have taken much memory."""
        if self._round:
            self._round[0].close()
            self._round = None
