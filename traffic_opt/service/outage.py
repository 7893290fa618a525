"""Tells staff that the database cannot be used. Other alerts wait in it, so this one goes directly."""

import datetime as dt
from contextlib import suppress

from traffic_opt.service import notify, records
from traffic_opt.service.failures import ledger
from traffic_opt.settings.site import Site
from traffic_opt.store.database import StoreError

PATIENCE = dt.timedelta(minutes=1)
"""A backup or a server's restart may hold it up for less. It is also the wait after an alert that failed."""
EVENT = "database unavailable"
REMEDY = "No log is run or delivered meanwhile. Ask whoever runs the service to look at its database."


class Outage:
    def __init__(self, site: Site, now: records.Clock) -> None:
        self._site, self._now = site, now
        self._since: dt.datetime | None = None
        self._goes_on, self._told = False, set[str]()

    def note(self, error: StoreError) -> None:
        """At once, since a tick is long when each of its parts waits for a lock."""
        self._goes_on, now = True, self._now()
        if self._since is None or now < self._since:
            self._since = now
        elif now - self._since >= PATIENCE:
            self._since = now
            self._tell(error, now)

    def end_tick(self) -> None:
        """Each recipient is told once in an outage, which ends with a tick that has no such error."""
        if not self._goes_on:
            self._since, self._told = None, set()
        self._goes_on = False

    def _tell(self, error: StoreError, now: dt.datetime) -> None:
        message = f"{ledger.sentence(records.explain(error))} {REMEDY}"
        facts = notify.facts_of(self._site, EVENT, now, message)
        for recipient in notify.recipients(self._site):
            if recipient.name not in self._told:
                with suppress(notify.NotifyError):
                    notify.announce(recipient.site, f"traffic-opt: {EVENT}", facts)
                    self._told.add(recipient.name)
