"""Sends the audit trail's alarms, in order, until each has been accepted."""

import datetime as dt

from sqlalchemy import select, update

from traffic_opt import store
from traffic_opt.service import notify, records
from traffic_opt.settings.service import Notify
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import EventRow

TOPIC = "announced"
RETRY = dt.timedelta(minutes=1)


class Alerts:
    def __init__(self, site: Site, now: records.Clock) -> None:
        self.site, self.now = site, now
        self._fault: tuple[dt.datetime, Exception] | None = None

    def send(self) -> None:
        """Raises for as long as an announcement is stuck, but tries it only once a minute."""
        if self._fault and self.now() < self._fault[0]:
            raise self._fault[1].with_traceback(None)
        alarms = select(EventRow).filter_by(to_announce=True).order_by(EventRow.id)
        with records.reading(self.site) as session:
            events, sent = session.scalars(alarms).all(), records.marks(session, TOPIC)
        self._fault = None
        for way, site in self._ways().items():
            try:
                for event in (one for one in events if one.id > int(sent.get(way, 0))):
                    notify.announce(site, *self._words(event))
                    with store.writing(self.site) as session:
                        records.mark(session, TOPIC, way, str(event.id))
            except Exception as error:
                self._fault = self.now() + RETRY, error
        if self._fault:
            raise self._fault[1]
        if events:
            with store.writing(self.site) as session:
                done = update(EventRow).where(EventRow.to_announce, EventRow.id <= events[-1].id)
                session.execute(done.values(to_announce=False))

    def _ways(self) -> dict[str, Site]:
        """The site with one way of announcing at a time, so that a dead webhook repeats no email."""
        service, both = self.site.service, self.site.service.notify
        ways = {"webhook": Notify(webhook=both.webhook), "email": both.model_copy(update={"webhook": None})}
        return {
            way: self.site.model_copy(update={"service": service.model_copy(update={"notify": only})})
            for way, only in ways.items()
            if only.webhook or only.smtp_host
        }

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
