"""Takes a file out of the outbox once a newer export has made it stale, wherever the process is killed.

1. The newer export and the decision to withdraw are committed together: *withdrawing*.
2. The file is renamed to its hidden draft's name, and that is committed: *clearing*.
3. The draft is deleted, and that is committed: *withdrawn*.

The rename either beats the traffic system to the file or fails, and the draft shows afterward that it did. A
file that has *gone* raises an alert. Each step holds the writers' lock.
"""

import datetime as dt
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.service import journal, proposal_store, records
from traffic_opt.service.errors import Pruned
from traffic_opt.service.folders import flush_folder
from traffic_opt.service.run_state import SENDING, SENT, Status, transition
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.posting import DayPruned, record_day
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import DeliveryRow, RunRow

UNFINISHED = ("withdrawing", "clearing")


def begin(session: Session, newest: RunRow) -> None:
    """Mark each delivered file that holds an earlier export of this run's day."""
    earlier = select(RunRow).filter_by(channel=newest.channel, station=newest.station, date=newest.date)
    runs = session.scalars(earlier.where(RunRow.source != newest.source, RunRow.id < newest.id)).all()
    shared_files = [run.source for run in runs if run.part_date]
    holds_the_day = or_(RunRow.id.in_([run.id for run in runs]), RunRow.source.in_(shared_files))
    stale = select(DeliveryRow).filter_by(state="done").join(RunRow).where(holds_the_day)
    # An export that is the delivered file itself shows that the file was imported, and that nothing is newer.
    for row in session.scalars(stale.where(DeliveryRow.content != newest.source)).all():
        row.state = "withdrawing"


def still_waiting(session: Session, site: Site, channel: str, now: dt.datetime, before: int) -> list[str]:
    """The files of the channel's runs `before` an id that are in its outbox, for days that have not ended."""
    names = select(DeliveryRow.file_name).filter_by(state="done").join(RunRow).filter_by(channel=channel)
    names = names.where(RunRow.id < before)
    outbox = site.folder / site.channels[channel].outbox
    current = session.scalars(names.where(RunRow.air_at > now - dt.timedelta(days=1)).distinct())
    with suppress(OSError):
        return sorted({path.name for path in outbox.iterdir()}.intersection(current))
    return []


def withdraw(site: Site, now: records.Clock) -> None:
    """Take every unfinished withdrawal as far as it will go."""
    # Of two deliveries with one name and one content, the file that waits is the later.
    for id in reversed(records.deliveries_in(site, UNFINISHED)):
        while _step(site, now, id):
            pass


def _step(site: Site, now: records.Clock, id: int) -> bool:
    """One transaction. Returns whether there is more to do now."""
    with store.writing(site) as session:
        row = session.get_one(DeliveryRow, id)
        run = session.get_one(RunRow, row.run)
        outbox = site.folder / site.channels[run.channel].outbox
        try:
            if row.state == "clearing":
                (outbox / row.draft_name).unlink(missing_ok=True)
                row.state = "withdrawn"
            elif row.state != "withdrawing" or _is_being_sent(session, run):
                return False
            elif _take_back(outbox, row):
                for one in _with_those_it_replaced(session, row):
                    journal.try_to_note(site, one, "withdrawn")
                _withdrawn(session, now(), row)
            else:
                journal.try_to_note(site, row, "gone")
                _gone(session, now(), row, run)
        except OSError as error:
            message = storable(
                f"{row.file_name} is stale, and cannot be taken out of {outbox}: {error.strerror}. "
                "Do not import it. The service keeps trying."
            )
            if row.state == "withdrawing" and run.message != message:
                run.message = message
                audit.record(session, "withdrawal failed", message, run, at=now(), alert=True)
            return False
        return row.state in UNFINISHED


def _is_being_sent(session: Session, run: RunRow) -> bool:
    """Such a delivery is about to be cancelled, or to be withdrawn too, and must be settled first."""
    sending = select(RunRow.id).filter_by(channel=run.channel, source=run.source)
    return session.scalar(sending.where(RunRow.status.in_(SENDING)).limit(1)) is not None


def _take_back(outbox: Path, row: DeliveryRow) -> bool:
    """Only the very bytes that were delivered: another log may have the name by now."""
    # Listed, since an outbox that is not mounted must not pass for an empty one.
    if row.draft_name in {path.name for path in outbox.iterdir()}:
        return True
    path = outbox / row.file_name
    try:
        if proposal_store.digest_of(path.read_bytes()) != row.content:
            return False
        hide(path, outbox / row.draft_name)
    except FileNotFoundError:
        return False
    return True


def hide(path: Path, draft: Path) -> None:
    path.rename(draft)
    flush_folder(path.parent)


def _with_those_it_replaced(session: Session, row: DeliveryRow) -> list[DeliveryRow]:
    """Files that this one replaced while they waited never reached the traffic system either."""
    run = session.get_one(RunRow, row.run)
    same_name = select(DeliveryRow).filter_by(file_name=row.file_name).join(RunRow)
    same_name = same_name.filter_by(channel=run.channel, source=run.source)
    earlier = same_name.where(DeliveryRow.id < row.id, DeliveryRow.delivered_at.is_not(None))
    newest_first = session.scalars(earlier.order_by(DeliveryRow.id.desc())).all()
    return [row, *takewhile(lambda one: one.state == "replaced", newest_first)]


def _withdrawn(session: Session, now: dt.datetime, row: DeliveryRow) -> None:
    for one in _with_those_it_replaced(session, row):
        one.state = "clearing" if one is row else "withdrawn"
        run = session.get_one(RunRow, one.run)
        if run.status not in SENT:
            continue
        newest = records.latest(session, run.channel, run.station, run.date)
        if newest and newest.id != run.id:
            cause = f"a newer export has come: {newest.file_name}."
        else:
            cause = "another of its days has been exported again. Export this day again too."
        # If the withdrawal was held up, the newer export may have its own record by now.
        if one.kind == "approval" and not (newest and newest.id != run.id and newest.status in SENT):
            with suppress(Pruned, DayPruned):
                original = proposal_store.proposal_of(session, run).original
                record_day(session, original, original)
        transition(run, Status.SUPERSEDED, f"{row.file_name} was withdrawn from the outbox, because {cause}")
        audit.record(session, "withdrawn", run.message, run, at=now, alert=True)


def _gone(session: Session, now: dt.datetime, row: DeliveryRow, run: RunRow) -> None:
    row.state = "gone"
    message = (
        f"A newer export has come, and {row.file_name} has already left the outbox. "
        "If that file is imported after the export was made, it undoes the export's changes."
    )
    if run.status in SENT:
        run.message = storable(message)
    audit.record(session, "overtaken", message, run, at=now, alert=True)
