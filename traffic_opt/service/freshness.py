"""Whether the export behind a proposal is still the traffic system's latest."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import PluginError, TrafficOptError
from traffic_opt.base.files import read_file
from traffic_opt.model.source import Source
from traffic_opt.service import folders, intake, jobs, proposal_store, records
from traffic_opt.service.run_state import Status
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import RunRow


def of_same_file(session: Session, run: RunRow) -> Sequence[RunRow]:
    """The run, and those of the other logs that came in its file. Of a log that came twice, the later."""
    rows = select(RunRow).where(RunRow.source == run.source, RunRow.date.is_not(None)).order_by(RunRow.id)
    whole = run.part_date is None
    parts = {(one.channel, one.station, one.date): one for one in session.scalars(rows)}
    return [run] if whole else list(parts.values())


def newer_export(session: Session, site: Site, run: RunRow) -> str | None:
    """Why nothing may be written from this run's file, if that is so."""
    together = of_same_file(session, run)
    for one in (run, *together):
        newest = records.latest(session, one.channel, one.station, one.date)
        if newest and newest.id != one.id:
            if one.id == run.id:
                return f"A newer export of this log has come: {newest.file_name}."
            return (
                f"Its file also holds {one.date}, which has been exported again. Export this day again too."
            )
    broken = select(RunRow.id).filter_by(channel=run.channel, file_name=run.file_name, date=None)
    if session.scalar(broken.where(RunRow.id > run.id, RunRow.status == Status.FAILED)):
        return f"{run.file_name} has been replaced by a file that cannot be read. Export the log again."
    return _in_the_inbox(session, site, run, together)


def _in_the_inbox(session: Session, site: Site, run: RunRow, together: Sequence[RunRow]) -> str | None:
    """The dispatcher may be a moment behind the inbox, or not running at all."""
    inbox, days = (
        site.folder / site.channels[run.channel].inbox,
        {(one.station, one.date) for one in together},
    )
    for path in folders.unread(inbox, run.channel, records.marks(session, intake.TOPIC)):
        try:
            data = read_file(path)
            if proposal_store.digest_of(data) == run.source:
                continue
            parts = jobs.survey(site.for_channel(run.channel), run.channel, Source(path, data))
        except PluginError as error:
            return f"{path.name} may be a newer export of this log, and cannot be read: {error}"
        except TrafficOptError:
            return f"{path.name} is still arriving, and may be a newer export of this log."
        if any((part.station, part.date) in days for part in parts):
            return f"A newer export of this log is in the inbox: {path.name}."
    return None
