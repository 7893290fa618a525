"""A proposal arranged for reading. Each part is worked out only if the page shows it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from traffic_opt.model import Log, name_key
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.trades import falling_with
from traffic_opt.report import FindingRow, MoveRow, SpotRow, Summary, changes, rows
from traffic_opt.report.trades import CurvePoint, TradeRow, curve, trade_rows
from traffic_opt.settings.site import Site
from traffic_opt.web.pages import charts
from traffic_opt.web.pages.filters import Filters


@dataclass
class Review:
    proposal: Proposal
    summary: Summary
    accepted: Mapping[int, str]
    filters: Filters
    site: Site

    @property
    def log(self) -> Log:
        return self.proposal.original

    def is_open(self, trade: TradeRow) -> bool:
        """Staff's own trades need no reading."""
        return (
            trade.state == "proposed"
            and trade.kind in ("trade", "copy")
            and trade.number not in self.accepted
        )

    @cached_property
    def open(self) -> list[TradeRow]:
        return list(filter(self.is_open, self.summary.trades))

    @cached_property
    def new(self) -> list[TradeRow]:
        return [trade for trade in self.open if trade.new]

    @cached_property
    def _set_aside(self) -> tuple[TradeRow, ...]:
        return trade_rows(self.proposal, self.proposal.set_aside)

    def _shows(self, trade: TradeRow) -> bool:
        wanted = {"new": self.new, "open": self.open}.get(self.filters.only)
        return (wanted is None or trade in wanted) and any(
            self.filters.admits(self.site, self.log, row.item, row.origin.break_id, row.target.break_id)
            for row in trade.changes
        )

    @cached_property
    def trades(self) -> list[TradeRow]:
        """A refused one keeps its place in the list, where it can be undone."""
        refused = [trade for trade in self._set_aside if trade.state == "refused"]
        return sorted(filter(self._shows, [*self.summary.trades, *refused]), key=lambda trade: -trade.dollars)

    def goes_with(self, trade: TradeRow) -> list[int]:
        """The trades that a refusal of this one takes out, or took out."""
        if trade.state == "refused":
            return sorted(one.number for one in self._set_aside if one.gone_with == trade.number)
        return sorted(falling_with([trade.number], self.proposal.trades))

    @cached_property
    def violations(self) -> list[tuple[FindingRow, TradeRow | None]]:
        """Those that the log came with and still has, each with the repair on offer."""
        offers = {said: one for one in self._set_aside if one.state == "offered" for said in one.clears}
        return [(row, offers.get(row.message)) for row in self.summary.remaining]

    @cached_property
    def warnings(self) -> list[FindingRow]:
        return [row for row in self.summary.findings if row.kind != "violation"]

    @cached_property
    def curve(self) -> tuple[CurvePoint, ...]:
        return curve(self.proposal)

    @cached_property
    def curve_chart(self) -> charts.Curve:
        return charts.curve([(point.trades, point.dollars) for point in self.curve])

    @cached_property
    def _shown(self) -> set[str]:
        return {item for trade in self.trades if trade.state == "proposed" for item in trade.items}

    @cached_property
    def moves(self) -> list[MoveRow]:
        return [row for row in self.summary.moves if row.item in self._shown]

    @cached_property
    def frozen(self) -> list[SpotRow]:
        pinned = self.proposal.holds.kept
        listed = {row.item for row in self.summary.frozen}
        held = [
            rows.spot_row(self.log, item, why)
            for item, why in pinned.items()
            if item not in listed and item in self.log.item_by_id
        ]
        return self._admitted([*held, *self.summary.frozen])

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
        """The breaks that the shown trades touch."""
        shown = (row for trade in self.trades if trade.state == "proposed" for row in trade.changes)
        return {at.break_id for row in shown for at in (row.origin, row.target) if at.break_id}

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
