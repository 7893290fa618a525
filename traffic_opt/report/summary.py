"""All that is said about a check or a run. The terminal, the reports and the JSON only lay it out."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from traffic_opt.base.text import count, dollars, percent_up
from traffic_opt.model import BIN, Finding, Log, OrderTable
from traffic_opt.model.audience_timeline import DayRatings
from traffic_opt.model.money import Money, saved_by_spot
from traffic_opt.model.notes import Note
from traffic_opt.model.proposal import Proposal, Score
from traffic_opt.model.ratings import Ratings
from traffic_opt.optimizer.tradeoff import Step
from traffic_opt.report import rows
from traffic_opt.report.deals import LiftRow, WeightRow, lift_rows, weight_rows
from traffic_opt.report.rows import CopyRow, FindingRow, MoveRow, SpotRow
from traffic_opt.report.trades import TradeRow, trade_rows
from traffic_opt.stewardship.lift import lift

NO_DEALS = (
    "No spot of this log belongs to a deal that is sold on its audience, so no move can save money. "
    "Give the deals in the order files."
)


def changes_in_trades(changes: int, trades: int) -> str:
    return f"{count(changes, 'change')} in {count(trades, 'trade')}" if changes else "No changes"


@dataclass(frozen=True)
class CheckSummary:
    """A log, and what its pre-check found."""

    channel: str
    date: str
    format: str
    invented: bool
    breaks: int
    spots: int
    findings: tuple[FindingRow, ...]
    order_tables: tuple[Mapping[str, str | None], ...] = field(default=(), kw_only=True)
    """The `table`, `file` and `sheet` of each order table that was read."""
    assumptions: tuple[str, ...] = field(default=(), kw_only=True)
    """What is done where the orders are silent. These are not warnings."""

    @property
    def orders_line(self) -> str:
        places = ", ".join(str(OrderTable.model_validate(table)) for table in self.order_tables)
        return f"Order files read: {places}." if places else "No order files were read."

    @property
    def title(self) -> str:
        channel = f"{self.channel} (an invented network)" if self.invented else self.channel
        return f"{channel}, {self.date}: {count(self.spots, 'paid spot')}, {count(self.breaks, 'break')}"

    @property
    def clean(self) -> bool:
        """The original log has no fault and no violation."""
        return all(row.kind == "warning" for row in self.findings)

    @property
    def verdict(self) -> str:
        kinds = Counter(row.kind for row in self.findings)
        return ", ".join(count(kinds[kind], kind) for kind in ("fault", "violation", "warning")) + "."

    def as_dict(self) -> dict[str, Any]:
        """Ready for JSON."""
        return asdict(self) | {"clean": self.clean}


@dataclass(frozen=True)
class Totals:
    value: float
    penalties: Mapping[str, float]
    total: float


@dataclass(frozen=True)
class Summary(CheckSummary):
    """A run. Dollars are rounded to the cent, and are forecasts, but for those called realised.

    `money` is the saving. `gain`, `before`, `after` and `bound` are scores, which include penalties.
    """

    repair: bool
    money: Money
    gain: float
    gain_percent: float | None
    before: Totals
    after: Totals
    moves: tuple[MoveRow, ...]
    frozen: tuple[SpotRow, ...]
    bin: tuple[SpotRow, ...]
    """Every spot that the result leaves unplaced."""
    remaining: tuple[FindingRow, ...]
    notes: tuple[Note, ...]
    weights: tuple[WeightRow, ...]
    forecast_lift: LiftRow | None
    realised_lift: LiftRow | None
    realised_saved: float | None = None
    bound: float | None = None
    """No log that keeps the rules and the frozen spots has a higher total. Rounded up, as is the gap."""
    gap_percent: float | None = None
    tradeoff: tuple[Step, ...] = ()
    copy_changes: tuple[CopyRow, ...] = ()
    """In the result's airing order."""
    trades: tuple[TradeRow, ...] = ()
    """The most valuable first. They hold every change, and their dollars add up to `money.saved`."""
    changes: int = 0
    """The items that change break, position or copy."""
    has_deals: bool = True
    """Some spot belongs to a deal that is sold on its audience. If none does, no move can save anything."""

    @property
    def gap_line(self) -> str:
        """Empty if there is no bound, as after a repair."""
        if self.bound is None or self.gap_percent is None:
            return ""
        gap = percent_up(self.gap_percent)
        return f"Its score is within {gap} of the best possible."

    @property
    def weighted(self) -> bool:
        """The score has weights in it."""
        return any(row.weight != 1 and not row.by_make_goods for row in self.weights)

    @property
    def headline(self) -> str:
        saved = self.money.saved
        what = (
            "Forecast saving"
            if saved >= 0
            else "Forecast cost of the repair"
            if self.repair
            else "Forecast cost"
        )
        return f"{what}: {dollars(abs(saved))}{', on invented data' if self.invented else ''}"

    @property
    def money_lines(self) -> list[str]:
        """The headline's range, and the realised saving if the day's ratings are in."""
        low, high, lines = self.money.low, self.money.high, []
        if low != high:
            lines.append(
                f"It is likely to be between {dollars(low)} and {dollars(high)} (four chances in five)."
            )
        if self.realised_saved is not None and self.realised_lift:
            left_out = self.realised_lift.spots_left_out
            lacking = f", leaving out {count(left_out, 'spot')} with no rating" if left_out else ""
            lines.append(f"On the day's actual ratings it is {dollars(self.realised_saved)}{lacking}.")
        return lines

    @property
    def money_rows(self) -> list[tuple[str, float]]:
        """The parts of the headline that are not nothing, and last their sum."""
        money = self.money
        owed = f"{dollars(money.make_goods_before)} to {dollars(money.make_goods_after)}"
        parts = (
            (f"Expected make-goods avoided ({owed})", money.make_goods_avoided),
            ("Revenue from spots newly placed", money.placed_revenue),
            ("Audience for deals with no guarantee, at their prices", money.audience_value),
        )
        return [*(part for part in parts if part[1]), ("Forecast saving", money.saved)]

    @property
    def penalty_rows(self) -> list[tuple[str, str, str]]:
        """Each soft rule's points before and after. They steer the search, and are not money."""
        before, after = self.before.penalties, self.after.penalties
        return [
            (rule.replace("_", " ").capitalize(), f"{before.get(rule, 0):,.0f}", f"{after.get(rule, 0):,.0f}")
            for rule in sorted({*before, *after})
            if before.get(rule) or after.get(rule)
        ]

    @property
    def activity(self) -> str:
        """The one count of changes, and what it is made of."""
        kinds, moved = Counter(row.kind for row in self.moves), {row.item for row in self.moves}
        placed = sum(row.kind == "move" and row.origin.break_id is None for row in self.moves)
        dropped = sum(row.kind == "filler" and row.target.break_id is None for row in self.moves)
        parts = (
            (kinds["move"] - placed - len(self.binned), "spot", "moved to another break"),
            (placed, "spot", "placed from the bin"),
            (len(self.binned), "spot", "sent to the bin"),
            (kinds["reorder"], "spot", "reordered"),
            (kinds["filler"] - dropped, "filler", "moved"),
            (dropped, "filler", "dropped"),
            (sum(row.item not in moved for row in self.copy_changes), "spot", "given other copy"),
        )
        said = ", ".join(f"{count(number, noun)} {verb}" for number, noun, verb in parts if number)
        return f"{self.size}: {said}." if said else "Nothing was changed."

    @property
    def size(self) -> str:
        return changes_in_trades(self.changes, len(self.trades))

    @property
    def unplaced_line(self) -> str:
        """Empty if every spot airs."""
        worth = sum(row.dollars for row in self.bin)
        return (
            f"{count(len(self.bin), 'spot')}{f', worth {dollars(worth)},' if worth else ''} will not air"
            if self.bin
            else ""
        )

    @property
    def binned(self) -> list[SpotRow]:
        """The spots that the original placed and the result does not."""
        return [row for row in self.bin if row.place.break_id is not None]

    @property
    def bin_alert(self) -> str:
        return f"{count(len(self.binned), 'placed spot')} went to the bin and will not air unless rebooked."

    @property
    def repair_verdict(self) -> str:
        had = sum(row.cases for row in self.findings if row.kind == "violation")
        return f"The log had {count(had, 'violation')}; the repair leaves {len(self.remaining) or 'none'}."

    @property
    def warnings(self) -> list[str]:
        """The findings that no frozen spot's reason tells of."""
        frozen = {row.item for row in self.frozen}
        return [
            f"{row.time} {row.message}".strip()
            for row in self.findings
            if row.kind == "warning" or (row.kind == "fault" and frozen.isdisjoint(row.items))
        ]

    def with_notes(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *map(Note.of, notes)))

    def as_dict(self) -> dict[str, Any]:
        binned = [row.item for row in self.binned]
        return asdict(self) | {"gain_basis": "forecast", "weighted": self.weighted, "binned": binned}


