"""Trades in the words of staff, and what fewer of them would save."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from traffic_opt.model import BIN, Log
from traffic_opt.model.proposal import Move, Proposal
from traffic_opt.model.trades import Trade, TradeKind, TradeState, top_of
from traffic_opt.report.rows import Commercial, ItemRow, Place, describe, place

MOST_POINTS = 50  # of the curve


@dataclass(frozen=True)
class ChangeRow(ItemRow):
    """One item of a trade."""

    paid: bool
    origin: Place
    target: Place
    audience: str
    """Its deal's audience in the two breaks, in words; blank if it does not bear on the saving."""
    copy: str
    """Its new copy and its old, in words; blank if it keeps its own."""

    @property
    def name(self) -> str:
        return self.advertiser or self.title or self.item


@dataclass(frozen=True)
class OverrideRow:
    rule: str
    says: str
    reason: str
    who: str


@dataclass(frozen=True)
class TradeRow:
    number: int
    kind: TradeKind
    state: TradeState
    items: tuple[str, ...]
    dollars: float
    reason: str
    needs: tuple[int, ...]
    new: bool
    who: str
    gone_with: int | None
    clears: tuple[str, ...]
    """The violations that a repair clears."""
    overrides: tuple[OverrideRow, ...]
    changes: tuple[ChangeRow, ...]


@dataclass(frozen=True)
class CurvePoint:
    """What is left of a proposal under a limit on trades."""

    trades: int
    changes: int
    dollars: float


def _audience(log: Log, item: str, *places: str) -> str:
    spot = log.spot_by_id.get(item)
    deal = log.deal_by_id.get(spot.deal or "") if spot else None
    if not (deal and deal.by_audience) or places[0] == places[1]:
        return ""
    old, new = (0 if at == BIN else log.break_by_id[at].audience.get(deal.demo, 0) for at in places)
    return f"{deal.demo} {old:,.0f} to {new:,.0f}"


def _change(log: Log, trade: Trade, item: str, move: Move | None) -> ChangeRow:
    home = log.place_of[item]
    to = BIN if trade.kind == "lost" else trade.slots.get(item, (home,))[0]
    origin = place(log, home, move.from_position if move else None)
    target = place(log, to, move.to_position if move else None)
    copy = ""
    if new := trade.copies.get(item):
        both = (
            Commercial(one.code, one.house_number, one.title) for one in (new, log.spot_by_id[item].own_copy)
        )
        copy = "{} replaces {}".format(*both)
    paid = item in log.spot_by_id
    return ChangeRow(*describe(log, item), paid, origin, target, _audience(log, item, home, to), copy)


def _row(log: Log, trade: Trade, moves: Mapping[str, Move]) -> TradeRow:
    """Paid spots come first, in the order of the original log."""
    changes = [_change(log, trade, item, moves.get(item)) for item in trade.items]
    changes.sort(key=lambda row: (not row.paid, row.origin.break_id is not None, row.origin.time))
    return TradeRow(
        **{
            name: getattr(trade, name)
            for name in ("number", "kind", "state", "dollars", "reason", "needs", "new", "who")
        },
        items=tuple(row.item for row in changes),
        gone_with=trade.gone_with if trade.gone_with > 0 else None,
        clears=trade.about if trade.kind == "repair" else (),
        overrides=tuple(OverrideRow(one.rule, one.says, one.reason, one.who) for one in trade.overrides),
        changes=tuple(changes),
    )


def trade_rows(proposal: Proposal, trades: Iterable[Trade]) -> tuple[TradeRow, ...]:
    moves = {move.item: move for move in proposal.moves}
    return tuple(_row(proposal.original, one, moves if one.state == "proposed" else {}) for one in trades)


def curve(proposal: Proposal) -> tuple[CurvePoint, ...]:
    """From the fewest trades to all, those that were cut included."""
    trades = [*proposal.trades, *(trade for trade in proposal.set_aside if trade.state == "cut")]
    limits = {round(step * len(trades) / MOST_POINTS) for step in range(MOST_POINTS + 1)}
    tops = {len(top): top for limit in sorted(limits) for top in [top_of(trades, limit)]}
    return tuple(
        CurvePoint(size, sum(len(one.items) for one in top), round(sum(one.dollars for one in top), 2))
        for size, top in sorted(tops.items())
    )
