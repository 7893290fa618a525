"""The queue, the proposals and the audit trail, as staff see them."""

import datetime as dt
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from sqlalchemy import select
from sqlalchemy.orm import Session, object_session

from traffic_opt.model import Frozen
from traffic_opt.service import proposal_store, records
from traffic_opt.service.errors import Refused
from traffic_opt.service.failures.listing import failure_of, is_recent
from traffic_opt.service.freshness import unread_since
from traffic_opt.service.review import ticks
from traffic_opt.service.review.views import Delivery, Entry, Event, ProposalView, Version
from traffic_opt.service.run_state import Status
from traffic_opt.settings.site import Site
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import DeliveryRow, EventRow, RunRow, VersionRow

LARGEST_ID = 2**31 - 1
ViewT = TypeVar("ViewT", bound=Frozen)


def find(session: Session, id: int) -> RunRow:
    run = session.get(RunRow, id) if 0 < id <= LARGEST_ID else None
    if run is None:
        raise Refused("not_found", f"There is no proposal {id}.")
    return run


class ReviewQueries:
    def __init__(self, site: Site, now: records.Clock) -> None:
        self.site, self.now = site, now

    def _view(self, kind: type[ViewT], row: object, of: str | None, **given: Any) -> ViewT:
        """A view of the row's columns of the same names, with times in the zone of the channel `of`."""
        channel = self.site.channels.get(of or "")
        zone = ZoneInfo((channel and channel.time_zone) or self.site.time_zone)
        cells = {name: getattr(row, name) for name in kind.model_fields.keys() - given.keys()}
        times = {name: cell.astimezone(zone) for name, cell in cells.items() if isinstance(cell, dt.datetime)}
        return kind(**cells | times | given)

    def _status(self, run: RunRow) -> Status:
        """Expiry does not wait for the dispatcher."""
        overdue = run.status == Status.READY and run.deadline is not None and self.now() >= run.deadline
        return Status.EXPIRED if overdue else Status(run.status)

    def _entry(self, run: RunRow) -> Entry:
        return self._view(Entry, run, run.channel, status=self._status(run), remedy=self._remedy(run))

    def _remedy(self, run: RunRow) -> str:
        session = object_session(run)
        failure = failure_of(session, self.site, self.now(), run) if session and run.message else None
        return failure.remedy if failure else ""

    def _event(self, row: EventRow) -> Event:
        return self._view(Event, row, row.channel, proposal_id=row.run)

    def entry(self, id: int) -> Entry:
        with records.reading(self.site) as session:
            return self._entry(find(session, id))

    def latest_step(self, id: int) -> str:
        """What was last done to a log that is still under review, in the words of the audit trail."""
        with records.reading(self.site) as session:
            event = session.scalar(select(EventRow).filter_by(run=id).order_by(EventRow.id.desc()).limit(1))
            if event is None or (run := find(session, id)).status != Status.READY:
                return ""
            return f"{event.action.capitalize()}. {event.detail.removesuffix(records.outcome(run))}".strip()

    def held_by(self, id: int) -> list[Entry]:
        """The files that must be dismissed, or exported again, before this log can go out."""
        with records.reading(self.site) as session:
            return [self._entry(file) for file in unread_since(session, find(session, id))]

    def queue(self, *, channel: str | None = None, everything: bool = False) -> list[Entry]:
        """By air date and channel. Superseded entries, and those over a week old, only with `everything`."""
        runs = select(RunRow).order_by(RunRow.date.nulls_first(), RunRow.channel, RunRow.id)
        if channel is not None:
            runs = runs.filter_by(channel=storable(channel))
        if not everything:
            runs = runs.where(RunRow.status != Status.SUPERSEDED, is_recent(self.now()))
        with records.reading(self.site) as session:
            return [self._entry(run) for run in session.scalars(runs)]

    def proposal(self, id: int) -> ProposalView:
        versions = select(VersionRow).filter_by(run=id).order_by(VersionRow.number)
        deliveries = select(DeliveryRow).filter_by(run=id).order_by(DeliveryRow.id)
        events = select(EventRow).filter_by(run=id).order_by(EventRow.id)
        with records.reading(self.site) as session:
            run = find(session, id)
            proposal = proposal_store.proposal_of(session, run) if run.version else None
            numbers = {trade.number for trade in proposal.trades} if proposal else set()
            return self._view(
                ProposalView,
                run,
                run.channel,
                status=self._status(run),
                remedy=self._remedy(run),
                proposal=proposal,
                accepted={n: who for n, who in ticks.accepted(session, run).items() if n in numbers},
                versions=[
                    self._view(Version, row, run.channel)
                    for row in session.scalars(versions.where(VersionRow.number >= run.first_version))
                ],
                deliveries=[
                    self._view(Delivery, row, run.channel, sha256=row.content)
                    for row in session.scalars(deliveries)
                    if not row.state.startswith("cancel")
                ],
                history=[self._event(row) for row in session.scalars(events)],
            )

    def audit(
        self, *, channel: str | None = None, before: int | None = None, limit: int = 200
    ) -> list[Event]:
        """Newest first. `before` is an event's id, for the next page."""
        events = select(EventRow).order_by(EventRow.id.desc()).limit(max(0, min(limit, LARGEST_ID)))
        if channel is not None:
            events = events.filter_by(channel=storable(channel))
        if before is not None:
            events = events.where(EventRow.id < max(0, min(before, LARGEST_ID)))
        with records.reading(self.site) as session:
            return [self._event(row) for row in session.scalars(events)]

    def file(self, id: int, delivery: int | None = None) -> tuple[str, bytes]:
        """The name and content of the original, or of one of its deliveries."""
        with records.reading(self.site) as session:
            run = find(session, id)
            if delivery is None:
                return run.file_name, proposal_store.fetch(session, run.source)
            for row in session.scalars(select(DeliveryRow).filter_by(run=id)).all():
                if row.id == delivery:
                    return row.file_name, proposal_store.fetch(session, row.content)
        raise Refused("not_found", f"Proposal {id} has no delivery {delivery}.")
