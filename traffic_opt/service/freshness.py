"""Whether the export behind a proposal is still the traffic system's latest."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import PluginError, TrafficOptError
from traffic_opt.base.files import read_file
from traffic_opt.model.source import Source
from traffic_opt.service import folders, intake, jobs, proposal_store, records
from traffic_opt.service.run_state import Status
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import RunRow


class Staleness(NamedTuple):
    """Why nothing may be written from a run's file."""

    reason: str
    is_certain: bool = True
    """If not, a file that may be a newer export cannot be read, and the doubt may pass."""


def of_same_file(session: Session, run: RunRow) -> Sequence[RunRow]:
    """The run, and those of the other logs that came in its file. Of a log that came twice, the later."""
    if run.part_date is None:
        return [run]
    rows = select(RunRow).where(RunRow.source == run.source, RunRow.date.is_not(None)).order_by(RunRow.id)
    return list({(one.channel, one.station, one.date): one for one in session.scalars(rows)}.values())


def newer_export(session: Session, site: Site, run: RunRow) -> Staleness | None:
    together = of_same_file(session, run)
    for one in (run, *together):
        newest = records.latest(session, one.channel, one.station, one.date)
        if newest and newest.id != one.id:
            if one.id == run.id:
                return Staleness(f"A newer export of this log has come: {newest.file_name}.")
            return Staleness(
                f"Its file also holds {one.date}, which has been exported again. Export this day again too."
            )
    if found := _in_the_inbox(session, site, run, together):
        return found
    unread = unread_since(session, run)
    return Staleness(_doubt_from(unread[0]), is_certain=False) if unread else None


def unread_since(session: Session, run: RunRow) -> Sequence[RunRow]:
    """The files that came after the run's and failed to read. Any of them may be an export of its day."""
    failed = select(RunRow).filter_by(channel=run.channel, station="", date=None, status=Status.FAILED)
    later = RunRow.id > records.arrival(session, run)
    return session.scalars(failed.where(later).order_by(RunRow.id)).all()


def _doubt_from(unread: RunRow) -> str:
    return (
        f"{unread.file_name} came after this log and could not be taken in, so it may be a newer export. "
        f"Export that file again, or dismiss it (entry {unread.id} of the queue)."
    )


def _in_the_inbox(session: Session, site: Site, run: RunRow, together: Sequence[RunRow]) -> Staleness | None:
    """The dispatcher may be a moment behind the inbox, or not running at all."""
    inbox, days = (
        site.folder / site.channels[run.channel].inbox,
        {(one.station, one.date) for one in together},
    )
    doubt = None
    for path in folders.unread(inbox, run.channel, records.marks(session, intake.TOPIC)):
        try:
            data = read_file(path)
            if proposal_store.digest_of(data) == run.source:
                continue
            parts = jobs.survey(site.for_channel(run.channel), run.channel, Source(path, data))
        except PluginError as error:
            doubt = f"{path.name} may be a newer export of this log, and cannot be read: {error}"
        except TrafficOptError:
            doubt = f"{path.name} is still arriving, and may be a newer export of this log."
        else:
            if any((part.station, part.date) in days for part in parts):
                return Staleness(f"A newer export of this log is in the inbox: {path.name}.")
    return Staleness(doubt, is_certain=False) if doubt else None
