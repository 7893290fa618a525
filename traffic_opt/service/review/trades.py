"""What staff can do with a proposal's trades."""

from collections.abc import Iterable
from functools import partial

from traffic_opt import store
from traffic_opt.optimizer.review import refusals, repairs
from traffic_opt.service import proposal_store, records
from traffic_opt.service.errors import Refused
from traffic_opt.service.review import ticks
from traffic_opt.service.review.revisions import Revisions
from traffic_opt.service.review.views import Entry
from traffic_opt.store import audit
from traffic_opt.store.base import storable

LARGEST_LIMIT = 1_000_000


def _check_limit(limit: int | None, of: str) -> None:
    if limit is not None and not 0 <= limit <= LARGEST_LIMIT:
        raise Refused("invalid", f"The number of {of} is from 0 to {LARGEST_LIMIT:,}.")


class TradeDecisions(Revisions):
    def _tick(self, id: int, version: int, number: int, who: str, *, accepted: bool) -> Entry:
        with store.writing(self.site) as session:
            run = self._under_review(session, id, version)
            if number not in (trade.number for trade in proposal_store.proposal_of(session, run).trades):
                raise Refused("invalid", f"Trade {number} is not in the proposal.")
            if accepted != (number in ticks.accepted(session, run)):
                ticks.tick(session, run, number, storable(who) if accepted else None)
                action = "accepted a trade" if accepted else "took back an acceptance"
                audit.record(session, action, f"Trade {number}.", run, at=self.now(), who=who)
            return self._entry(run)

    def accept(self, id: int, version: int, number: int, who: str) -> Entry:
        """Tick a trade as read. Approval sends every trade that is not refused, ticked or not."""
        return self._tick(id, version, number, who, accepted=True)

    def refuse_trade(self, id: int, version: int, number: int, who: str) -> Entry:
        """Take out the trade and those that need it. Nothing is added."""
        return self._revise(
            id, version, who, "refused a trade", partial(refusals.refuse_trade, number=number, who=who)
        )

    def undo(self, id: int, version: int, number: int, who: str) -> Entry:
        """Take back a trade's acceptance or its refusal, or a hand move or a repair."""
        with records.reading(self.site) as session:
            run = self._under_review(session, id, version)
            trades = proposal_store.proposal_of(session, run).trades
            is_ticked = number in ticks.accepted(session, run)
        if is_ticked and any(trade.number == number and not trade.by_staff for trade in trades):
            return self._tick(id, version, number, who, accepted=False)
        return self._revise(id, version, who, "undid a decision", partial(refusals.undo, number=number))

    def repair(self, id: int, version: int, number: int, who: str) -> Entry:
        """Take a repair that is on offer."""
        return self._revise(
            id, version, who, "repaired", partial(repairs.take_repair, number=number, who=who)
        )

    def refuse(
        self,
        id: int,
        version: int,
        items: Iterable[str] = (),
        who: str = "",
        *,
        advertiser: str | None = None,
    ) -> Entry:
        """Give these items, and every spot of the advertiser, their own break and copy."""
        step = partial(refusals.refuse_items, items=list(items), advertiser=advertiser, who=who)
        return self._revise(id, version, who, "refused moves", step)

    def fewer_changes(self, id: int, version: int, trades: int | None, who: str) -> Entry:
        """Keep the most valuable trades. A larger number, or None for no limit, goes back to more."""
        _check_limit(trades, "trades")
        return self._revise(id, version, who, "limited trades", partial(refusals.fewer_trades, most=trades))

    def fewer_moves(self, id: int, version: int, n: int | None, who: str) -> Entry:
        """Likewise, so that at most `n` spots change break."""
        _check_limit(n, "moves")
        return self._revise(id, version, who, "limited moves", partial(refusals.fewer_moves, most=n))

    def find_more(self, id: int, version: int, who: str) -> Entry:
        return self._revise(id, version, who, "looked for more", refusals.find_more)
