"""From a waiting run to a proposal that is ready for review, or to a run that is failed, late or expired."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

from sqlalchemy import and_, bindparam, or_, select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.model.source import Source
from traffic_opt.pipeline import daily_run
from traffic_opt.service import bin_claims, copy_claims, jobs, orders, proposal_store, records, timing
from traffic_opt.service.failures import inputs, ledger, remedies
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.job_tracker import TRIES, JobTracker
from traffic_opt.service.run_state import OPEN, Status, transition
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.booked import Bookings, bookings_in, deals_booked_in
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.following.tracking import reopen_day
from traffic_opt.store import audit
from traffic_opt.store.tables.service import RunRow

Claim = tuple[int, int]
"""A run and its attempt. The answer to any other attempt is dropped."""
STANDS = "The original log stands."
TOPIC = "run"
RUNS_A_SEAT = 2
"""One at work and one at hand. With more, later logs would be prepared while the first waits to be solved."""

_OVERDUE = and_(RunRow.status.in_(OPEN), RunRow.deadline <= bindparam("now"))
_DUE = and_(
    RunRow.status == Status.WAITING,
    RunRow.run_at <= bindparam("now"),
    RunRow.channel.in_(bindparam("channels")),
)
_WANTED = select(RunRow).where(or_(_OVERDUE, _DUE)).order_by(RunRow.deadline, RunRow.id)
_FIRST_DEADLINE = _WANTED.with_only_columns(RunRow.deadline).limit(1)


@dataclass
class Runs:
    site: Site
    now: records.Clock
    work: JobTracker
    _inputs: dict[Claim, str] = field(default_factory=dict)
    """Their state when each run that is under way began."""

    def recover(self) -> None:
        """Runs that were under way when the service last stopped wait again."""
        with store.writing(self.site) as session:
            for run in session.scalars(select(RunRow).filter_by(status=Status.RUNNING)).all():
                transition(run, Status.WAITING)
                if run.attempts >= TRIES:
                    message = f"The service stopped during this run {TRIES} times. {STANDS}"
                    state = inputs.state_of(self.site, Kind.RUN, run.channel)
                    remedy = remedies.STOPS_THE_SERVICE
                    fault = ledger.Fault(
                        Kind.RUN, run.id, message, remedy, state, run.channel, may_pass=False
                    )
                    records.fail(session, self.now(), run, fault)

    def release(self) -> None:
        """An orderly stop does not count against the runs that it interrupts."""
        with store.writing(self.site) as session:
            for run in session.scalars(select(RunRow).filter_by(status=Status.RUNNING)).all():
                transition(run, Status.WAITING)
                run.attempts = 0

    def keep_due(self, before: dt.datetime) -> None:
        """The clock has been set back from `before`. Runs that were due then stay due."""
        with store.writing(self.site) as session:
            due = select(RunRow).filter_by(status=Status.WAITING).where(RunRow.run_at <= before)
            for run in session.scalars(due.where(RunRow.run_at > self.now())).all():
                run.run_at = self.now()

    def dispatch(self) -> None:
        now = self.now()
        asked = {"now": now, "channels": list(self.site.channels)}
        with records.reading(self.site) as session:
            first = session.scalar(_FIRST_DEADLINE, asked)
        if first is None:
            return
        room = self.work.room(TOPIC, RUNS_A_SEAT)
        if room <= 0 and first > now:
            return
        claimed: list[tuple[Claim, str, Source, Bookings]] = []
        with store.writing(self.site) as session:
            for run in session.scalars(_WANTED, asked).all():
                if (len(claimed) < room or not self._can_wait(run, now)) and self._claim(session, run):
                    source = records.source_of(session, self.site, run)
                    claimed.append(
                        ((run.id, run.attempts), run.channel, source, bookings_in(session, run.date))
                    )
        self._inputs = {claim: state for claim, state in self._inputs.items() if (TOPIC, claim) in self.work}
        for claim, channel, source, booked in claimed:
            self._inputs[claim] = inputs.state_of(self.site, Kind.RUN, channel)
            then, failed = partial(self._solve, claim, channel), partial(self._failed, claim)
            call = jobs.prepare, self.site.for_channel(channel), source, booked
            self.work.submit((TOPIC, claim), *call, then=then, otherwise=failed)

    def _can_wait(self, run: RunRow, now: dt.datetime) -> bool:
        """A run that has missed its deadline is given up at once, however busy the workers are."""
        channel = self.site.channels.get(run.channel)
        if run.status != Status.WAITING or channel is None or run.deadline is None:
            return False
        return now < run.deadline or bool(channel.late_review_minutes)

    def _claim(self, session: Session, run: RunRow) -> bool:
        now, channel = self.now(), self.site.channels.get(run.channel)
        if run.status == Status.READY:
            records.give_up(
                session, now, run, Status.EXPIRED, f"It was not approved by the deadline. {STANDS}"
            )
            if records.record_unchanged(session, run):
                copy_claims.alert_of_undoing(session, self.site, run, now)
        elif run.status == Status.WAITING and channel and timing.still_time(run, channel, now):
            transition(run, Status.RUNNING)
            run.attempts += 1
        else:
            records.give_up(
                session, now, run, Status.LATE, f"The deadline passed before it was run. {STANDS}"
            )
        return run.status == Status.RUNNING

    @contextmanager
    def _claimed(self, claim: Claim) -> Iterator[tuple[Session, RunRow | None]]:
        with store.writing(self.site) as session:
            run = session.get_one(RunRow, claim[0])
            yield session, run if (run.status, run.attempts) == (Status.RUNNING, claim[1]) else None

    def _solve(self, claim: Claim, channel: str, prepared: daily_run.Prepared) -> None:
        with self._claimed(claim) as (session, run):
            if run is None or run.deadline is None or run.air_at is None:
                return
            orders.remember(session, run, prepared.ordered)
            taken = bin_claims.taken(session, self.site, run, prepared.log)
            earlier = None
            if last := records.last_proposed(session, run):
                seen = proposal_store.proposal_of(session, last)
                earlier = jobs.Earlier(seen, Bookings(deals_booked_in(session)), afresh=last.id == run.id)
        site, settings = self.site.for_channel(channel), self.site.channels[channel]
        # A log that is already on air leaves alone whatever could close while staff look at it.
        moment = run.deadline if run.deadline > run.air_at else self.now()
        closed = timing.closed_breaks(prepared.log, moment + timing.lockout(settings))
        holds = Holds(pinned=taken, closed_breaks=closed)
        prepared = daily_run.add_delivery_records(prepared, self.work.weighing(site))
        with store.writing(self.site) as session:  # the runs of other days and channels will count on it
            reopen_day(session, prepared.log)
            keep_coming_log(session, prepared.log)
        call = jobs.solve, site, prepared, holds, earlier
        then, failed = partial(self._solved, claim), partial(self._failed, claim)
        self.work.submit((TOPIC, claim), *call, then=then, otherwise=failed)

    def _solved(self, claim: Claim, proposal: Proposal) -> None:
        with self._claimed(claim) as (session, run):
            if run is None or run.deadline is None:
                return
            now = self.now()
            if now >= run.deadline:
                records.give_up(session, now, run, Status.LATE, f"The run ended after the deadline. {STANDS}")
                return
            records.add_version(session, now, run, proposal, audit.SERVICE)
            transition(run, Status.READY)
            run.first_version = run.version
            audit.record(session, "proposed", records.outcome(run), run, at=now)

    def _failed(self, claim: Claim, error: Exception) -> None:
        with self._claimed(claim) as (session, run):
            if run:
                message = f"{ledger.sentence(records.explain(error))} {STANDS}"
                remedy = remedies.remedy_for(self.site, Kind.RUN, error, run.file_name)
                fault = ledger.Fault(Kind.RUN, run.id, message, remedy, self._inputs[claim], run.channel)
                records.fail(session, self.now(), run, fault)