def summarize_check(
    log: Log, findings: Iterable[Finding], assumptions: Iterable[str] = (), *, invented: bool = False
) -> CheckSummary:
    date, found = log.day.date.isoformat(), _finding_rows(log, findings)
    tables = tuple(table.model_dump(exclude={"folder"}) for table in log.order_tables)
    return CheckSummary(
        log.channel,
        date,
        log.format,
        invented,
        len(log.breaks),
        len(log.spots),
        found,
        order_tables=tables,
        assumptions=tuple(assumptions),
    )


def summarize(
    proposal: Proposal, *, invented: bool = False, ratings: Ratings | DayRatings | None = None
) -> Summary:
    """Every list is in the order of the original log. The channel's `ratings` give the realised lift."""
    log, base = proposal.original, proposal.before.total
    order = {item: rank for rank, item in enumerate(i for items in log.lineup.values() for i in items)}
    moves = sorted(proposal.moves, key=lambda move: order[move.item])
    frozen = sorted(proposal.frozen, key=order.__getitem__)
    unplaced = sorted((item for item in proposal.result.bin if item in log.spot_by_id), key=order.__getitem__)
    saved = saved_by_spot(log, proposal.result)
    gained = lift(log, proposal.result, ratings)
    forecast_lift, realised_lift = lift_rows(gained)
    return Summary(
        **vars(summarize_check(log, proposal.findings, proposal.assumptions, invented=invented)),
        repair=proposal.repair,
        money=proposal.money,
        gain=round(proposal.gain, 2),
        gain_percent=round(100 * proposal.gain / base, 4) if base > 0 else None,
        before=_totals(proposal.before),
        after=_totals(proposal.after),
        moves=tuple(rows.move_row(log, move, saved.get(move.item, 0.0)) for move in moves),
        copy_changes=tuple(rows.copy_row(proposal.result, change) for change in proposal.copy_changes),
        trades=trade_rows(proposal, proposal.trades),
        changes=proposal.changes,
        has_deals=any(
            deal.by_audience for spot in log.spots if (deal := log.deal_by_id.get(spot.deal or ""))
        ),
        frozen=tuple(rows.spot_row(log, item, proposal.frozen[item]) for item in frozen),
        bin=tuple(rows.spot_row(log, item, _why_in_bin(proposal, item)) for item in unplaced),
        remaining=_finding_rows(proposal.result, proposal.remaining),
        notes=proposal.notes,
        weights=weight_rows(log),
        forecast_lift=forecast_lift,
        realised_lift=realised_lift,
        realised_saved=gained.realised_saved,
        bound=_rounded_up(proposal.bound, 2),
        gap_percent=_rounded_up(proposal.gap_percent, 4),
    )


