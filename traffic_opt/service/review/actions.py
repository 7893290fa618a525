"""What staff can do with a proposal."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from sqlalchemy.orm import Session

from traffic_opt import pipeline, store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import name_key
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import (
    delivery,
    delivery_file,
    folders,
    intake,
    jobs,
    proposal_store,
    records,
    timing,
)
from traffic_opt.service.errors import Refused
from traffic_opt.service.freshness import newer_export
from traffic_opt.service.review.queries import ReviewQueries, find
from traffic_opt.service.review.views import Entry
from traffic_opt.service.run_state import Status, can_become, transition
from traffic_opt.settings.site import Site
from traffic_opt.store import audit, base
from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import RunRow

if TYPE_CHECKING:
    from traffic_opt.service.runners import Runner

_DECIDED = {
    Status.REJECTED: "rejected",
    Status.DELIVERING: "approved",
    Status.DELIVERED: "approved",
    Status.ROLLING_BACK: "rolled back",
    Status.ROLLED_BACK: "rolled back",
}


class Reviews(ReviewQueries):
    """Safe to use from many threads and processes. With no runner, revisions run in the caller's process."""

    def __init__(self, site: Site, runner: "Runner | None" = None, now: records.Clock = base.now) -> None:
        super().__init__(site, now)
        self.runner = runner

    def _find(self, session: Session, id: int) -> RunRow:
        run = find(session, id)
        if run.channel not in self.site.channels:
            raise Refused("invalid", f"The channel {run.channel} is no longer in the settings.")
        if run.status == Status.SUPERSEDED:
            raise Refused("source_changed", run.message)
        return run

    def _under_review(self, session: Session, id: int, version: int) -> RunRow:
        run = self._find(session, id)
        if run.status in _DECIDED:
            raise Refused(
                "already_decided", f"{run.decided_by} has already {_DECIDED[Status(run.status)]} this log."
            )
        if self._status(run) == Status.EXPIRED:
            raise Refused("expired", "The deadline has passed. The original log stands.")
        if run.status != Status.READY:
            raise Refused("invalid", f"There is no proposal to decide on: the run is {run.status}.")
        if run.version != version:
            raise Refused("stale_version", "The proposal has changed since you opened it. Look at it again.")
        return run

    def _require_fresh(self, session: Session, run: RunRow) -> None:
        if stale := newer_export(session, self.site, run):
            raise Refused("source_changed", stale.reason)

    def _decide(self, session: Session, run: RunRow, action: str, detail: str, who: str) -> None:
        run.decided_by, run.decided_at = storable(who), self.now()
        audit.record(session, action, detail, run, at=run.decided_at, who=who)

    def approve(self, id: int, version: int, who: str) -> Entry:
        """Deliver exactly this version. If the outbox cannot take it yet, the status is `delivering`."""
        with records.reading(self.site) as session:
            run = self._under_review(session, id, version)
            self._require_fresh(session, run)
            change = delivery_file.Change.of(session, self.site, run)
        until = timing.good_until(change.proposal, self.site.channels[run.channel])
        if until and self.now() >= until:
            self._revise(id, version, audit.SERVICE, "locked out", lambda seen: (seen.holds, ""))
            raise Refused(
                "locked_out",
                "Some breaks are now too close to air, so their moves were taken out. Look at it again.",
            )
        try:
            pipeline.verify(change.proposal, Plugins(change.site))
        except TrafficOptError as error:
            raise Refused("invalid", f"{error} Run it again.") from error
        # Slow, so done before the lock; only a file of several logs must be composed under it.
        alone = change.applied_to(change.source.data) if run.part_date is None else None
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            self._require_fresh(session, run)
            data = alone or change.applied_to(delivery_file.with_others(session, self.site, run))
            delivery.order(session, run, "approval", data, until, who)
            self._decide(session, run, "approved", records.outcome(run), who)
        delivery.deliver(self.site, self.now, id)
        return self.entry(id)

    def reject(self, id: int, version: int, who: str, note: str = "") -> Entry:
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            transition(run, Status.REJECTED)
            self._decide(session, run, "rejected", note, who)
            records.record_unchanged(session, run)
        return self.entry(id)

    def refuse(
        self,
        id: int,
        version: int,
        items: Iterable[str] = (),
        who: str = "",
        *,
        advertiser: str | None = None,
    ) -> Entry:
        """Give these items, and every spot of the advertiser, their own break and copy. Repair the rest."""

        def pins(seen: Proposal) -> tuple[Holds, str]:
            named, moved = list(dict.fromkeys(items)), {move.item for move in seen.moves} | set(seen.new_copy)
            if unknown := [item for item in named if item not in moved]:
                raise Refused("invalid", f"The proposal does not move {unknown[0]!r:.80}.")
            theirs = [
                spot.id for spot in seen.original.spots_by("advertiser").get(name_key(advertiser or ""), ())
            ]
            if advertiser and moved.isdisjoint(theirs):
                raise Refused("invalid", f"The proposal moves no spot of {advertiser!r:.80}.")
            if not (named or theirs):
                raise Refused("invalid", "Choose a move or an advertiser to refuse.")
            pinned = {**seen.holds.pinned, **dict.fromkeys([*named, *theirs], f"Refused by {who}.")}
            words = [records.describe(seen.original, item) for item in named]
            detail = ", ".join([*words, *([f"every move of {advertiser}"] if theirs else [])])
            return seen.holds.replace(pinned=pinned), f"Refused: {detail}."

        return self._revise(id, version, who, "refused moves", pins)

    def fewer_moves(self, id: int, version: int, n: int | None, who: str) -> Entry:
        """At most `n` moves. A larger number, or None for no limit, goes back to more."""
        if n is not None and not 0 <= n <= 1_000_000:
            raise Refused("invalid", "The number of moves is from 0 to 1,000,000.")
        detail = "No limit on moves." if n is None else f"Limit on moves: {n}."
        return self._revise(
            id, version, who, "limited moves", lambda seen: (seen.holds.replace(max_moves=n), detail)
        )

    def _revise(
        self, id: int, version: int, who: str, action: str, wish: Callable[[Proposal], tuple[Holds, str]]
    ) -> Entry:
        with records.reading(self.site) as session:
            run = self._under_review(session, id, version)
            seen = proposal_store.proposal_of(session, run)
            holds, detail = wish(seen)
            until = self.now() + timing.lockout(self.site.channels[run.channel])
            holds = holds.replace(
                closed_breaks=holds.closed_breaks | timing.closed_breaks(seen.original, until)
            )
            revised = proposal_store.under_holds(session, run, holds)
        call = self.site.for_channel(run.channel), seen, holds
        if revised is None and self.runner:
            revised = self.runner.submit(jobs.revise, *call, urgent=True).result(jobs.PATIENCE)
        revised = revised or jobs.revise(*call)
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            records.add_version(session, self.now(), run, revised, who)
            audit.record(
                session, action, f"{detail} {records.outcome(run)}".strip(), run, at=self.now(), who=who
            )
            return self._entry(run)

    def rollback(self, id: int, who: str) -> Entry:
        """Deliver the log as it came."""
        with store.writing(self.site) as session:
            run = self._find(session, id)
            if run.status in (Status.ROLLING_BACK, Status.ROLLED_BACK):
                raise Refused("already_decided", f"{run.decided_by} has already rolled this log back.")
            if run.status != Status.DELIVERED:
                raise Refused("invalid", "Only a delivered log can be rolled back.")
            self._require_fresh(session, run)
            until = timing.good_until(
                proposal_store.proposal_of(session, run), self.site.channels[run.channel]
            )
            if until and self.now() >= until:
                raise Refused(
                    "locked_out", "A changed break has aired or soon will. It is too late to roll back."
                )
            delivery.order(
                session, run, "rollback", delivery_file.with_others(session, self.site, run), until, who
            )
            self._decide(session, run, "asked to roll back", "", who)
        delivery.deliver(self.site, self.now, id)
        return self.entry(id)

    def run_again(self, id: int, who: str) -> Entry:
        """Run the same export afresh, with today's orders, ratings and settings, at the next tick."""
        with store.writing(self.site) as session:
            run = self._find(session, id)
            if run.status == Status.RUNNING or not can_become(run, Status.WAITING):
                raise Refused("invalid", f"A log that is {run.status.replace('_', ' ')} cannot be run again.")
            if run.date is None:
                records.mark(session, intake.TOPIC, folders.key_of(run.channel, run.file_name), "")
            else:
                self._require_fresh(session, run)
                if not timing.still_time(run, self.site.channels[run.channel], self.now()):
                    raise Refused("expired", "The deadline has passed. The original log stands.")
                transition(run, Status.WAITING)
                run.run_at, run.attempts = self.now(), 0
                run.decided_by = run.decided_at = None
            audit.record(session, "asked to run again", "", run, at=self.now(), who=who)
            return self._entry(run)

    def dismiss(self, id: int, who: str, note: str = "") -> Entry:
        """Staff vouch that a file which was not taken in is no newer export, so it holds up no approval."""
        with store.writing(self.site) as session:
            run = find(session, id)
            if run.status == Status.DISMISSED:
                raise Refused("already_decided", f"{run.decided_by} has already dismissed this file.")
            if run.status != Status.FAILED or run.date is not None:
                raise Refused("invalid", "Only a file that could not be taken in can be dismissed.")
            transition(run, Status.DISMISSED, run.message)
            self._decide(session, run, "dismissed", f"{run.file_name}. {note}".strip(), who)
            return self._entry(run)

    def note(self, who: str, action: str, detail: str = "") -> None:
        """Add to the audit trail something that concerns no proposal, such as a new user."""
        with store.writing(self.site) as session:
            audit.record(session, action, detail, at=self.now(), who=who)
