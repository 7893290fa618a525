"""The proposed log, break by break, and the breaks that one of its spots could move to."""

from collections.abc import Iterable
from dataclasses import dataclass

from traffic_opt.base.clock import SECOND
from traffic_opt.model import BIN, Filler, Log, name_key
from traffic_opt.model.proposal import Proposal
from traffic_opt.optimizer.review.ways import Way
from traffic_opt.report.rows import ItemRow, Place, describe, place

_SEARCHED = (
    "id",
    "reference",
    "advertiser",
    "brand",
    "contract",
    "deal",
    "copy_code",
    "house_number",
    "title",
)


@dataclass(frozen=True)
class LogItem(ItemRow):
    """With the copy that the proposal gives it."""

    kind: str
    """`spot`, `filler` or `fixed`."""
    copy_code: str
    trade: int | None
    came_from: str
    """Where the original log has it, if that is elsewhere."""
    held: str
    """Why it stays where it is, if it is locked, refused or frozen."""
    found: bool
    """It matches the search."""

    @property
    def name(self) -> str:
        return self.advertiser or self.title or self.item


@dataclass(frozen=True)
class LogBreak:
    place: Place
    seconds: float
    unsold_seconds: float
    """Not taken by paid spots or fixed items."""
    lost: bool
    closed: bool
    """It has aired, or soon will."""
    items: tuple[LogItem, ...]


@dataclass(frozen=True)
class WholeLog:
    breaks: tuple[LogBreak, ...]
    """With a search, only those that hold a match."""
    bin: tuple[LogItem, ...]
    found: int | None
    """How many items match; None without a search."""


@dataclass(frozen=True)
class WayRow:
    """One way to put a spot in a break."""

    place: Place
    exchange: tuple[str, ...]
    """The ids of the items that would leave the break for the spot's place."""
    along: tuple[str, ...]
    """The ids of the items that would go with the spot."""
    words: str
    dollars: float | None
    rules: tuple[str, ...]
    """Those in the way."""
    can_override: bool


class LogItems:
    def __init__(self, proposal: Proposal, find: str = "") -> None:
        self.proposal, self.log, self._words = proposal, proposal.result, name_key(find).split()
        self._trade = {item: trade.number for trade in proposal.trades for item in trade.items}

    def _is_found(self, item: str) -> bool:
        found = self.log.item_by_id[item]
        text = self._words and name_key(" ".join(getattr(found, name, "") or "" for name in _SEARCHED))
        return bool(text) and all(word in text for word in self._words)

    def of(self, item: str) -> LogItem:
        log, original = self.log, self.proposal.original
        spot, home = log.spot_by_id.get(item), original.place_of[item]
        kind = "spot" if spot else "filler" if isinstance(log.item_by_id[item], Filler) else "fixed"
        came_from = "" if home == log.place_of[item] else "the bin" if home == BIN else place(log, home).time
        code, held = spot.copy_code if spot else "", self.proposal.frozen.get(item, "")
        return LogItem(
            *describe(log, item), kind, code, self._trade.get(item), came_from, held, self._is_found(item)
        )


def whole_log(proposal: Proposal, find: str = "") -> WholeLog:
    """`find` is words that an item's advertiser, contract, id, copy or title must all have."""
    log, items, holds, breaks = proposal.result, LogItems(proposal, find), proposal.holds, []
    searching = bool(find.split())
    for brk in log.breaks:
        own = tuple(map(items.of, brk.items))
        if not searching or any(item.found for item in own):
            seconds = round(brk.length / SECOND, 2)
            unsold = round(max(seconds - sum(item.seconds for item in own if item.kind != "filler"), 0), 2)
            lost, closed = brk.id in holds.decisions.lost_breaks, brk.id in holds.closed_breaks
            breaks.append(LogBreak(place(log, brk.id), seconds, unsold, lost, closed, own))
    waiting = tuple(one for one in map(items.of, log.bin) if one.found or not searching)
    found = sum(item.found for brk in breaks for item in brk.items) + len(waiting)
    return WholeLog(tuple(breaks), waiting, found if searching else None)


def _named(log: Log, items: Iterable[str]) -> str:
    found = (log.item_by_id[item] for item in items)
    return " and ".join(
        f"{getattr(one, 'advertiser', '') or one.title or one.id} ({one.length / SECOND:g} s)"
        for one in found
    )


def way_row(log: Log, spot: str, way: Way) -> WayRow:
    leaving = _named(log, way.exchange)
    if way.dollars is None:
        words = ""
    elif not way.exchange:
        words = "There is room for it."
    elif log.place_of[spot] == BIN:
        words = f"It takes the place of {leaving}, which will not air."
    else:
        words = f"It changes places with {leaving}."
    words += f" {_named(log, way.along)} goes with it." if way.along else ""
    return WayRow(
        place(log, way.break_id), way.exchange, way.along, words, way.dollars, way.rules, way.can_override
    )
