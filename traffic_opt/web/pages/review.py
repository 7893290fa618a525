"""A proposal arranged for reading. Each part is worked out only if the page shows it."""

from dataclasses import dataclass
from functools import cached_property

from traffic_opt.model import Log, name_key
from traffic_opt.model.proposal import Proposal
from traffic_opt.report import CopyRow, MoveRow, SpotRow, Summary, changes, rows
from traffic_opt.settings.site import Site
from traffic_opt.web.pages import charts
from traffic_opt.web.pages.filters import Filters


@dataclass
class Review:
    proposal: Proposal
    summary: Summary
    filters: Filters
    site: Site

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
            if self.filters.admits(self.site, self.log, row.item, row.origin.break_id, row.target.break_id)
        )
        return sorted(shown, key=lambda row: row.item not in self.new)

    @cached_property
    def new_copy(self) -> set[str]:
        return {change.item for change in self.proposal.copy_changes if change.new}

    @cached_property
    def copy_changes(self) -> list[CopyRow]:
        rows = self.summary.copy_changes
        shown = (
            row for row in rows if self.filters.admits(self.site, self.log, row.item, row.place.break_id)
        )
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
        return [
            row for row in spots if self.filters.admits(self.site, self.log, row.item, row.place.break_id)
        ]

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
    def breaks(self) -> list[changes.BreakChange]:
        return changes.break_changes(self.proposal, self.summary.moves, self.changed)

    @cached_property
    def deals(self) -> list[changes.DealEffect]:
        return changes.deal_effects(self.proposal, self.moves)
