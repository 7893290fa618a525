"""Brings a restored database up to date with the journal, so that nothing that went out goes out again."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from traffic_opt.backup.restored_lines import RestoredLines
from traffic_opt.service import (
    after_restore,
    bin_claims,
    delivery,
    flight_claims,
    journal,
    lost_records,
    proposal_store,
    records,
)
from traffic_opt.service.failures import ledger
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.failures.listing import NO_ROLLBACK
from traffic_opt.service.run_state import OPEN, SENDING, SENT, Status, can_become, reinstate, transition
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.posting import record_day
from traffic_opt.store import audit
from traffic_opt.store.tables.accounts import SignInRow
from traffic_opt.store.tables.service import DeliveryRow, RunRow, VersionRow

_NOT_OUT = ("pending", "staged")


@dataclass
class CaughtUp:
    delivered: list[str] = field(default_factory=list)
    in_doubt: list[str] = field(default_factory=list)
    """Both name logs."""
    notes: list[str] = field(default_factory=list)


def _named(run: RunRow) -> str:
    return f"{run.channel} {run.date}"


@dataclass
class CatchingUp:
    session: Session
    site: Site
    folder: Path
    """Of the journal."""
    now: dt.datetime
    found: CaughtUp = field(default_factory=CaughtUp)

    def __post_init__(self) -> None:
        self._last_in_backup = self.session.scalar(select(func.max(RunRow.id))) or 0

    def _is(self, row: DeliveryRow, state: str) -> bool:
        return journal.has(self.folder, journal.token_of(row), state)

    def follow_journal(self) -> bool:
        """Returns whether every entry could be read."""
        rows = {row.draft_name: row for row in self.session.scalars(select(DeliveryRow))}
        tokens = {journal.token_of(row) for row in rows.values() if row.state not in _NOT_OUT}
        new = list(journal.entries(self.folder, but_for=tokens))
        damaged = [one for one in new if isinstance(one, Path)]
        self.found.notes += [f"The journal's entry {path} is damaged." for path in damaged]
        for row in rows.values():
            self._follow_notes(row)
        wanted = [one for one in new if isinstance(one, journal.Entry) and self._is_wanted(one)]
        lines = RestoredLines(self.session, wanted)
        for entry in wanted:
            self._enter(entry, rows.get(entry.facts["delivery"]["draft_name"]))
            lines.keep_standing()
        self.found.notes += lines.close(self.now)
        return not damaged

    def _is_wanted(self, entry: journal.Entry) -> bool:
        return not self._is(journal.row_from(DeliveryRow, entry.facts["delivery"]), "cancelled")

    def _follow_notes(self, row: DeliveryRow) -> None:
        if row.state in _NOT_OUT and self._is(row, "cancelled"):
            run, row.state = self.session.get_one(RunRow, row.run), "cancelling"
            if row.kind == "approval":
                reinstate(run, Status.FAILED, "The approval was canceled after the backup was made.")
            else:
                reinstate(run, Status.DELIVERED, NO_ROLLBACK)
        elif row.state in ("done", "withdrawing", "replaced") and self._is(row, "withdrawn"):
            run, row.state = self.session.get_one(RunRow, row.run), "clearing"
            if run.status in SENT:
                original = proposal_store.proposal_of(self.session, run).original
                record_day(self.session, original, original)
                transition(run, Status.SUPERSEDED, f"{row.file_name} was withdrawn from the outbox.")
        elif row.state in ("done", "withdrawing"):
            row.state = next((state for state in ("gone", "replaced") if self._is(row, state)), row.state)

    def _run_of(self, entry: journal.Entry) -> RunRow:
        """The backup's own, or a new one if the export came later."""
        new = journal.row_from(RunRow, {**entry.facts["run"], "id": None, "version": 0})
        same = ("channel", "station", "date", "source", "received_at")
        own = select(RunRow).filter_by(**{name: getattr(new, name) for name in same})
        if run := self.session.scalar(own.order_by(RunRow.id.desc()).limit(1)):
            if failure := ledger.find(self.session, Kind.RUN, run.id):
                self.session.delete(failure)
            return run
        day = select(RunRow).filter_by(channel=new.channel, station=new.station, date=new.date)
        exports = list(entry.facts["exports"])
        for old in self.session.scalars(day).all():
            if old.status not in SENT and can_become(old, Status.SUPERSEDED):
                transition(old, Status.SUPERSEDED, f"A newer export came: {new.file_name}.")
            if old.source in exports and old.id <= self._last_in_backup:
                exports.remove(old.source)
        after_restore.expect_again(self.session, new, exports)
        proposal_store.keep(self.session, entry.file(new.source))
        self.session.add(new)
        self.session.flush()
        return new

    def _has_left(self, row: DeliveryRow, run: RunRow) -> bool:
        """If that is not sure, it stays staged, and the service goes by its draft as after any crash."""
        if self._is(row, "done") or run.channel not in self.site.channels:
            return True
        with suppress(OSError):
            outbox = self.site.folder / self.site.channels[run.channel].outbox
            return row.draft_name not in {path.name for path in outbox.iterdir()}
        return False

    def _enter(self, entry: journal.Entry, row: DeliveryRow | None) -> None:
        session, run = self.session, self._run_of(entry)
        then, version = (
            journal.row_from(RunRow, entry.facts["run"]),
            journal.row_from(VersionRow, entry.facts["version"]),
        )
        if row is None:
            row = journal.row_from(DeliveryRow, {**entry.facts["delivery"], "id": None, "run": run.id})
            proposal_store.keep(session, entry.file(row.content))
            session.add(row)
            if row.kind == "approval" or not run.version:
                proposal = proposal_store.decode(entry.file(version.log), entry.file(version.changes))
                records.add_version(session, version.at, run, proposal, version.who)
                run.first_version = run.version
                flight_claims.claim(session, run, proposal)
                bin_claims.claim(session, run, proposal)
            run.decided_by, run.decided_at = then.decided_by, then.decided_at
            action = "approved" if row.kind == "approval" else "asked to roll back"
            audit.record(session, action, "Taken from the journal.", run, at=run.decided_at, who=row.who)
        row.state, row.file_name = "staged", entry.facts["delivery"]["file_name"]
        reinstate(run, Status.DELIVERING if row.kind == "approval" else Status.ROLLING_BACK)
        if self._has_left(row, run):
            delivery.finish(session, run.decided_at or self.now, row, run)
            self.found.delivered.append(_named(run) + " (rolled back)" * (row.kind != "approval"))
            self._follow_notes(row)

    def hold_the_undecided(self) -> None:
        """Without a whole journal, only the traffic system knows what it has had."""
        session = self.session
        records.mark(session, after_restore.TOPIC, after_restore.WITHOUT_JOURNAL, self.now.isoformat())
        for row in session.scalars(select(DeliveryRow).where(DeliveryRow.state.in_(_NOT_OUT))):
            row.state = "cancelling"
        could_go = RunRow.status.in_((*OPEN, *SENDING, Status.FAILED)), RunRow.date.is_not(None)
        recent = RunRow.air_at > self.now - dt.timedelta(days=1)
        runs: Sequence[RunRow] = session.scalars(
            select(RunRow).where(*could_go, recent | RunRow.status.in_(SENDING))
        ).all()
        for run in runs:
            if run.status == Status.ROLLING_BACK:
                reinstate(
                    run,
                    Status.DELIVERED,
                    f"{NO_ROLLBACK} Check whether the traffic system had it before the restore.",
                )
            elif run.status != Status.WAITING or (run.run_at or self.now) <= self.now:
                after_restore.hold(session, run, self.now)
                self.found.in_doubt.append(_named(run))

    def finish(self) -> None:
        lost_records.settle(self.session, self.site)
        # A page that is open may show a proposal whose number now means another.
        self.session.execute(delete(SignInRow))
