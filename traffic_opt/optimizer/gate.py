"""What a result must pass: the rules, and what staff have decided on top of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from traffic_opt.checker import Verdict, Violation, judge, lineup_fault
from traffic_opt.model import Finding, Lineup, Log
from traffic_opt.model.constraints import AtMost, Constraint, OnlyIn
from traffic_opt.model.proposal import Holds
from traffic_opt.model.trades import Override, Trade
from traffic_opt.optimizer.existing_violations import excuse
from traffic_opt.optimizer.host_constraints import without_lost_breaks
from traffic_opt.optimizer.make_goods import raises_make_goods
from traffic_opt.optimizer.precheck import Precheck, plugin_findings
from traffic_opt.plugins.manager import Plugins


def covers(override: Override, violation: Violation) -> bool:
    """A limit stays overridden in its place, whichever spots are there. Any other rule does for its spots."""
    rule = violation.constraint
    if (override.rule, override.says) != (rule.rule, rule.says) or violation.amount > override.amount:
        return False
    if isinstance(rule, AtMost):
        return override.place in rule.groups[violation.group or 0]
    return override.place == violation.place and set(violation.items) == set(override.items)


@dataclass(frozen=True)
class Gate:
    precheck: Precheck
    plugins: Plugins
    holds: Holds
    repair: bool
    constraints: Sequence[Constraint]
    start: Verdict
    """On the log before any trade: as it came, but with the spots of lost breaks in the bin."""
    exported: Log
    """The original that a veto is shown, even where a search goes on from another."""
    forced: bool = False
    """The search is for room for spots that must air, whatever that costs."""

    @classmethod
    def of(cls, precheck: Precheck, plugins: Plugins, holds: Holds, repair: bool = False) -> "Gate":
        precheck, log = precheck.under(holds), precheck.log
        constraints, start = precheck.constraints, precheck.verdict
        if lost := holds.decisions.lost_breaks:
            lineup, shut = without_lost_breaks(log, lost)
            constraints = [*constraints, *shut]
            start = judge(log, constraints, lineup)
        return cls(precheck, plugins, holds, repair, constraints, start, log)

    @property
    def log(self) -> Log:
        return self.precheck.log

    @property
    def may_cost(self) -> bool:
        return self.repair or self.forced or self.holds.decisions.may_cost

    def allowing(self, trades: Iterable[Trade]) -> "Gate":
        """With the leave that staff's own trades among these have."""
        own = [trade for trade in trades if trade.by_staff]
        edited = {item for trade in own for item in trade.slots}
        overrides = [override for trade in own for override in trade.overrides]
        return replace(self, holds=self.holds.deciding(edited=edited, overrides=overrides))

    def _lost(self) -> set[str]:
        return {item for at in self.holds.decisions.lost_breaks for item in self.log.break_by_id[at].items}

    def frozen(self) -> dict[str, str]:
        """Why each item must stay where it starts. Less holds it against staff, or against an overrun."""
        frozen, freed = self.precheck.frozen(repair=self.repair), self.holds.decisions.edited | self._lost()
        freed = freed and freed - self.precheck.frozen_to_staff().keys()
        return {item: why for item, why in frozen.items() if item not in freed}

    def is_overridden(self, violation: Violation) -> bool:
        return any(covers(override, violation) for override in self.holds.decisions.overrides)

    def breaches(self, verdict: Verdict) -> list[Violation]:
        """The violations that neither the log came with nor staff have allowed."""
        new = verdict.new_violations(self.start, repair=self.may_cost)
        was = self.start.layout.place  # a spot that was outside its window may not go to another such place
        new += [
            one
            for one in verdict.violations
            if isinstance(one.constraint, OnlyIn) and one.place != was[one.items[0]] and one not in new
        ]
        return [violation for violation in new if not self.is_overridden(violation)]

    def came_with(self, verdict: Verdict) -> list[Violation]:
        """The verdict's violations that the original has too, and so that no decision of staff's caused."""
        known = {violation.identity for violation in self.precheck.verdict.violations}
        return [violation for violation in verdict.violations if violation.identity in known]

    def fault(self, lineup: Lineup, frozen: Iterable[str] | None = None) -> tuple[Verdict, str | None]:
        """The verdict on a lineup, and why it may not replace the original, if it may not."""
        if fault := lineup_fault(self.log, lineup):
            return self.start, fault
        verdict = judge(self.log, self.constraints, lineup)
        if new := self.breaches(verdict):
            return verdict, new[0].as_finding().message.rstrip(".")
        was, now = self.start.layout.place, verdict.layout.place
        moved = [item for item in (self.frozen() if frozen is None else frozen) if now[item] != was[item]]
        return verdict, f"frozen spot {moved[0]} moved" if moved else None

    def is_no_worse(self, verdict: Verdict) -> bool:
        return self.may_cost or verdict.score.total >= self.start.score.total

    def vetoes(self, result: Log) -> list[Finding]:
        return plugin_findings(self.plugins, "veto", self.log, original=self.exported, result=result)

    def raises_make_goods(self, verdict: Verdict) -> bool:
        """Whether the guard stops this lineup."""
        guarded = self.plugins.site.make_goods.guard and not self.may_cost
        return guarded and raises_make_goods(self.log, self.log.with_lineup(verdict.layout.lineup))

    def loosened(self, verdict: Verdict) -> list[Constraint]:
        """Constraints that the start keeps, and that allow what staff have overridden in this verdict."""
        return excuse(
            self.constraints, [*self.start.violations, *filter(self.is_overridden, verdict.violations)]
        )

    def going_on(self, base: Verdict, fixed: Iterable[str], *, repair: bool = False) -> "Gate":
        """For a further search, to which `base` is the original and in which the `fixed` items stay put."""
        came_with = self.came_with(base)
        caused = [violation for violation in base.violations if violation not in came_with]
        # Excusing these lets their spots go anywhere.
        loose = [i for one in caused if not isinstance(one.constraint, AtMost | OnlyIn) for i in one.items]
        pinned = dict.fromkeys([*fixed, *loose, *self.holds.decisions.locked], "It has been decided on.")
        precheck = self.precheck.valuing(self._lost()).moved_to(base.layout, excuse(self.constraints, caused))
        precheck = replace(precheck, pinned={**pinned, **precheck.pinned})
        return Gate(
            precheck, self.plugins, Holds(), repair, precheck.constraints, precheck.verdict, self.exported
        )
