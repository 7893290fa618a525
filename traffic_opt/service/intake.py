"""From a file in an inbox to a waiting run for each of its logs."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.errors import InputError
from traffic_opt.base.invented import is_invented
from traffic_opt.model.source import Source
from traffic_opt.service import after_restore, jobs, ownership, proposal_store, records, withdrawal
from traffic_opt.service.failures import inputs, ledger, remedies
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.folders import Watch, key_of
from traffic_opt.service.job_tracker import JobTracker
from traffic_opt.service.run_state import SENT, Status, can_become, transition
from traffic_opt.settings.site import Site
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import RunRow

TOPIC = "inbox"
Found = Sequence[jobs.Part] | Exception


def _unread(session: Session, channel: str, name: str) -> list[RunRow]:
    runs = select(RunRow).filter_by(channel=channel, file_name=name, date=None, status=Status.FAILED)
    return list(session.scalars(runs.order_by(RunRow.id)))


@dataclass
class Intake:
    site: Site
    now: records.Clock
    work: JobTracker
    watch: Watch

    def look(self, channel: str, known: Mapping[str, str]) -> None:
        """One file at a time for each channel, so that a later export is always taken in later."""
        inbox = self.site.folder / self.site.channels[channel].inbox
        if (TOPIC, channel) in self.work:
            return
        if found := self.watch.next_file(inbox, channel, known, self.now()):
            path, stamp, data = found
            source = Source(path, data)
            self._survey(channel, source, partial(self._take, channel, source, stamp))

    def look_again(self, id: int) -> None:
        """Read a file that failed, from our own copy, since the inbox may have been cleared."""
        with records.reading(self.site) as session:
            run = session.get_one(RunRow, id)
            if (TOPIC, run.channel) in self.work or run.channel not in self.site.channels:
                return
            source = records.source_of(session, self.site, run)
        self._survey(run.channel, source, partial(self._take_again, id, source))

    def _survey(self, channel: str, source: Source, take: Callable[[str, Found], None]) -> None:
        then = partial(take, inputs.state_of(self.site, Kind.LOG_FILE))
        call = jobs.survey, self.site.for_channel(channel), channel, source
        self.work.submit((TOPIC, channel), *call, then=then, otherwise=then)

    def _take(self, channel: str, source: Source, stamp: str, state: str, found: Found) -> None:
        name = storable(source.path.name)
        with store.writing(self.site) as session:
            key = key_of(channel, name)
            if records.marked(session, TOPIC, key) == stamp:
                return
            records.mark(session, TOPIC, key, stamp)
            for old in _unread(session, channel, name):
                self._supersede(session, old, name)
            new = self._new_runs(session, channel, source, self.now())
            parts, faults = self._sort(session, channel, source, found)
            for part in parts:
                self._schedule(session, new(station=storable(part.station)), part)
            for station, fault in faults:
                self._fail(session, new(station=station), fault, state)

    def _take_again(self, id: int, source: Source, state: str, found: Found) -> None:
        """The file keeps its place among the exports, so it never takes the place of one that came later."""
        with store.writing(self.site) as session:
            first = session.get_one(RunRow, id)
            if first.status != Status.FAILED:
                return
            failed = _unread(session, first.channel, first.file_name)
            new = self._new_runs(session, first.channel, source, first.received_at)
            parts, faults = self._sort(session, first.channel, source, found)
            taken = False
            for part in parts:
                newest = records.latest(session, first.channel, storable(part.station), part.date)
                if newest is None or records.arrival(session, newest) < records.arrival(session, first):
                    self._schedule(session, new(station=storable(part.station)), part)
                    taken = True
            for station, fault in faults:
                run = failed.pop(0) if failed else new()
                run.station = station
                self._fail(session, run, fault, state)
            for run in failed:
                outcome = (
                    "It has now been read." if taken else "It has now been read, and holds no newer log."
                )
                transition(run, Status.SUPERSEDED, outcome)
                audit.record(session, "superseded", outcome, run, at=self.now())

    def _new_runs(
        self, session: Session, channel: str, source: Source, at: dt.datetime
    ) -> Callable[..., RunRow]:
        return partial(
            RunRow,
            channel=channel,
            file_name=storable(source.path.name),
            source=proposal_store.keep(session, source.data),
            status=Status.WAITING,
            received_at=at,
            invented=is_invented(source.data),
        )

    def _sort(
        self, session: Session, channel: str, source: Source, found: Found
    ) -> tuple[list[jobs.Part], list[tuple[str, Exception]]]:
        """The channel's own logs, and the faults. One with a station is known to be another channel's log."""
        if isinstance(found, Exception):
            return [], [("", found)]
        strays = {part.station: ownership.stray(session, self.site, channel, part) for part in found}
        return [part for part in found if strays[part.station] is None], [
            (storable(station) if stray.owner else "", InputError(source.path, None, stray.cause))
            for station, stray in strays.items()
            if stray and not (stray.owner and ownership.shares_inbox(self.site, channel, stray.owner))
        ]

    def _fail(self, session: Session, run: RunRow, error: Exception, state: str) -> None:
        session.add(run)
        session.flush()
        message, remedy = records.explain(error), remedies.OTHER_CHANNEL
        if not run.station:
            remedy = remedies.remedy_for(self.site, Kind.LOG_FILE, error, run.file_name)
            if waiting := withdrawal.still_waiting(session, self.site, run.channel, run.received_at, run.id):
                message = (
                    f"{message.rstrip('.')}. If it is a newer export, do not import {', '.join(waiting)}."
                )
        fault = ledger.Fault(Kind.LOG_FILE, run.id, message, remedy, state, run.channel)
        records.fail(session, self.now(), run, fault)

    def _schedule(self, session: Session, run: RunRow, part: jobs.Part) -> None:
        if after_restore.was_seen(session, run, part.date):
            return
        if old := records.latest(session, run.channel, run.station, part.date):
            if old.source == run.source and old.status != Status.SUPERSEDED:
                return
            # A file that has been sent is superseded only if it can be withdrawn.
            if old.status not in SENT and can_become(old, Status.SUPERSEDED):
                self._supersede(session, old, run.file_name)
        channel = self.site.channels[run.channel]
        run.date, run.part_channel, run.part_date = part.date, part.source_channel, part.source_date
        run.air_at, run.deadline = part.air_at, part.air_at - dt.timedelta(minutes=channel.deadline_minutes)
        run.run_at = max(run.received_at, part.air_at - dt.timedelta(hours=channel.run_ahead_hours))
        session.add(run)
        session.flush()
        audit.record(session, "received", run.file_name, run, at=self.now())
        withdrawal.begin(session, run)
        after_restore.hold_if_in_doubt(session, self.site, run)

    def _supersede(self, session: Session, old: RunRow, name: str) -> None:
        transition(old, Status.SUPERSEDED, f"A newer export came: {name}.")
        audit.record(session, "superseded", old.message, old, at=self.now())
