"""The routine behind the runs: weekly deal weights, and the intake of ratings and as-run files."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.source import Source
from traffic_opt.pipeline import daily_run
from traffic_opt.ratings.library import ratings_files
from traffic_opt.service import folders, jobs, proposal_store, records, timing
from traffic_opt.service.failures import inputs, ledger, remedies
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.job_tracker import JobTracker
from traffic_opt.settings.site import Site
from traffic_opt.stewardship import posting, queries
from traffic_opt.stewardship.as_run import AsRunFile
from traffic_opt.stewardship.booked import booked_deals, bookings_in
from traffic_opt.stewardship.stored_weights import look_ahead
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import RunRow

if TYPE_CHECKING:
    from traffic_opt.ratings.out_of_line import HeldBack

AS_RUN, ROUTINE, HELD_BACK = "as-run", "routine", "ratings held back"
Mark = tuple[str, str, str]
_FAILED = {Kind.AS_RUN: "posting failed", Kind.RATINGS: "ratings failed", Kind.WEIGHTS: "weights failed"}


@dataclass
class StewardshipJobs:
    site: Site
    now: records.Clock
    work: JobTracker
    watch: folders.Watch
    _weighing: int = 0
    """Logs that the weekly run is waiting for."""

    def _on_failure(
        self, kind: Kind, mark: Mark, channel: str | None = None, file_name: str = ""
    ) -> Callable[[Exception], None]:
        """The input is marked as seen, so it rests until `Retries` clears the mark."""
        state, subject = inputs.state_of(self.site, kind, channel), mark[1] if file_name else ""

        def failed(error: Exception) -> None:
            remedy = remedies.remedy_for(self.site, kind, error, file_name)
            fault = ledger.Fault(kind, subject, records.explain(error), remedy, state, channel, file_name)
            with store.writing(self.site) as session:
                records.mark(session, *mark)
                ledger.report(session, self.now(), _FAILED[kind], fault)

        return failed

    def look_for_as_run(self, name: str, known: Mapping[str, str]) -> None:
        channel = self.site.channels[name]
        if channel.as_run is None or (AS_RUN, name) in self.work:
            return
        if found := self.watch.next_file(self.site.folder / channel.as_run, name, known, self.now()):
            path, stamp, data = found
            source, mark = (
                Source(path, data, channel.name_in_log),
                (AS_RUN, folders.key_of(name, path.name), stamp),
            )
            then, failed = (
                partial(self._post, name, source, mark),
                self._on_failure(Kind.AS_RUN, mark, name, path.name),
            )
            call = jobs.as_run, self.site.for_channel(name), source, booked_deals(self.site)
            self.work.submit((AS_RUN, name), *call, then=then, otherwise=failed)

    def _post(
        self, name: str, source: Source, mark: Mark, read: tuple[AsRunFile, Mapping[str, Ratings | None]]
    ) -> None:
        file, ratings = read
        with store.writing(self.site) as session:
            was_retried = records.marked(session, AS_RUN, mark[1]) == ""
            if ledger.resolve(session, self.now(), Kind.AS_RUN, mark[1]) and was_retried:
                self._post_later_files_again(session, name, mark[2])
            records.mark(session, *mark)
            proposal_store.keep(session, source.data)
            for day in posting.post_files(session, [file], ratings):
                counts = f"{day.aired} aired, {day.missed} missed"
                counts += f", {day.repeated} repeated" * bool(day.repeated)
                counts += f", {day.waiting} waiting for another file" * bool(day.waiting)
                detail = f"{source.path.name}: {day.channel} on {day.date}, {counts}."
                detail += f" The whole day has {day.missed_in_day} missed." * (
                    day.missed_in_day != day.missed
                )
                detail += " It is too short to be a full list, so it only corrects." * day.only_corrects
                audit.record(session, "posted", detail, at=self.now())
            if doubts := " ".join(f"{message}. {remedy}" for message, remedy in file.warnings):
                audit.record(session, "posted with warnings", doubts, at=self.now())

    def _post_later_files_again(self, session: Session, channel: str, stamp: str) -> None:
        """A file that is posted late must not undo the corrections that came after it."""
        for key, other in records.marks(session, AS_RUN).items():
            is_later = key.startswith(folders.key_of(channel, "")) and other > stamp
            if is_later and ledger.find(session, Kind.AS_RUN, key) is None:
                records.mark(session, AS_RUN, key, "")

    def look_for_ratings(self, known: Mapping[str, str]) -> None:
        """The files stay where they are, for the forecast. What is new in them goes into the books."""
        stamps = [(path.name, folders.stamp_of(path)) for path in ratings_files(self.site)]
        state = proposal_store.digest_of(ascii([*stamps, *self.site.ratings.accept]).encode())
        if not (stamps or "ratings" in known) or known.get("ratings") == state or "ratings" in self.work:
            return
        if self.watch.settled("ratings", self.site.folder, state, self.now()):
            with records.reading(self.site) as session:
                channels = queries.channels(session)
            mark = ROUTINE, "ratings", state
            then, failed = partial(self._restate, mark), self._on_failure(Kind.RATINGS, mark)
            self.work.submit("ratings", jobs.ratings, self.site, channels, then=then, otherwise=failed)

    def _restate(self, mark: Mark, answer: tuple[Mapping[str, Ratings | None], Sequence["HeldBack"]]) -> None:
        ratings, held_back = answer
        with store.writing(self.site) as session:
            records.mark(session, *mark)
            ledger.resolve(session, self.now(), Kind.RATINGS)
            changed = sum(posting.restate(session, name, known) for name, known in ratings.items() if known)
            audit.record(session, "took in ratings", f"Spots with new audiences: {changed}.", at=self.now())
            self._alert_once(session, held_back)

    def _alert_once(self, session: Session, held_back: Sequence["HeldBack"]) -> None:
        """A file stays held back while others arrive, and staff hear of it only the first time."""
        told = json.loads(records.marked(session, ROUTINE, HELD_BACK) or "[]")
        message = " ".join(f"{one.message}." for one in held_back)
        if not held_back:
            ledger.resolve(session, self.now(), Kind.HELD_BACK)
        elif any(one.file not in told for one in held_back):
            fault = ledger.Fault(Kind.HELD_BACK, "", message, held_back[0].remedy)
            ledger.report(session, self.now(), HELD_BACK, fault)
        elif listed := ledger.find(session, Kind.HELD_BACK):
            listed.message = storable(message)
        records.mark(session, ROUTINE, HELD_BACK, json.dumps([one.file for one in held_back]))

    def weigh(self, known: Mapping[str, str]) -> None:
        """Once a week, or as soon after as there is a log to come."""
        due = str(timing.weights_due(self.site, self.now()))
        if known.get("weights", "") >= due or self._weighing:
            return
        coming = select(RunRow).where(RunRow.air_at > self.now(), RunRow.channel.in_(self.site.channels))
        with records.reading(self.site) as session:
            runs = session.scalars(coming.order_by(RunRow.id))
            newest = {(run.channel, run.station, run.date): run for run in runs}.values()
            sources = [(run, records.source_of(session, self.site, run)) for run in newest]
            booked = {date: bookings_in(session, date) for date in {run.date for run in newest}}
        logs: dict[int, daily_run.Prepared | Exception] = {}
        self._weighing = len(sources)
        for run, source in sources:
            gather = partial(self._gather, due, logs, run.id)
            call = jobs.prepare, self.site.for_channel(run.channel), source, booked[run.date]
            self.work.submit(("weights", run.id), *call, then=gather, otherwise=gather)

    def _gather(
        self,
        due: str,
        answers: dict[int, daily_run.Prepared | Exception],
        run: int,
        answer: daily_run.Prepared | Exception,
    ) -> None:
        answers[run] = answer
        if len(answers) < self._weighing:
            return
        # A log that cannot be prepared is left out here, and reported by its own run.
        logs = [one.log for one in answers.values() if not isinstance(one, Exception)]
        mark = ROUTINE, "weights", due
        failed = self._on_failure(Kind.WEIGHTS, mark)
        try:
            with store.writing(self.site) as session:
                records.mark(session, *mark)
                ledger.resolve(session, self.now(), Kind.WEIGHTS)
                look_ahead(session, logs, self.work.weighing(self.site))
                deals = {deal.id for log in logs for deal in log.deals if deal.guarantee is not None}
                audit.record(
                    session, "weighed deals", f"Deals: {len(deals)}. Logs: {len(logs)}.", at=self.now()
                )
        except Exception as error:
            failed(error)
        self._weighing = 0
