"""From a file in an inbox to a waiting run for each of its logs."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.errors import InputError
from traffic_opt.base.invented import is_invented
from traffic_opt.model.source import Source
from traffic_opt.service import jobs, ownership, proposal_store, records, withdrawal
from traffic_opt.service.folders import Watch, key_of
from traffic_opt.service.job_tracker import JobTracker
from traffic_opt.service.run_state import SENT, Status, can_become, transition
from traffic_opt.settings.site import Site
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import RunRow

TOPIC = "inbox"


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
            take = partial(self._take, channel, source, stamp)
            call = jobs.survey, self.site.for_channel(channel), channel, source
            self.work.submit((TOPIC, channel), *call, then=take, otherwise=take)

    def _take(self, channel: str, source: Source, stamp: str, found: Sequence[jobs.Part] | Exception) -> None:
        now, name = self.now(), storable(source.path.name)
        with store.writing(self.site) as session:
            key = key_of(channel, name)
            if records.marked(session, TOPIC, key) == stamp:
                return
            records.mark(session, TOPIC, key, stamp)
            unreadable = select(RunRow).filter_by(
                channel=channel, file_name=name, date=None, status=Status.FAILED
            )
            for old in session.scalars(unreadable).all():
                self._supersede(session, old, name)
            new = partial(
                RunRow,
                channel=channel,
                file_name=name,
                source=proposal_store.keep(session, source.data),
                status=Status.WAITING,
                received_at=now,
                invented=is_invented(source.data),
            )
            if isinstance(found, Exception):
                self._fail(session, new(), found)
                return
            strays = {part.station: ownership.stray(session, self.site, channel, part) for part in found}
            for part in found:
                if strays[part.station] is None:
                    self._schedule(session, new(station=storable(part.station)), part)
            for station, stray in strays.items():
                if stray and not (stray.owner and ownership.shares_inbox(self.site, channel, stray.owner)):
                    # With a station, it is known to be no export of this channel, and holds up no approval.
                    run = new(station=storable(station) if stray.owner else "")
                    self._fail(session, run, InputError(source.path, None, stray.cause))

    def _fail(self, session: Session, run: RunRow, fault: Exception) -> None:
        session.add(run)
        session.flush()
        message = records.explain(fault)
        waiting = withdrawal.still_waiting(session, self.site, run.channel, run.received_at)
        if waiting and not run.station:
            message = f"{message.rstrip('.')}. If it is a newer export, do not import {', '.join(waiting)}."
        records.give_up(session, run.received_at, run, Status.FAILED, message)

    def _schedule(self, session: Session, run: RunRow, part: jobs.Part) -> None:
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
        audit.record(session, "received", run.file_name, run, at=run.received_at)
        withdrawal.begin(session, run)

    def _supersede(self, session: Session, old: RunRow, name: str) -> None:
        transition(old, Status.SUPERSEDED, f"A newer export came: {name}.")
        audit.record(session, "superseded", old.message, old, at=self.now())
