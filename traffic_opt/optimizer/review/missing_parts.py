"""Keeps what an export lacks, with staff's edits to it, so that the next is compared with the whole day."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from traffic_opt.model import BIN, Break, Log
from traffic_opt.model.missing import Missing
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.trades import Decisions, Trade
from traffic_opt.optimizer.review.matching import Match

_BY_ITEM = ("refused", "locked", "unlocked", "refused_until_lost", "locked_until_lost")


def _with_distinct_ids(
    found: Mapping[str, str], ids: Iterable[str], taken: Collection[str]
) -> dict[str, str]:
    names, used = dict(found), {*taken}
    for was in (one for one in ids if one not in found):
        name = was
        while name in used:
            name += "'"
        names[was] = name
        used.add(name)
    return names


class MissingParts:
    """What a new `log` lacks. `items` and `places` give every old id a new one, even if it is not there."""

    def __init__(self, earlier: Proposal, match: Match, log: Log) -> None:
        self._earlier, self._match, old = earlier, match, earlier.original
        self.items = _with_distinct_ids(match.items, old.item_by_id, {*log.item_by_id, *match.items.values()})
        self.places = _with_distinct_ids(match.places, old.break_by_id, log.break_by_id)

    def _waits(self, trade: Trade) -> bool:
        """The search finds its own trades again."""
        old, match = self._earlier.original, self._match
        is_whole = all(
            item in match.items and to in match.places
            for item, (to, _) in trade.slots.items()
            if to != old.place_of[item]
        )
        return not is_whole and trade.state != "offered" and (trade.required or trade.state != "proposed")

    def _renamed(self, trade: Trade) -> Trade:
        items, places = self.items, self.places
        about = {"hand": items, "trade": places}.get(trade.kind, {})
        return trade.replace(
            slots={items[item]: (places[to], index) for item, (to, index) in trade.slots.items()},
            items=[items[item] for item in trade.items if item in items],
            copies={},
            about=[about.get(name, name) for name in trade.about],
            overrides=[
                one.replace(
                    place=places.get(one.place, one.place), items=[items.get(i, i) for i in one.items]
                )
                for one in trade.overrides
            ],
        )

    def _decisions(self, gone: Collection[str]) -> Decisions:
        old, found = self._earlier.holds.decisions, self._match.places
        lost = {self.places[at]: who for at, who in old.lost_breaks.items() if at not in found}
        by_item = {
            name: {self.items[item]: who for item, who in getattr(old, name).items() if item in gone}
            for name in _BY_ITEM
        }
        return Decisions(lost_breaks=lost).replace(**by_item)

    def missing(self) -> Missing:
        earlier, items, places = self._earlier, self.items, self.places
        old, locked = earlier.original, earlier.holds.decisions.locked
        trades = list(filter(self._waits, (*earlier.trades, *earlier.set_aside)))
        traded = {item for trade in trades for item in trade.slots}
        gone = {
            id: item
            for id, item in old.item_by_id.items()
            if id not in self._match.items and (old.place_of[id] != BIN or id in traded)
        }
        return Missing(
            breaks=[
                Break(id=places[brk.id], start=brk.start, length=brk.length, program=brk.program)
                for brk in old.breaks
                if brk.id not in self._match.places
            ],
            **Log.by_kind([item.replace(id=items[id]) for id, item in gone.items()]),
            homes={items[id]: places[old.place_of[id]] for id in gone},
            targets={
                items[id]: places[earlier.result.place_of[id]]
                for id in (*gone, *sorted(traded & locked.keys()))
            },
            decisions=self._decisions(gone),
            trades=list(map(self._renamed, trades)),
        )


def _is_still_wanted(trade: Trade, proposal: Proposal, log: Log, decisions: Decisions) -> bool:
    """What staff have done since goes first."""
    edited = {item for one in proposal.trades if one.by_staff for item in one.slots}
    is_for_restored = trade.kind == "trade" and not decisions.lost_breaks.keys() >= set(trade.about)
    return (
        log.item_by_id.keys() >= trade.slots.keys() and edited.isdisjoint(trade.slots) and not is_for_restored
    )


def _with_items_in(log: Log, places: Mapping[str, str]) -> Log:
    added = defaultdict(list)
    for item, place in places.items():
        added[place].append(item)
    return log.with_lineup(
        {
            at: (*(item for item in items if item not in places), *added[at])
            for at, items in log.lineup.items()
        }
    )


def with_missing_parts(proposal: Proposal) -> Proposal:
    """Only to compare with a new export: its logs are not verified, and its trades may overlap."""
    missing, decided = proposal.missing, proposal.holds.decisions
    if not (missing.breaks or missing.homes):
        return proposal
    # A late order may since have been given the number of a missing spot.
    homes = {item: at for item, at in missing.homes.items() if item not in proposal.original.item_by_id}

    def whole(log: Log) -> Log:
        more = [item for item in (*missing.spots, *missing.fillers, *missing.fixed_items) if item.id in homes]
        breaks = sorted((*log.breaks, *missing.breaks), key=lambda brk: brk.start)
        return log.replace(breaks=breaks, **Log.by_kind([*log.item_by_id.values(), *more]))

    original = _with_items_in(whole(proposal.original), homes)
    both = {name: {**getattr(missing.decisions, name), **getattr(decided, name)} for name in _BY_ITEM}
    decisions = decided.replace(lost_breaks={**missing.decisions.lost_breaks, **decided.lost_breaks}, **both)
    back = [trade for trade in missing.trades if _is_still_wanted(trade, proposal, original, decisions)]
    proposed = [trade for trade in back if trade.state == "proposed"]
    placed = {*homes, *(item for trade in proposed for item in trade.slots)}
    return proposal.replace(
        original=original,
        result=_with_items_in(
            whole(proposal.result), {item: at for item, at in missing.targets.items() if item in placed}
        ),
        holds=proposal.holds.replace(decisions=decisions),
        trades=[*proposed, *proposal.trades],
        set_aside=[*proposal.set_aside, *(trade for trade in back if trade.state != "proposed")],
    )
