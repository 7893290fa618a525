"""All that is said about a check or a run. The terminal, the reports and the JSON only lay it out."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from traffic_opt.base.text import count, dollars, percent_up
from traffic_opt.model import BIN, Finding, Log, OrderTable
from traffic_opt.model.notes import Note
from traffic_opt.model.proposal import Proposal, Score
from traffic_opt.model.ratings import Ratings
from traffic_opt.optimizer.tradeoff import Step
from traffic_opt.report import rows
from traffic_opt.report.deals import LiftRow, WeightRow, lift_rows, weight_rows
from traffic_opt.report.rows import CopyRow, FindingRow, MoveRow, ScoreRow, SpotRow
from traffic_opt.stewardship.lift import lift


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
    """A run. Dollars are rounded to the cent, and are forecasts, but for `realised_lift`."""

    repair: bool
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
    bound: float | None = None
    """No log that keeps the rules and the frozen spots has a higher total. Rounded up, as is the gap."""
    gap_percent: float | None = None
    tradeoff: tuple[Step, ...] = ()
    copy_changes: tuple[CopyRow, ...] = ()
    """In the result's airing order."""

    @property
    def gap_line(self) -> str:
        """Empty if there is no bound, as after a repair."""
        if self.bound is None or self.gap_percent is None:
            return ""
        gap = percent_up(self.gap_percent)
        return f"The total is within {gap} of the best possible, which is at most {dollars(self.bound)}."

    @property
    def weighted(self) -> bool:
        """The gain is not in plain dollars."""
        return any(row.weight != 1 for row in self.weights)

    @property
    def lift_lines(self) -> list[str]:
        """Nothing, where the headline says it all."""
        lines = []
        if self.forecast_lift and (self.weighted or self.realised_lift):
            lines.append(f"Forecast lift, in plain dollars: {self.forecast_lift}")
        if self.realised_lift:
            lines.append(f"Realised lift, on the day's ratings: {self.realised_lift}")
        return lines

    @property
    def headline(self) -> str:
        share = "" if self.gain_percent is None else f" ({self.gain_percent:+.2f}%)"
        what = "Forecast cost of the repair" if self.repair and self.gain < 0 else "Forecast gain"
        amount = dollars(abs(self.gain) if self.repair else self.gain)
        what += ", weighted by the deals' needs" if self.weighted else ""
        return f"{what}: {amount}{share}{', on invented data' if self.invented else ''}"

    @property
    def activity(self) -> str:
        kinds = Counter(row.kind for row in self.moves)
        placed = sum(row.kind == "move" and row.origin.break_id is None for row in self.moves)
        dropped = sum(row.kind == "filler" and row.target.break_id is None for row in self.moves)
        parts = (
            (kinds["move"] - placed - len(self.binned), "spot", "moved to another break"),
            (placed, "spot", "placed from the bin"),
            (len(self.binned), "spot", "sent to the bin"),
            (kinds["reorder"], "spot", "reordered"),
            (kinds["filler"] - dropped, "filler", "moved"),
            (dropped, "filler", "dropped"),
            (len(self.copy_changes), "spot", "given other copy"),
        )
        said = ", ".join(f"{count(number, noun)} {verb}" for number, noun, verb in parts if number)
        return f"{said}." if said else "Nothing was changed."

    @property
    def score_rows(self) -> list[ScoreRow]:
        """The spots' value, each rule's penalty, and last the total."""
        before, after = self.before, self.after
        penalties = [
            ScoreRow(
                f"Penalty: {rule.replace('_', ' ')}",
                0 - before.penalties.get(rule, 0),
                0 - after.penalties.get(rule, 0),
            )
            for rule in sorted({*before.penalties, *after.penalties})
        ]
        value = ScoreRow("Value of the spots", before.value, after.value)
        return [value, *penalties, ScoreRow("Total", before.total, after.total)]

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


def summarize(proposal: Proposal, *, invented: bool = False, ratings: Ratings | None = None) -> Summary:
    """Every list is in the order of the original log. The channel's `ratings` give the realised lift."""
    log, base = proposal.original, proposal.before.total
    order = {item: rank for rank, item in enumerate(i for items in log.lineup.values() for i in items)}
    moves = sorted(proposal.moves, key=lambda move: order[move.item])
    frozen = sorted(proposal.frozen, key=order.__getitem__)
    unplaced = sorted((item for item in proposal.result.bin if item in log.spot_by_id), key=order.__getitem__)
    forecast_lift, realised_lift = lift_rows(lift(log, proposal.result, ratings))
    return Summary(
        **vars(summarize_check(log, proposal.findings, proposal.assumptions, invented=invented)),
        repair=proposal.repair,
        gain=round(proposal.gain, 2),
        gain_percent=round(100 * proposal.gain / base, 4) if base > 0 else None,
        before=_totals(proposal.before),
        after=_totals(proposal.after),
        moves=tuple(rows.move_row(log, move) for move in moves),
        copy_changes=tuple(rows.copy_row(proposal.result, change) for change in proposal.copy_changes),
        frozen=tuple(rows.spot_row(log, item, proposal.frozen[item]) for item in frozen),
        bin=tuple(rows.spot_row(log, item, _why_in_bin(proposal, item)) for item in unplaced),
        remaining=_finding_rows(proposal.result, proposal.remaining),
        notes=proposal.notes,
        weights=weight_rows(log),
        forecast_lift=forecast_lift,
        realised_lift=realised_lift,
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
    reason = next((move.reason for move in proposal.moves if move.item == item), "")
    return " ".join(filter(None, (f"Taken out of {rows.place(proposal.original, origin)}.", reason, blocked)))


def _finding_rows(log: Log, findings: Iterable[Finding]) -> tuple[FindingRow, ...]:
    """Those about the whole log first, then in time order."""
    found = [rows.finding_row(log, finding) for finding in findings]
    return tuple(sorted(found, key=lambda row: log.break_by_id[row.break_id].start if row.break_id else -1))
