"""Notices a database that was lost or replaced by an older copy, whose logs would go out a second time."""

import json
from collections.abc import Collection

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import count
from traffic_opt.service import after_restore, folders, journal, records
from traffic_opt.service.failures import remedies
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import DeliveryRow, EventRow

SETTLED = "entries settled"
_NEWEST_EVENT = select(func.max(EventRow.id))


class RecordsLost(TrafficOptError):
    """The journal has deliveries that the database lacks."""

    def __init__(self, missing: int) -> None:
        self.cause = (
            f"The database lacks {count(missing, 'delivered file')} that the journal has, so it was lost or "
            "replaced by an older copy. No log is run or delivered."
        )
        super().__init__(f"{self.cause} {remedies.RECORDS_LOST}")


def _unrecorded(session: Session, tokens: Collection[str]) -> set[str]:
    """A delivery is entered in the journal only once the database has it as staged."""
    if not tokens:
        return set()
    drafts = session.scalars(select(DeliveryRow.draft_name).where(DeliveryRow.state != "pending"))
    return set(tokens).difference(map(journal.token_in, drafts))


def require_all(session: Session, tokens: Collection[str]) -> None:
    """List the journal's `tokens` before the session begins, or under the writers' lock."""
    if missing := _unrecorded(session, tokens):
        settled = json.loads(records.marked(session, after_restore.TOPIC, SETTLED) or "[]")
        if missing := missing.difference(settled):
            raise RecordsLost(len(missing))


def settle(session: Session, site: Site) -> None:
    """After catching up, what is still missing was canceled or cannot be read, and staff have been told."""
    session.flush()
    missing = sorted(_unrecorded(session, journal.tokens(site)))
    records.mark(session, after_restore.TOPIC, SETTLED, json.dumps(missing))


class RecordsWatch:
    """The journal is slow to list, so it is compared only if it changes or the audit trail shrinks."""

    def __init__(self, site: Site) -> None:
        self._site, self.are_lost = site, False
        self._last_event, self._stamp = 0, ""

    def look(self) -> None:
        stamp = folders.stamp_of(journal.folder_of(self._site)) or ""
        with records.reading(self._site) as session:
            newest = session.scalar(_NEWEST_EVENT) or 0
        if self.are_lost or stamp != self._stamp or newest < self._last_event:
            tokens, self.are_lost = journal.tokens(self._site), True
            with records.reading(self._site) as session:
                require_all(session, tokens)
        self._last_event, self._stamp, self.are_lost = newest, stamp, False
