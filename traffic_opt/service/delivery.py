"""Puts approved files in the outbox exactly once, wherever the process is killed.

1. The decision and the file's bytes are committed together: *pending*.
2. A hidden draft is written in the outbox and flushed to disk, and that is committed: *staged*.
3. The delivery is entered in the journal, the draft is renamed, and that is committed: *done*.

The rename is the one step that the traffic system sees, and it uses up the draft. So a staged delivery with
no draft has been delivered, even if the file has since been taken away. Each step holds the writers' lock.
A file that is overwritten while it waits is *replaced*. `withdrawal` has the states after a newer export.
"""

import datetime as dt
import os
import secrets
from contextlib import suppress
from itertools import count
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.base.files import read_file
from traffic_opt.service import (
    flight_claims,
    journal,
    lost_records,
    orders,
    proposal_store,
    records,
    withdrawal,
)
from traffic_opt.service.errors import Refused
from traffic_opt.service.failures import remedies
from traffic_opt.service.folders import flush_folder
from traffic_opt.service.freshness import Staleness, newer_export, of_same_file
from traffic_opt.service.run_state import Status, transition
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.posting import record_day
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import DeliveryRow, RunRow

UNFINISHED = ("pending", "staged", "cancelling")
REOPENED = "The approval was not delivered, because the orders changed while it was held up."


def order(
    session: Session,
    site: Site,
    run: RunRow,
    kind: str,
    data: bytes,
    good_until: dt.datetime | None,
    who: str,
) -> None:
    lost_records.require_all(session, journal.tokens(site))
    row = DeliveryRow(run=run.id, kind=kind, state="pending", good_until=good_until, who=storable(who))
    row.file_name, row.draft_name = run.file_name, f".traffic-opt-{secrets.token_hex(8)}.tmp"
    row.content = proposal_store.keep(session, data)
    session.add(row)
    transition(run, Status.DELIVERING if kind == "approval" else Status.ROLLING_BACK)


def deliver(site: Site, now: records.Clock, run: int | None = None) -> None:
    """Take every unfinished delivery as far as it will go, or that of one run which has just been decided."""
    for id in records.deliveries_in(site, UNFINISHED, run):
        while _step(site, now, id, None if run else _changed_orders(site, id)):
            pass


def _changed_orders(site: Site, id: int) -> Staleness | None:
    """They are slow to read, so that is done outside the lock, and only when an approval is about to go."""
    with records.reading(site) as session:
        row = session.get_one(DeliveryRow, id)
        if (row.kind, row.state) != ("approval", "staged"):
            return None
        stored = orders.StoredOrders.of(session, site, session.get_one(RunRow, row.run))
    try:
        changes = stored.changes()
    except TrafficOptError as error:
        return Staleness(f"the orders cannot be read: {error}", is_certain=False)
    return Staleness(orders.in_short(changes)) if changes else None


def _step(site: Site, now: records.Clock, id: int, changed_orders: Staleness | None) -> bool:
    """One transaction. Returns whether there is more to do now."""
    with store.writing(site) as session:
        row = session.get_one(DeliveryRow, id)
        run = session.get_one(RunRow, row.run)
        draft = site.folder / site.channels[run.channel].outbox / row.draft_name
        try:
            if row.state == "pending":  # an old copy of the database may wait to send what has gone out
                lost_records.require_all(session, journal.tokens(site))
            if row.state == "cancelling":  # apart from the decision, or a lost draft would pass for delivered
                journal.note(site, row, "cancelled")
                with suppress(OSError):
                    draft.unlink()
                row.state = "cancelled"
            elif row.state == "staged" and draft.name not in {path.name for path in draft.parent.iterdir()}:
                finish(session, now(), row, run)
            elif row.state in UNFINISHED and (obstacle := _obstacle(session, site, now(), row, run)):
                _cancel(session, site, now(), row, run, obstacle)
            elif row.state == "staged" and (change := _certain(changed_orders)):
                _reopen(session, now(), row, run, change)
            elif row.state == "pending":
                row.file_name = _name(session, run, draft.parent)
                write_draft(draft, proposal_store.fetch(session, row.content))
                row.state = "staged"
            elif row.state == "staged":
                waiting = _waiting_file(session, run, draft.parent)
                journal.enter(session, site, row, run)
                publish(draft, draft.with_name(row.file_name))
                journal.try_to_note(site, row, "done")
                if waiting and waiting.file_name == row.file_name:
                    waiting.state = "replaced"
                    journal.try_to_note(site, waiting, "replaced")
                finish(session, now(), row, run)
        except (OSError, InputError, Refused, lost_records.RecordsLost) as error:
            cause = (
                f"{draft.parent} cannot be written: {error.strerror}" if isinstance(error, OSError) else error
            )
            message = storable(f"Not delivered yet: {str(cause).rstrip('.')}. The service keeps trying.")
            if run.message != message:
                run.message = message
                detail = f"{message} {remedies.NOT_DELIVERED}"
                audit.record(session, "delivery failed", detail, run, at=now(), alert=True)
            return False
        return row.state in UNFINISHED


