"""Sends the audit trail's alarms, in order, until each has been accepted."""

import datetime as dt

from sqlalchemy import select

from traffic_opt import store
from traffic_opt.service import notify, records
from traffic_opt.site import Site
from traffic_opt.store.tables.service import EventRow

RETRY = dt.timedelta(minutes=1)


class Announcing:
    def __init__(self, site: Site, now: records.Clock) -> None:
        self.site, self.now = site, now
        self._fault: tuple[dt.datetime, Exception] | None = None

    def send(self) -> None:
        """Raises for as long as an announcement is stuck, but tries it only once a minute."""
        if self._fault and self.now() < self._fault[0]:
            raise self._fault[1].with_traceback(None)
        with records.reading(self.site) as session:
            events = session.scalars(select(EventRow).filter_by(to_announce=True).order_by(EventRow.id)).all()
        for event in events:
            try:
                notify.announce(self.site, *self._words(event))
            except Exception as error:
                self._fault = self.now() + RETRY, error
                raise
            with store.writing(self.site) as session:
                session.get_one(EventRow, event.id).to_announce = False
        self._fault = None

    def _words(self, event: EventRow) -> tuple[str, dict[str, object]]:
        about = " ".join(str(part) for part in (event.channel, event.date) if part)
        facts: dict[str, object] = {
            "id": event.id,
            "event": event.action,
            "at": event.at.isoformat(),
            "channel": event.channel,
            "date": event.date and event.date.isoformat(),
            "proposal": event.run,
            "message": event.detail,
            "url": self.site.service.public_url,
        }
        subject = f"{about or 'traffic-opt'}: {event.action}"
        return subject, {name: fact for name, fact in facts.items() if fact is not None}
