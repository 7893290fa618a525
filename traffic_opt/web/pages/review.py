"""A proposal arranged for reading. Each part is worked out only if the page shows it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from traffic_opt.clock import SECOND
from traffic_opt.model import Deal, Log, name_key
from traffic_opt.proposal import Proposal
from traffic_opt.report import CopyRow, MoveRow, Place, SpotRow, Summary, rows
from traffic_opt.stewardship.lift import placings
from traffic_opt.stewardship.standing import UNIT
from traffic_opt.web.pages import charts
from traffic_opt.web.pages.filters import Filters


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

    @property
    def dollars(self) -> float:
        return (self.after - self.before) * self.deal.cpm / 1000


@dataclass
class Review:
    proposal: Proposal
    summary: Summary
    filters: Filters

    @property
    def log(self) -> Log:
        return self.proposal.original

    @cached_property
    def new(self) -> set[str]:
        return {move.item for move in self.proposal.moves if move.new}

    @cached_property
    def moves(self) -> list[MoveRow]:
        """New ones first, as they are all that is left to read; then in airing order."""
        shown = (
            row
            for row in self.summary.moves
            if self.filters.admits(self.log, row.item, row.origin.break_id, row.target.break_id)
        )
        return sorted(shown, key=lambda row: row.item not in self.new)

    @cached_property
    def new_copy(self) -> set[str]:
        return {change.item for change in self.proposal.copy_changes if change.new}

    @cached_property
    def copy_changes(self) -> list[CopyRow]:
        rows = self.summary.copy_changes
        shown = (row for row in rows if self.filters.admits(self.log, row.item, row.place.break_id))
        return sorted(shown, key=lambda row: row.item not in self.new_copy)

    @cached_property
    def frozen(self) -> list[SpotRow]:
        pinned = self.proposal.holds.pinned
        listed = {row.item for row in self.summary.frozen}
        held = [
            rows.spot_row(self.log, item, why)
            for item, why in pinned.items()
            if item not in listed and item in self.log.item_by_id
        ]
        return self._admitted([*held, *self.summary.frozen])

    @cached_property
    def bin(self) -> list[SpotRow]:
        return self._admitted(list(self.summary.bin))

    def _admitted(self, spots: list[SpotRow]) -> list[SpotRow]:
        return [row for row in spots if self.filters.admits(self.log, row.item, row.place.break_id)]

    @cached_property
    def advertisers(self) -> list[str]:
        names = {name_key(spot.advertiser): spot.advertiser for spot in self.log.spots}
        return [names[key] for key in sorted(names) if key]

    @cached_property
    def moved_advertisers(self) -> list[str]:
        moved = {name_key(row.advertiser) for row in (*self.summary.moves, *self.summary.copy_changes)}
        return [name for name in self.advertisers if name_key(name) in moved]

    @cached_property
    def deal_names(self) -> list[str]:
        return sorted({spot.deal for spot in self.log.spots if spot.deal})

    @cached_property
    def demos(self) -> list[str]:
        return sorted({demo for brk in self.log.breaks for demo in brk.audience})

    @cached_property
    def break_numbers(self) -> dict[str, int]:
        return {brk.id: number for number, brk in enumerate(self.log.breaks)}

    @cached_property
    def changed(self) -> set[str]:
        """The breaks that the shown changes touch, or with no filter all that differ."""
        recopied = {row.place.break_id for row in self.copy_changes if row.place.break_id}
        if self.filters.narrowed:
            places = (at.break_id for row in self.moves for at in (row.origin, row.target))
            return recopied | set(filter(None, places))
        after = self.proposal.result.break_by_id
        return recopied | {brk.id for brk in self.log.breaks if brk.items != after[brk.id].items}

    @cached_property
    def timeline(self) -> charts.Timeline:
        demo = self.filters.demo
        if demo not in self.demos:
            demo = charts.main_demo(self.log, {row.item for row in self.moves})
        return charts.timeline(self.log, demo, self.changed)

    @cached_property
    def breaks(self) -> list[BreakChange]:
        moves = {row.item: row for row in self.summary.moves}
        after = self.proposal.result.break_by_id
        return [
            BreakChange(
                number,
                rows.place(self.log, brk.id),
                [self._slot(item, moves.get(item), "leaves") for item in brk.items],
                [self._slot(item, moves.get(item), "arrives") for item in after[brk.id].items],
            )
            for number, brk in enumerate(self.log.breaks)
            if brk.id in self.changed
        ]

    def _slot(self, item_id: str, move: MoveRow | None, change: str) -> Slot:
        log = self.log if change == "leaves" else self.proposal.result
        item, spot = log.item_by_id[item_id], log.spot_by_id.get(item_id)
        recopied = item != self.log.item_by_id[item_id]
        if move is None:
            change = note = ""
        elif move.kind == "reorder":
            change, note = "reordered", "new position" if change == "arrives" else ""
        else:
            word, other = ("to", move.target) if change == "leaves" else ("from", move.origin)
            note = f"{word} {other.time if other.break_id else 'the bin'}"
        if recopied:
            change, note = change or "reordered", f"{note}, new copy" if note else "new copy"
        name = (spot and spot.advertiser) or item.title or item.id
        return Slot(name, item.house_number, round(item.length / SECOND, 2), bool(spot), change, note)

    @cached_property
    def deals(self) -> list[DealEffect]:
        """Each whole deal that has a shown move, those that lose first."""
        return sorted(self._effects(), key=lambda effect: (effect.dollars >= 0, -abs(effect.dollars)))

    def _effects(self) -> Iterator[DealEffect]:
        before, after = _impressions(self.log), _impressions(self.proposal.result)
        moved: dict[str, list[MoveRow]] = {}
        for row in self.moves:
            if (spot := self.log.spot_by_id.get(row.item)) and spot.deal in self.log.deal_by_id:
                moved.setdefault(spot.deal or "", []).append(row)
        for name, own in moved.items():
            advertisers = ", ".join(
                sorted({name_key(row.advertiser): row.advertiser for row in own}.values())
            )
            deal = self.log.deal_by_id[name]
            yield DealEffect(deal, advertisers, len(own), before.get(name, 0), after.get(name, 0))


def _impressions(log: Log) -> dict[str | None, float]:
    totals: dict[str | None, float] = {}
    for one in placings(log):
        totals[one.spot.deal] = totals.get(one.spot.deal, 0) + (one.forecast or 0) * one.spot.length / UNIT
    return totals