def write_draft(draft: Path, data: bytes) -> None:
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        with suppress(OSError):
            draft.unlink()
        raise
    flush_folder(draft.parent)


def publish(draft: Path, path: Path) -> None:
    draft.replace(path)
    flush_folder(path.parent)


def _waiting_file(session: Session, run: RunRow, outbox: Path) -> DeliveryRow | None:
    """An earlier delivery that this run's replaces, if it is still in the outbox."""
    ours = select(DeliveryRow).filter_by(state="done").join(RunRow).order_by(DeliveryRow.id.desc())
    same_day = (RunRow.channel == run.channel) & (RunRow.station == run.station) & (RunRow.date == run.date)
    same = (RunRow.source == run.source) | (same_day & RunRow.part_date.is_(None))
    for earlier in session.scalars(ours.where(same, RunRow.file_name == run.file_name)):
        path = outbox / earlier.file_name
        if path.is_file() and proposal_store.digest_of(read_file(path)) == earlier.content:
            return earlier
    return None


def _name(session: Session, run: RunRow, outbox: Path) -> str:
    """The export's own name, unless a file that this one does not replace is waiting under it."""
    if waiting := _waiting_file(session, run, outbox):
        return waiting.file_name
    drafts = session.scalars(select(DeliveryRow).filter_by(state="staged"))
    taken = {other.file_name for other in drafts if (outbox / other.draft_name).exists()}
    stale = select(DeliveryRow.file_name).filter_by(state="withdrawing").join(RunRow)
    taken.update(session.scalars(stale.filter_by(channel=run.channel)))
    plain = Path(run.file_name)
    names = (plain.name if n == 1 else f"{plain.stem}-{n}{plain.suffix}" for n in count(1))
    free = next(name for name in names if name not in taken and not (outbox / name).exists())
    if free != plain.name and plain.suffix.lower() == ".sch":  # an inserter loads only MDDCCHHH.SCH
        raise InputError(outbox / plain, None, "another schedule is waiting under this name. Remove it.")
    return free


def _obstacle(session: Session, site: Site, now: dt.datetime, row: DeliveryRow, run: RunRow) -> str | None:
    """A delivery that was held up may have been overtaken."""
    if row.good_until and now >= row.good_until:
        return "A break that it changes is now inside the lock-out."
    return _certain(newer_export(session, site, run))


def _certain(stale: Staleness | None) -> str | None:
    """Raises while there is doubt, so that the delivery waits."""
    if stale and not stale.is_certain:
        raise Refused("source_changed", stale.reason)
    return stale.reason if stale else None


def _cancel(
    session: Session, site: Site, now: dt.datetime, row: DeliveryRow, run: RunRow, obstacle: str
) -> None:
    row.state, message = "cancelling", f"The {row.kind} was not delivered. {obstacle}"
    transition(run, Status.FAILED if row.kind == "approval" else Status.DELIVERED, message)
    audit.record(session, "delivery cancelled", run.message, run, at=now, alert=True)
    if row.kind == "approval":
        flight_claims.alert_of_undoing(session, site, run, now)


def _reopen(session: Session, now: dt.datetime, row: DeliveryRow, run: RunRow, change: str) -> None:
    """The run goes back to review. The dispatcher, or else the next approval, makes its new version."""
    row.state, message = "cancelling", f"{REOPENED} {change}"
    # The policy takes up only a run with no message, and may decide again what it decided before.
    transition(run, Status.READY, "" if row.who == records.POLICY else message)
    run.decided_by = run.decided_at = None
    audit.record(session, "delivery cancelled", message, run, at=now, alert=True)


def finish(session: Session, now: dt.datetime, row: DeliveryRow, run: RunRow) -> None:
    approval, proposal = row.kind == "approval", proposal_store.proposal_of(session, run)
    row.state, row.delivered_at = "done", now
    transition(run, Status.DELIVERED if approval else Status.ROLLED_BACK)
    record_day(session, proposal.original, proposal.result if approval else proposal.original)
    audit.record(session, "delivered" if approval else "rolled back", row.file_name, run, at=now, who=row.who)
    # If the process was killed just after the rename, a newer export may have been taken in since.
    for one in of_same_file(session, run):
        if newest := records.latest(session, one.channel, one.station, one.date):
            withdrawal.begin(session, newest)
