"""A proposal's changes by break and by deal."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from traffic_opt.base.clock import SECOND
from traffic_opt.model import Deal, name_key
from traffic_opt.model.money import changes_by_deal, impressions_by_deal, saved_by_deal
from traffic_opt.model.proposal import Proposal
from traffic_opt.report.deals import WeightRow, weight_row
from traffic_opt.report.rows import MoveRow, Place, place


class Slot(NamedTuple):
    """An item in a break. `change` is leaves, arrives, reordered or blank."""

    name: str
    house_number: str
    seconds: float
    paid: bool
    change: str
    note: str


class BreakChange(NamedTuple):
    number: int
    place: Place
    before: list[Slot]
    after: list[Slot]


class DealEffect(NamedTuple):
    """Forecast impressions in the day, before and after."""

    deal: Deal
    advertisers: str
    moves: int
    before: float
    after: float
    saved: float
    weight: WeightRow
    """For the log as it came."""


def break_changes(proposal: Proposal, moves: Iterable[MoveRow], wanted: Collection[str]) -> list[BreakChange]:
    """The `wanted` breaks before and after, in time order."""
    move_of, after = {row.item: row for row in moves}, proposal.result.break_by_id
    return [
        BreakChange(
            number,
            place(proposal.original, brk.id),
            [_slot(proposal, item, move_of.get(item), "leaves") for item in brk.items],
            [_slot(proposal, item, move_of.get(item), "arrives") for item in after[brk.id].items],
        )
        for number, brk in enumerate(proposal.original.breaks)
        if brk.id in wanted
    ]


def _slot(proposal: Proposal, item_id: str, move: MoveRow | None, change: str) -> Slot:
    log = proposal.original if change == "leaves" else proposal.result
    item, spot = log.item_by_id[item_id], log.spot_by_id.get(item_id)
    if move is None:
        change = note = ""
    elif move.kind == "reorder":
        change, note = "reordered", "new position" if change == "arrives" else ""
    else:
        word, other = ("to", move.target) if change == "leaves" else ("from", move.origin)
        note = f"{word} {other.time if other.break_id else 'the bin'}"
    if item != proposal.original.item_by_id[item_id]:
        change, note = change or "reordered", f"{note}, new copy" if note else "new copy"
    name = (spot and spot.advertiser) or item.title or item.id
    return Slot(name, item.house_number, round(item.length / SECOND, 2), bool(spot), change, note)


def deal_effects(proposal: Proposal, moves: Iterable[MoveRow]) -> list[DealEffect]:
    """Each whole deal that has one of these moves, those that lose first."""
    log, before, after = (
        proposal.original,
        impressions_by_deal(proposal.original),
        impressions_by_deal(proposal.result),
    )
    moved: dict[str, list[MoveRow]] = {}
    for row in moves:
        if (spot := log.spot_by_id.get(row.item)) and spot.deal in log.deal_by_id:
            moved.setdefault(spot.deal or "", []).append(row)
    effects, saved = [], saved_by_deal(log, changes_by_deal(log, proposal.result))
    for name, own in moved.items():
        advertisers = ", ".join(sorted({name_key(row.advertiser): row.advertiser for row in own}.values()))
        deal, had, has = log.deal_by_id[name], before.get(name, 0), after.get(name, 0)
        effects.append(
            DealEffect(deal, advertisers, len(own), had, has, saved.get(name, 0), weight_row(deal, had))
        )
    return sorted(effects, key=lambda effect: (effect.saved >= 0, -abs(effect.saved)))
