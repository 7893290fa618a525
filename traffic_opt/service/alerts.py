"""Sends the audit trail's alerts. Each alert, way and recipient succeeds or fails by itself."""

import datetime as dt
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import delete, select

from traffic_opt import store
from traffic_opt.service import notify, records
from traffic_opt.service.failures import ledger, remedies
from traffic_opt.service.failures.kinds import Kind, failure_id
from traffic_opt.service.notify import NotifyError, Recipient, Scope
from traffic_opt.settings.site import Site
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import EventRow, FailureRow, MarkRow

SETTLED = "alert settled"
"""The topic of a mark for each recipient that has had an alert, while others wait for it."""
SENT_THROUGH = "announced"
"""The topic under which the first release kept the last alert of each way."""
FIRST_WAIT, LONGEST_WAIT, GIVE_UP = dt.timedelta(minutes=1), dt.timedelta(minutes=15), dt.timedelta(days=7)
CHAT_PACE = dt.timedelta(seconds=1)  # chat services refuse a burst
TURN_SECONDS = 2
"""For each recipient in one round, so that a backlog holds up no delivery."""

Key = tuple[str] | tuple[str, str] | tuple[str, str, int]


@dataclass(frozen=True)
class _Refusal:
    fault: ledger.Fault
    at: dt.datetime
    wait: dt.timedelta


def _keys(recipient: Recipient, event: EventRow) -> dict[Scope, Key]:
    way, name = recipient.way, recipient.name
    return {"way": (way,), "recipient": (way, name), "alert": (way, name, event.id)}


def _mark(recipient: Recipient, event: EventRow) -> str:
    return storable(f"{event.id} {recipient.name}")


class Alerts:
    def __init__(self, site: Site, now: records.Clock) -> None:
        self.site, self.now, self._recipients = site, now, notify.recipients(site)
        self._refusals: dict[Key, _Refusal] = {}
        self._posted_at: dt.datetime | None = None

    def send(self) -> None:
        with records.reading(self.site) as session:
            events = session.scalars(select(EventRow).filter_by(to_announce=True).order_by(EventRow.id)).all()
            listed = {
                row.id: row.message for row in session.scalars(select(FailureRow).filter_by(kind=Kind.ALERT))
            }
            if not (events or listed):
                return
            settled, through = records.marks(session, SETTLED), records.marks(session, SENT_THROUGH)
        waiting: set[int] = set()
        in_use: set[Key] = set()
        for recipient in self._recipients:
            last = int(through.get(recipient.way, 0))
            due = [one for one in events if one.id > last and _mark(recipient, one) not in settled]
            for event in self._send_to(recipient, due):
                waiting.add(event.id)
                in_use.update(_keys(recipient, event).values())
        self._refusals = {key: one for key, one in self._refusals.items() if key in in_use}
        self._close([one.id for one in events if one.id not in waiting])
        self._list_failures(listed)

    def _send_to(self, recipient: Recipient, events: Sequence[EventRow]) -> list[EventRow]:
        """Oldest first. Returns those that still wait."""
        ends = time.monotonic() + TURN_SECONDS
        return [one for one in events if time.monotonic() > ends or not self._settle(recipient, one)]

    def _settle(self, recipient: Recipient, event: EventRow) -> bool:
        """Returns whether the alert was sent, or given up."""
        keys, now = _keys(recipient, event), self.now()
        refusals = filter(None, map(self._refusals.get, keys.values()))
        if any(one.at <= now < one.at + one.wait for one in refusals):
            return now - event.at > GIVE_UP and self._give_up(recipient, event)
        if recipient.way == notify.WEBHOOK and self.site.service.notify.webhook_format != "json":
            if self._posted_at and self._posted_at <= now < self._posted_at + CHAT_PACE:
                return False
            self._posted_at = now
        try:
            notify.announce(recipient.site, *self._words(event))
        except NotifyError as error:
            self._refused(recipient, keys, error)
            return now - event.at > GIVE_UP and self._give_up(recipient, event)
        for key in keys.values():
            self._refusals.pop(key, None)
        with store.writing(self.site) as session:
            records.mark(session, SETTLED, _mark(recipient, event), "sent")
        return True

    def _refused(self, recipient: Recipient, keys: Mapping[Scope, Key], error: NotifyError) -> None:
        """A server may be back at any minute. What it has refused is offered less and less often."""
        earlier = self._refusals.get(keys[error.scope])
        wait = min(2 * earlier.wait, LONGEST_WAIT) if earlier and error.scope != "way" else FIRST_WAIT
        for scope, key in keys.items():  # it got past the wider ones
            self._refusals.pop(key, None)
            if scope == error.scope:
                break
        who = "the mail server" if (recipient.way, error.scope) == (notify.EMAIL, "way") else recipient.name
        message = storable(f"An alert did not reach {who}: {error}.")
        fault = ledger.Fault(Kind.ALERT, who, message, remedies.ALERTS)
        self._refusals[keys[error.scope]] = _Refusal(fault, self.now(), wait)

    def _give_up(self, recipient: Recipient, event: EventRow) -> bool:
        with store.writing(self.site) as session:
            records.mark(session, SETTLED, _mark(recipient, event), "given up")
            detail = f"The alert “{self._words(event)[0]}” did not reach {recipient.name} in a week."
            audit.record(session, "alert given up", detail, at=self.now())
        return True

    def _close(self, ids: Sequence[int]) -> None:
        if not ids:
            return
        with store.writing(self.site) as session:
            for id in ids:
                session.get_one(EventRow, id).to_announce = False
                session.execute(delete(MarkRow).filter_by(topic=SETTLED).where(MarkRow.name.like(f"{id} %")))

    def _list_failures(self, listed: Mapping[str, str]) -> None:
        """One for each recipient. It is written only when it changes, so a dismissed one stays dismissed."""
        faults = {failure_id(Kind.ALERT, one.fault.subject): one.fault for one in self._refusals.values()}
        if listed == {id: fault.message for id, fault in faults.items()}:
            return
        with store.writing(self.site) as session:
            for id in listed.keys() - faults.keys():
                ledger.clear(session, self.now(), session.get_one(FailureRow, id))
            for id, fault in faults.items():
                if listed.get(id) != fault.message:
                    ledger.keep(session, self.now(), fault)
                    audit.record(session, "alert not sent", fault.message, at=self.now())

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
