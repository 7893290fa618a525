"""Gives a waiting proposal a new version when the spots that are due on its day have changed."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.service import orders, records
from traffic_opt.service.run_state import Status
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.owed.due_dates import with_due_dates
from traffic_opt.stewardship.owed.ledger import ledger_on
from traffic_opt.store import audit, changes
from traffic_opt.store.tables.service import EventRow, RunRow


def _due_on(session: Session, date: dt.date) -> dict[str, set[str]]:
    """The ids of the spots, by channel."""
    ledger, due = ledger_on(session, date), dict[str, set[str]]()
    for kept in with_due_dates(ledger.lines, ledger.calendar):
        own = due.setdefault(ledger.calendar.channels_for(kept.line)[0], set())
        own.update(spot.id for spot in kept.spots if spot.due == date)
    return due


class DueSpots:
    """Approval makes the same check. This spares staff the reading of a version that is out of date."""

    def __init__(self, site: Site, renew: Callable[[int, int, str, str], object]) -> None:
        self._site, self._renew = site, renew
        self._state: object = None
        self._known: dict[int, set[str]] = {}
        self._to_check: dict[int, None] = {}

    def _note_changes(self, session: Session) -> None:
        """A run's new status leaves a line in the audit trail. A command may change the records alone."""
        state = session.scalar(select(func.max(EventRow.id))), changes.state_of(session)
        if state == self._state:
            return
        # The approval policy leaves alone a proposal that has been given a new version for staff.
        channels = [name for name, one in self._site.channels.items() if not one.auto_approve]
        runs = session.scalars(
            select(RunRow).filter_by(status=Status.READY).where(RunRow.channel.in_(channels))
        ).all()
        due = {date: _due_on(session, date) for date in {run.date for run in runs} if date}
        now = {run.id: due[run.date].get(run.station or "", set()) for run in runs if run.date}
        self._to_check |= dict.fromkeys(run for run in now if now[run] != self._known.get(run, set()))
        self._state, self._known = state, now

    def look(self) -> None:
        """At one proposal a tick, since its orders are slow to read."""
        with records.reading(self._site) as session:
            self._note_changes(session)
            if (id := next(iter(self._to_check), None)) is None:
                return
            del self._to_check[id]
            if (run := session.get_one(RunRow, id)).status != Status.READY:
                return
            stored = orders.StoredOrders.of(session, self._site, run)
        with suppress(TrafficOptError):  # approval tells staff of orders that cannot be read
            if changed := stored.changes():
                self._renew(id, run.version, audit.SERVICE, orders.in_short(changed))
