"""The outcome of a run, as staff see it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal

from pydantic import Field

from traffic_opt.model import Copy, Finding, Frozen, Log
from traffic_opt.model.missing import Missing
from traffic_opt.model.money import Money, money
from traffic_opt.model.notes import Note
from traffic_opt.model.trades import Decisions, Trade


class Score(Frozen):
    """Dollars: the spots' value, and what each rule takes from it. A bonus is a negative penalty."""

    value: float
    penalties: Mapping[str, float]

    @property
    def total(self) -> float:
        return self.value - sum(self.penalties.values())


class Move(Frozen):
    """An item that changes break (or enters or leaves the bin), or a spot that changes position."""

    item: str
    kind: Literal["move", "reorder", "filler"]
    from_break: str
    to_break: str
    from_position: int | None
    """Among the break's paid spots, from 1; None in the bin and for a filler."""
    to_position: int | None
    dollars: float
    """The change in this item's own value and penalties."""
    reason: str
    new: bool = False
    """It was not in the proposal that this one revises."""


class CopyChange(Frozen):
    """A spot that gets another commercial of the same length."""

    item: str
    before: Copy
    after: Copy
    reason: str
    new: bool = False
    """It was not in the proposal that this one revises."""


class Holds(Frozen):
    """What staff and the clock have ruled out, beyond the rules."""

    pinned: Mapping[str, str] = {}
    """Items that keep their break and their copy, and why."""
    closed_breaks: frozenset[str] = frozenset()
    """Breaks that have aired or soon will. Nothing in them changes."""
    max_moves: int | None = None
    decisions: Decisions = Field(default_factory=Decisions)

    @property
    def kept(self) -> dict[str, str]:
        """All the items that keep their break and their copy, and why."""
        return {item: f"Refused by {who}." for item, who in self.decisions.refused.items()} | {**self.pinned}

    def deciding(self, **changes: object) -> "Holds":
        return self.replace(decisions=self.decisions.replace(**changes))


class Proposal(Frozen):
    """A verified result beside its original."""

    original: Log
    result: Log
    before: Score
    after: Score
    moves: tuple[Move, ...]
    findings: tuple[Finding, ...]
    """The pre-check of the original."""
    assumptions: tuple[str, ...] = ()
    """What was done where the orders are silent."""
    frozen: Mapping[str, str]
    """Why each frozen or locked spot stayed."""
    remaining: tuple[Finding, ...] = ()
    """The violations that the result still has."""
    blocked: Mapping[str, str] = {}
    """What keeps each spot that is left in the bin off the air."""
    repair: bool = False
    bound: float | None = None
    """No log that keeps the rules and leaves the frozen spots in place scores more."""
    holds: Holds = Field(default_factory=Holds)
    notes: tuple[Note, ...] = ()
    copy_changes: tuple[CopyChange, ...] = ()
    """In the result's airing order."""
    trades: tuple[Trade, ...] = ()
    """The most valuable first. They hold every change, and their dollars add up to `money.saved`."""
    set_aside: tuple[Trade, ...] = ()
    """Trades that are not in the result, and that staff can bring into it."""
    last_trade: int = 0
    """The highest number that a trade of the day's log has had."""
    follows_earlier: bool = False
    """It took over the decisions of an earlier proposal for its day."""
    missing: Missing = Field(default_factory=Missing)
    """What the day's earlier exports had and this one lacks, kept in case a later one has it again."""

    @property
    def changes(self) -> int:
        """The items that change break, position or copy."""
        return len({change.item for change in self.moves} | self.new_copy.keys())

    @property
    def new_copy(self) -> dict[str, Copy]:
        """The copy that each spot gets, by spot id, for those whose copy changes."""
        return {change.item: change.after for change in self.copy_changes}

    @cached_property
    def money(self) -> Money:
        """The forecast saving, with its parts and its range."""
        return money(self.original, self.result)

    @property
    def gain(self) -> float:
        """The rise in the score, which includes the rules' penalties and any weights. `money` has neither."""
        return self.after.total - self.before.total

    @property
    def gap_percent(self) -> float | None:
        """How far the result can at most be below the best possible, as a share of the bound."""
        if self.bound is None:
            return None
        return 100 * max(self.bound - self.after.total, 0) / abs(self.bound) if self.bound else 0.0
