"""What staff can do with a failure of any kind."""

from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.service import records
from traffic_opt.service.errors import Refused
from traffic_opt.service.failures.kinds import RETRIED, run_of
from traffic_opt.service.failures.ledger import State, sentence
from traffic_opt.service.failures.listing import Failure, open_failures
from traffic_opt.service.review.actions import Reviews
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import FailureRow


class Failures:
    """The actions give back the failures that are left."""

    def __init__(self, reviews: Reviews) -> None:
        self._reviews, self._site, self._now = reviews, reviews.site, reviews.now

    def open(self, channel: str | None = None) -> list[Failure]:
        """A failure of the whole site concerns every channel."""
        with records.reading(self._site) as session:
            found = open_failures(session, self._site, self._now())
        return [one for one in found if channel is None or one.channel in (None, channel)]

    def _row(self, session: Session, id: str) -> FailureRow:
        row = session.get(FailureRow, storable(id))
        if row is None:
            raise Refused("not_found", f"There is no failure {id:.40}. It may have been fixed meanwhile.")
        if row.state == State.DISMISSED:
            raise Refused("already_decided", "This failure has already been dismissed.")
        return row

    def dismiss(self, id: str, who: str, note: str = "") -> list[Failure]:
        if run := run_of(id):
            self._reviews.dismiss(run, who, note)
            return self.open()
        with store.writing(self._site) as session:
            row = self._row(session, id)
            row.state = State.DISMISSED
            detail = f"{sentence(row.message)} {note}".strip()
            audit.record(session, "dismissed", detail, at=self._now(), who=who)
        return self.open()

    def retry(self, id: str, who: str) -> list[Failure]:
        """At the service's next round."""
        if run := run_of(id):
            # A page that is out of date must not throw away a proposal that has come since.
            if not any(one.id == id and one.can_retry for one in self.open()):
                raise Refused("invalid", "This log has no failure that can be tried again now.")
            self._reviews.run_again(run, who)
            return self.open()
        with store.writing(self._site) as session:
            row = self._row(session, id)
            if row.kind not in RETRIED:
                raise Refused("invalid", "This needs no retry. It clears as soon as its cause is fixed.")
            if row.state == State.OPEN:
                row.state = State.ASKED
                audit.record(session, "asked to try again", row.message, at=self._now(), who=who)
        return self.open()
