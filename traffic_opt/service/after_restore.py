"""What the service must remember of a restore, as it reads the inboxes again."""

import datetime as dt
import json
from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.service import records
from traffic_opt.service.failures import ledger
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.failures.remedies import IN_DOUBT
from traffic_opt.service.run_state import Status, reinstate
from traffic_opt.settings.site import Site
from traffic_opt.store import audit
from traffic_opt.store.tables.service import RunRow

TOPIC, WITHOUT_JOURNAL = "restore", "without a journal"


def _day(run: RunRow, date: dt.date | None) -> str:
    return json.dumps([run.channel, run.station, str(date)])


def expect_again(session: Session, run: RunRow, exports: Iterable[str]) -> None:
    """These exports came no later than the one that was delivered, and may still be in the inbox."""
    records.mark(session, TOPIC, _day(run, run.date), json.dumps(list(exports)))


def was_seen(session: Session, run: RunRow, date: dt.date) -> bool:
    """True once for each, since an export that comes a further time is news."""
    exports = json.loads(records.marked(session, TOPIC, _day(run, date)) or "[]")
    if run.source not in exports:
        return False
    exports.remove(run.source)
    records.mark(session, TOPIC, _day(run, date), json.dumps(exports))
    return True


def hold(session: Session, run: RunRow, at: dt.datetime) -> None:
    """With no failure of its own, it is retried only by staff."""
    if failure := ledger.find(session, Kind.RUN, run.id):
        session.delete(failure)
    reinstate(run, Status.FAILED, IN_DOUBT)
    audit.record(session, "held after a restore", IN_DOUBT, run, at=at, alert=True)


def hold_if_in_doubt(session: Session, site: Site, run: RunRow) -> None:
    """For an export of a day that could have been run before a restore without a journal."""
    restored = records.marked(session, TOPIC, WITHOUT_JOURNAL)
    if not (restored and run.air_at and run.air_at > run.received_at - dt.timedelta(days=1)):
        return
    ahead = dt.timedelta(hours=site.channels[run.channel].run_ahead_hours)
    if run.air_at - ahead <= dt.datetime.fromisoformat(restored):
        hold(session, run, run.received_at)


def is_any_in_doubt(session: Session, now: dt.datetime) -> bool:
    """Such a log may have spots that another is about to place, so the approval policy waits."""
    held = select(RunRow.id).filter_by(status=Status.FAILED, message=IN_DOUBT)
    return session.scalar(held.where(RunRow.air_at > now - dt.timedelta(days=1)).limit(1)) is not None