def _rounded_up(figure: float | None, digits: int) -> float | None:
    """The inner rounding drops floating-point dust, which would otherwise add a whole digit."""
    return None if figure is None else math.ceil(round(figure * 10.0**digits, 4)) / 10.0**digits


def _totals(score: Score) -> Totals:
    penalties = {rule: round(amount, 2) for rule, amount in score.penalties.items()}
    return Totals(round(score.value, 2), penalties, round(score.total, 2))


def _why_in_bin(proposal: Proposal, item: str) -> str:
    origin = proposal.original.place_of[item]
    blocked = proposal.blocked.get(item, "")
    if origin == BIN:
        return proposal.frozen.get(item) or blocked or "Was in the bin already; the search found it no place."
    if origin in proposal.holds.decisions.lost_breaks:
        return f"Its break at {rows.place(proposal.original, origin).time} is lost. {blocked}".strip()
    reason = next((move.reason for move in proposal.moves if move.item == item), "")
    return " ".join(filter(None, (f"Taken out of {rows.place(proposal.original, origin)}.", reason, blocked)))


def _finding_rows(log: Log, findings: Iterable[Finding]) -> tuple[FindingRow, ...]:
    """Those about the whole log first, then in time order."""
    found = [rows.finding_row(log, finding) for finding in findings]
    return tuple(sorted(found, key=lambda row: log.break_by_id[row.break_id].start if row.break_id else -1))
