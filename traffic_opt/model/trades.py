"""The trades that a proposal consists of, and what staff have decided about a log."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Literal

from traffic_opt.model import Copy, Frozen, Spot

Slot = tuple[str, int]
"""A break's id or `BIN`, and an index among all that it holds."""
TradeKind = Literal["trade", "copy", "hand", "repair", "lost"]
TradeState = Literal["proposed", "refused", "dependent", "cut", "offered"]
A_LOST_BREAK = -1
UNNUMBERED = "LATE-"
"""How the id of a late order begins if staff gave it no spot number."""


class Override(Frozen):
    """A rule that staff broke on purpose, in one place."""

    rule: str
    says: str
    place: str
    items: tuple[str, ...]
    amount: float
    """How far it is broken, such as the spots beyond a limit."""
    reason: str
    who: str


class Trade(Frozen):
    """A few changes that belong together. An item is in one trade at most, and moves once."""

    number: int = 0
    """Given once for a day's log, so it lasts through versions and exports. 0 until then."""
    kind: TradeKind = "trade"
    state: TradeState = "proposed"
    """Any but a proposed one is set aside: refused, gone with a refused one, cut for fewer, or on offer."""
    items: tuple[str, ...] = ()
    dollars: float = 0.0
    """What it adds to the forecast saving of the trades above it."""
    reason: str = ""
    needs: tuple[int, ...] = ()
    """The trades without which it would break a rule."""
    required: bool = False
    """Staff made it or locked one of its spots, or it replaces copy that may not air. It is never cut."""
    new: bool = False
    """It was not in the proposal that staff first saw."""
    slots: Mapping[str, Slot] = {}
    """Where it puts each item that changes break or position."""
    copies: Mapping[str, Copy] = {}
    about: tuple[str, ...] = ()
    """The violations that a repair clears, the break that is lost, or the spot that was moved by hand."""
    who: str = ""
    """Who made it, or who refused it."""
    gone_with: int = 0
    """The trade whose refusal took it out, the hand move that took its place, or `A_LOST_BREAK`."""
    overrides: tuple[Override, ...] = ()

    @property
    def by_staff(self) -> bool:
        """It stays whatever it costs."""
        return self.kind in ("hand", "repair", "lost")


def falling_with(numbers: Collection[int], trades: Iterable[Trade]) -> set[int]:
    """The trades that need one of these, or need one that does."""
    gone, trades = set(numbers), list(trades)
    while more := {trade.number for trade in trades if not gone.isdisjoint(trade.needs)} - gone:
        gone |= more
    return gone - set(numbers)


def top_of(trades: Sequence[Trade], limit: int, size: Callable[[Trade], int] = lambda _: 1) -> list[Trade]:
    """The required trades, and the most valuable others that fit in the limit with all that they need."""
    by_number, kept, used = {trade.number: trade for trade in trades}, set[int](), 0
    for trade in sorted(trades, key=lambda trade: (not trade.required, -trade.dollars)):
        wanted = {trade.number} - kept
        while more := {n for one in wanted for n in by_number[one].needs if n in by_number} - wanted - kept:
            wanted |= more
        added = sum(size(by_number[number]) for number in wanted)
        if trade.required or used + added <= limit or not added:
            kept, used = kept | wanted, used + added
    return [trade for trade in trades if trade.number in kept]


class LateOrder(Frozen):
    """A spot that staff added to a log, as they typed it."""

    spot: Spot
    who: str
    twins: tuple[str, ...] = ()
    """The spots that have come since, and that may be the same order."""


class Decisions(Frozen):
    """What staff have settled about a day's log. It carries over to the day's next export."""

    refused: Mapping[str, str] = {}
    """Who refused to have each of these items changed."""
    locked: Mapping[str, str] = {}
    """Who locked each of these spots where the proposal has it."""
    unlocked: Mapping[str, str] = {}
    """Who freed each of these spots from the lock in its order."""
    lost_breaks: Mapping[str, str] = {}
    """Who marked each of these breaks as lost to an overrun."""
    refused_until_lost: Mapping[str, str] = {}
    locked_until_lost: Mapping[str, str] = {}
    """Refusals and locks that were lifted so that a lost break's spots could air, until it is restored."""
    late_orders: tuple[LateOrder, ...] = ()
    most_trades: int | None = None
    edited: frozenset[str] = frozenset()
    """The items of the hand moves and repairs, which may have been frozen by a violation."""
    overrides: tuple[Override, ...] = ()
    """Those of the hand moves."""

    @property
    def may_cost(self) -> bool:
        """Staff have asked for changes that need not pay."""
        return bool(self.edited or self.lost_breaks or self.late_orders)
