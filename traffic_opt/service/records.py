"""Small changes to the service's tables, each with its line in the audit trail."""

import datetime as dt
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import bindparam, func, select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import dollars
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.source import Source
from traffic_opt.report.summary import changes_in_trades
from traffic_opt.service import proposal_store
from traffic_opt.service.failures import ledger
from traffic_opt.service.run_state import Status, transition
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.copy_records import keep_proposed_copy
from traffic_opt.stewardship.posting import record_day
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import DeliveryRow, MarkRow, RunRow, VersionRow

Clock = Callable[[], dt.datetime]
POLICY = "approval policy"

# Every tick asks these, and building a statement takes longer than running it.
_MARKS = select(MarkRow.name, MarkRow.value).filter_by(topic=bindparam("topic"))
_MARKED = select(MarkRow.value).filter_by(topic=bindparam("topic"), name=bindparam("name"))
_DELIVERIES = (
    select(DeliveryRow.id).where(DeliveryRow.state.in_(bindparam("states"))).order_by(DeliveryRow.id)
)
_DELIVERIES_OF_RUN = _DELIVERIES.where(DeliveryRow.run == bindparam("run"))
_DELIVERIES_OF_CHANNELS = _DELIVERIES.join(RunRow).where(RunRow.channel.in_(bindparam("channels")))


@contextmanager
def reading(site: Site) -> Iterator[Session]:
    """A session that waits for no writer, unless the database has still to be made."""
    with store.reading(site) as session:
        if session is not None:
            yield session
            return
    with store.writing(site) as session:
        yield session


def explain(error: BaseException) -> str:
    return storable(str(error) if isinstance(error, TrafficOptError) else f"{type(error).__name__}: {error}")


def give_up(session: Session, at: dt.datetime, run: RunRow, status: Status, message: str) -> None:
    """The run is late or expired: the original stands, and staff are told."""
    transition(run, status, message)
    audit.record(session, status, message, run, at=at, alert=True)


def fail(session: Session, at: dt.datetime, run: RunRow, fault: ledger.Fault) -> None:
    """The original stands until the cause is fixed. A file that is read again may have failed already."""
    if run.status != Status.FAILED:
        transition(run, Status.FAILED)
    run.message = storable(fault.message)
    ledger.report(session, at, Status.FAILED, fault, run)


def add_version(session: Session, at: dt.datetime, run: RunRow, proposal: Proposal, who: str) -> None:
    log, changes = (proposal_store.keep(session, part) for part in proposal_store.encode(proposal))
    run.version, run.gain = run.version + 1, proposal.gain
    run.moves = sum(move.kind == "move" for move in proposal.moves)
    run.copy_changes = len(proposal.copy_changes)
    run.changes, run.trades = proposal.changes, len(proposal.trades)
    run.unplaced = sum(item in proposal.original.spot_by_id for item in proposal.result.bin)
    run.warnings = len(proposal.findings) + sum(note.is_warning for note in proposal.notes)
    version = VersionRow(run=run.id, number=run.version, log=log, changes=changes, who=storable(who), at=at)
    version.saved = run.saved = proposal.money.saved
    version.gain, version.moves, version.max_moves = proposal.gain, run.moves, proposal.holds.max_moves
    session.add(version)
    keep_proposed_copy(session, run.id, proposal.result)


def outcome(run: RunRow) -> str:
    size = f"Moves: {run.moves}" if run.changes is None else changes_in_trades(run.changes, run.trades or 0)
    saved = "" if run.saved is None else f" Forecast saving: {dollars(run.saved)}."
    return f"{size}.{saved}"


def record_unchanged(session: Session, run: RunRow) -> bool:
    """Enter in the books a day that airs as it came. False if an earlier export of it was delivered."""
    same_day = select(RunRow.id).filter_by(channel=run.channel, station=run.station, date=run.date)
    if session.scalar(same_day.filter_by(status=Status.DELIVERED)) is not None:
        return False
    original = proposal_store.proposal_of(session, run).original
    record_day(session, original, original)
    return True


def latest(session: Session, channel: str, station: str, date: dt.date | None) -> RunRow | None:
    """The newest export of a day."""
    same_day = select(RunRow).filter_by(channel=channel, station=station, date=date)
    return session.scalar(same_day.order_by(RunRow.id.desc()).limit(1))


def last_proposed(session: Session, run: RunRow) -> RunRow | None:
    """The newest run of its day that has had a proposal, which may be itself."""
    same_day = select(RunRow).filter_by(channel=run.channel, station=run.station, date=run.date)
    return session.scalar(same_day.where(RunRow.version > 0).order_by(RunRow.id.desc()).limit(1))


def arrival(session: Session, run: RunRow) -> int:
    """Its file's place in the order of the exports, which is that of the first attempt to read it."""
    same = select(func.min(RunRow.id)).filter_by(channel=run.channel, source=run.source)
    return session.scalar(same.filter_by(file_name=run.file_name, received_at=run.received_at)) or run.id


def source_of(session: Session, site: Site, run: RunRow) -> Source:
    path = site.folder / site.channels[run.channel].inbox / run.file_name
    return Source(path, proposal_store.fetch(session, run.source), run.part_channel, run.part_date)


def deliveries_in(site: Site, states: Collection[str], run: int | None = None) -> Sequence[int]:
    """The ids of the site's deliveries in these states, or of one run's, oldest first."""
    wanted = {"states": list(states), "run": run, "channels": list(site.channels)}
    with reading(site) as session:
        return session.scalars(_DELIVERIES_OF_RUN if run else _DELIVERIES_OF_CHANNELS, wanted).all()


def marks(session: Session, topic: str) -> dict[str, str]:
    return {row.name: row.value for row in session.execute(_MARKS, {"topic": topic})}


def mark(session: Session, topic: str, name: str, value: str) -> None:
    session.merge(MarkRow(topic=topic, name=name, value=value))


def marked(session: Session, topic: str, name: str) -> str | None:
    return session.scalar(_MARKED, {"topic": topic, "name": name})
