"""Prunes once a day in the service, a little in each round of the dispatcher."""

import datetime as dt
from collections.abc import Iterator
from itertools import islice

from traffic_opt import store
from traffic_opt.service import records
from traffic_opt.service.retention import pruning
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods.rounds import today_at
from traffic_opt.store import audit, space

TOPIC, LAST_DAY = "retention", "last day"
STEPS_A_ROUND = 3
PAUSE_AFTER_A_FAULT = dt.timedelta(hours=1)


class DailyPruning:
    def __init__(self, site: Site, now: records.Clock) -> None:
        self.site, self.now = site, now
        self._day: dt.date | None = None
        self._steps: Iterator[None] = iter(())
        self._fault: tuple[dt.datetime, Exception] | None = None

    def go_on(self) -> None:
        """Raises for as long as it has a fault, so that the fault stays listed."""
        if (keep_days := self.site.retention.keep_days) is None:
            return
        if self._fault and self.now() < self._fault[0]:
            raise self._fault[1].with_traceback(None)
        if (today := today_at(self.site, self.now())) != self._day:
            self._day, self._steps, self._fault = today, self._prune(today, keep_days), None
        try:
            list(islice(self._steps, STEPS_A_ROUND))
        except Exception as error:
            self._day, self._fault = None, (self.now() + PAUSE_AFTER_A_FAULT, error)
            raise

    def _prune(self, today: dt.date, keep_days: int) -> Iterator[None]:
        with store.reading(self.site, at_one_moment=False) as session:
            if session is None or records.marked(session, TOPIC, LAST_DAY) == f"{today} {keep_days}":
                return
            planned = pruning.plan(session, self.site, today, keep_days)
        if planned:
            yield from pruning.carry_out(self.site, planned, self.now(), audit.SERVICE)
            if space.is_quick_to_give_back(self.site):
                space.give_back(self.site)
        with store.writing(self.site) as session:
            records.mark(session, TOPIC, LAST_DAY, f"{today} {keep_days}")
