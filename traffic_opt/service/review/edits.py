"""The whole log under review, and what staff can change in it by hand."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from traffic_opt.checker import judge
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.trades import UNNUMBERED
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.review import hand_edits, lost_breaks
from traffic_opt.optimizer.review.naming import break_named, spot_named
from traffic_opt.optimizer.review.revision import NotDone
from traffic_opt.optimizer.review.ways import Ways
from traffic_opt.pipeline import late_orders
from traffic_opt.plugins.manager import Plugins
from traffic_opt.report.rows import Place, place
from traffic_opt.report.whole_log import LogItem, LogItems, WayRow, WholeLog, way_row, whole_log
from traffic_opt.service import proposal_store, records
from traffic_opt.service.errors import Refused
from traffic_opt.service.prechecks import recent_precheck
from traffic_opt.service.review.late_order import TypedOrder
from traffic_opt.service.review.queries import find
from traffic_opt.service.review.revisions import Revisions, reading_orders
from traffic_opt.service.review.views import Entry
from traffic_opt.stewardship.booked import Bookings, deals_booked_in
from traffic_opt.store.tables.service import RunRow


@dataclass(frozen=True)
class Places:
    """Where a spot of the proposed log could go."""

    version: int
    spot: LogItem
    place: Place
    fixed: str | None
    """What keeps it from being moved at all."""
    ways: tuple[WayRow, ...]
    """The best for each other break in time order or, for one break, all of them with the best first."""


class HandEdits(Revisions):
    def _proposed(self, id: int) -> tuple[RunRow, Proposal]:
        with records.reading(self.site) as session:
            run = find(session, id)
            if not run.version:
                raise Refused("invalid", f"This log has no proposal. Its status is {run.status}.")
            return run, proposal_store.proposal_of(session, run)

    def whole_log(self, id: int, find: str = "") -> WholeLog:
        return whole_log(self._proposed(id)[1], find)

    def places(self, id: int, spot: str, to: str | None = None) -> Places:
        """Which breaks can take a spot, and which rules stand in the way of the others."""
        run, proposal = self._proposed(id)
        if run.channel not in self.site.channels:
            raise Refused("invalid", f"The channel {run.channel} is no longer in the settings.")
        log, plugins = proposal.result, Plugins(self.site.for_channel(run.channel))
        try:
            spot, brk = spot_named(log, spot).id, break_named(log, to) if to else None
        except NotDone as error:
            raise Refused("invalid", str(error)) from None
        holds = self._with_lock_out(proposal.holds, run, log).replace(max_moves=None)
        gate = Gate.of(recent_precheck(proposal.original, plugins), plugins, holds)
        verdict = judge(gate.log, gate.constraints, log.lineup)
        ways, fixed = Ways(gate, verdict, spot), hand_edits.why_fixed(gate, spot)
        found = [] if fixed or (brk and brk.id == ways.home) else ways.into(brk) if brk else ways.best()
        rows = tuple(way_row(log, spot, way) for way in found)
        here = place(log, ways.home, verdict.layout.position.get(spot))
        return Places(run.version, LogItems(proposal).of(spot), here, fixed, rows)

    def move(
        self,
        id: int,
        version: int,
        spot: str,
        to: str,
        who: str,
        *,
        exchange: Sequence[str] | None = None,
        along: Sequence[str] = (),
        position: int | None = None,
        reason: str = "",
    ) -> Entry:
        """Move a spot, or place it from the bin. A move that breaks a rule needs a reason."""
        step = partial(hand_edits.move_spot, name=spot, to=to, who=who, position=position, reason=reason)
        step = partial(step, exchange=exchange, along=along)
        return self._revise(id, version, who, "moved by hand", step)

    def lock(self, id: int, version: int, spot: str, who: str) -> Entry:
        return self._revise(
            id, version, who, "locked a spot", partial(hand_edits.lock_spot, name=spot, who=who)
        )

    def unlock(self, id: int, version: int, spot: str, who: str, reason: str = "") -> Entry:
        step = partial(hand_edits.unlock_spot, name=spot, who=who, reason=reason)
        return self._revise(id, version, who, "unlocked a spot", step)

    def add_order(self, id: int, version: int, order: TypedOrder, who: str) -> Entry:
        """Add a spot that the export lacks, and make room for it."""
        with records.reading(self.site) as session:
            source = records.source_of(session, self.site, self._under_review(session, id, version))
            export = late_orders.Export(source, Bookings(deals_booked_in(session)))
        typed = order.as_spot(self.site, unnamed=f"{UNNUMBERED}{id}-{version}")
        step = partial(late_orders.add_late_order, typed=typed, export=export, who=who)
        with reading_orders("no order was added"):
            return self._revise(id, version, who, "added a late order", step)

    def withdraw_order(self, id: int, version: int, spot: str, who: str) -> Entry:
        step = partial(late_orders.withdraw_late_order, spot=spot)
        return self._revise(id, version, who, "withdrew a late order", step)

    def lose_breaks(self, id: int, version: int, breaks: Sequence[str], who: str) -> Entry:
        """Mark breaks as lost to an overrun, and find their spots room in the rest of the day."""
        step = partial(lost_breaks.lose_breaks, names=list(breaks), who=who)
        return self._revise(id, version, who, "marked breaks as lost", step)

    def restore_break(self, id: int, version: int, brk: str, who: str) -> Entry:
        return self._revise(
            id, version, who, "restored a break", partial(lost_breaks.restore_break, name=brk)
        )
