"""Runs the optimizer stages, and verifies what they return."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from traffic_opt.base.errors import PluginError, TrafficOptError
from traffic_opt.checker import Verdict, judge, lineup_fault
from traffic_opt.model import Copy, Finding, Lineup, Log
from traffic_opt.model.constraints import AudienceCurve, Constraint, Crowding, Spread
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget, Problem
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.optimizer.copy_stage import Recopying, list_copy_changes
from traffic_opt.optimizer.explain.bin_reasons import blocked
from traffic_opt.optimizer.explain.move_reasons import list_moves
from traffic_opt.optimizer.make_goods import raises_make_goods, steered_by_make_goods
from traffic_opt.optimizer.move_price import last_chance_discounts, move_price
from traffic_opt.optimizer.precheck import Precheck, plugin_findings
from traffic_opt.optimizer.priority_classes import classes_first, classes_kept
from traffic_opt.plugins.manager import Plugins

MAX_VETO_ROUNDS = 8
ROUNDING = 0.01  # dollars
# Ordering, verifying, bounding and describing a result take a few times as long as the pre-check, on a fast
# machine or a slow one. A rule that is slow to state its constraints does not slow them, hence the cap.
FINISHING_IN_PRECHECKS = 3.5
MOST_SECONDS_PER_ITEM = 5e-4
FINISHING_WITH_CURVES = 2  # the bound must first find a slope for each
CLASSES_SHARE = 0.8  # of the time; the rest is for a second search, should the classes cost score
CLASSES_COST_SCORE = (
    "Airing strictly by priority class would score below the original log. This result earns the most "
    "that was found without binning a higher class for a lower; some higher-class spots still wait."
)
ORDERING_SHARE = 0.15  # of the time, where audiences vary inside breaks
SECONDS_PER_COPY_ORDER = 0.05
MOST_COPY_SHARE = 0.25  # of the time
GUARD_WORK = 300_000  # moves to try; the first search may have used all the time
SAFER_RESULT = (
    "The best-scoring log would have raised expected make-goods, so this one was chosen to cut them."
)
NOTHING_SAVES = "The best-scoring log would have raised expected make-goods, so the original stands."
NO_COPY_FOR_MOVES = Note.warning("the moves needed other copy, so the original stands.")


def _for_ordering(problem: Problem, assigned: Verdict) -> Problem:
    """Ordering a break shifts few impressions, so each curve gives way to its slope where it stands."""
    slopes = {
        curve: curve.slope_at(sum(assigned.layout.impressions(spot, curve.demo) for spot in curve.spots))
        for curve in problem.constraints
        if isinstance(curve, AudienceCurve)
    }
    return problem.with_slopes(slopes) if slopes else problem


class Run:
    """The optimizer stages, each answer verified before it is believed."""

    def __init__(self, log: Log, plugins: Plugins, budget: Budget, holds: Holds, repair: bool) -> None:
        budget.on_progress("Checking the log", 0.0)
        self.log, self.plugins, self.budget, self.holds, self.repair = log, plugins, budget, holds, repair
        began = time.monotonic()
        self.precheck = Precheck.of(log, plugins, holds)
        measured = FINISHING_IN_PRECHECKS * (time.monotonic() - began)
        self._finishing = min(measured, MOST_SECONDS_PER_ITEM * len(log.item_by_id))
        if any(isinstance(one, AudienceCurve) for one in self.precheck.constraints):
            self._finishing *= FINISHING_WITH_CURVES
        if log.copy_orders:  # new copy is checked against the rules again, which is one more pre-check
            rotating = SECONDS_PER_COPY_ORDER * len(log.copy_orders) + measured / FINISHING_IN_PRECHECKS
            self._finishing += min(rotating, MOST_COPY_SHARE * budget.seconds)
        self.frozen = self.precheck.frozen(repair=repair)
        self.move_price = move_price(self.precheck.verdict, plugins.site)
        self.steering: Sequence[Constraint] = ()
        """Preferences for the optimizers, which are no part of the score."""

    def fault(self, lineup: Lineup) -> tuple[Verdict, str | None]:
        """The verdict on a lineup, and why it may not replace the original, if it may not."""
        original = self.precheck.verdict
        if fault := lineup_fault(self.log, lineup):
            return original, fault
        verdict = judge(self.log, self.precheck.constraints, lineup)
        if new := verdict.new_violations(original, repair=self.repair):
            return verdict, new[0].as_finding().message.rstrip(".")
        moved = [item for item in self.frozen if verdict.layout.place[item] != original.layout.place[item]]
        return verdict, f"frozen spot {moved[0]} moved" if moved else None

    def is_no_worse(self, verdict: Verdict) -> bool:
        return self.repair or verdict.score.total >= self.precheck.verdict.score.total

    def vetoes(self, result: Log) -> list[Finding]:
        return plugin_findings(self.plugins, "veto", self.log, original=self.log, result=result)

    def _verified(self, plugin: str, lineup: Any) -> Verdict:
        try:
            verdict, fault = self.fault({place: tuple(items) for place, items in lineup.items()})
        except (AttributeError, TypeError):
            fault = "it is not a lineup"
        if fault:
            raise PluginError(plugin, f"the checker refused its log: {fault}")
        return verdict

    def _stage(self, hook: str, known: Verdict, problem: Problem) -> Verdict:
        try:
            lineup = dict(known.layout.lineup)
            for plugin, answer in self.plugins.each(hook, problem=problem, lineup=lineup, budget=self.budget):
                return known if answer == known.layout.lineup else self._verified(plugin, answer)
        except PluginError as error:
            self.budget.notes.append(Note.warning(f"{error}. The best verified log stands."))
        return known

    def _attempt(self, time_share: float) -> Verdict:
        original, site = self.precheck.verdict, self.plugins.site
        classes = [] if self.repair else classes_first(self.precheck, site.allow, self.move_price)
        if not classes:
            return self._search(time_share, []) or original
        if found := self._search(time_share * CLASSES_SHARE, classes):
            return found
        self.budget.notes.append(CLASSES_COST_SCORE)
        return self._search(time_share, classes_kept(self.log)) or original

    def _search(self, time_share: float, classes: Sequence[Constraint]) -> Verdict | None:
        """None if what the stages found scores below the original."""
        budget, original = self.budget, self.precheck.verdict
        problem = self.precheck.problem(self.frozen, self.move_price, repair=self.repair)
        discounts = () if self.repair else last_chance_discounts(self.log, self.plugins.site, self.move_price)
        problem = replace(problem, constraints=[*problem.constraints, *discounts, *self.steering, *classes])
        varies = any(brk.audience_by_minute or brk.audience_by_position for brk in self.log.breaks)
        callers, left = budget.reserve, min(budget.remaining(), budget.seconds)
        finishing = callers + self._finishing + left * (1 - time_share)
        try:
            budget.reserve = finishing + (ORDERING_SHARE * left * time_share if varies else 0)
            assigned = self._stage("assign_breaks", original, problem)
            budget.reserve = finishing
            ordered = self._stage("order_positions", assigned, _for_ordering(problem, assigned))
        finally:
            budget.reserve = callers
        return next(filter(self.is_no_worse, (ordered, assigned)), None)

    def raises_make_goods(self, verdict: Verdict) -> bool:
        """Whether the guard stops this lineup."""
        guarded = self.plugins.site.make_goods.guard and not self.repair
        return guarded and raises_make_goods(self.log, self.log.with_lineup(verdict.layout.lineup))

    def best(self) -> Verdict:
        found = self._unvetoed()
        if not self.raises_make_goods(found):
            return found
        safer, fault = self.fault(self._for_make_goods_alone())
        unchanged = safer.layout.lineup == self.log.lineup
        if fault or unchanged or not self.is_no_worse(safer) or self.raises_make_goods(safer):
            self.budget.notes.append(NOTHING_SAVES)
            return self.precheck.verdict
        self.budget.notes.append(SAFER_RESULT)
        return safer

    def _for_make_goods_alone(self) -> Lineup:
        """A short second search, without the weights and the spread penalties that led the first astray."""
        budget = replace(self.budget, work=min(self.budget.work or GUARD_WORK, GUARD_WORK))
        run = Run(steered_by_make_goods(self.log), self.plugins, budget, self.holds, repair=False)
        run.precheck = run.precheck.without(lambda one: isinstance(one, Crowding | Spread))
        run.frozen, run.steering = self.frozen, self.steering
        return run._unvetoed().layout.lineup

    def _unvetoed(self) -> Verdict:
        if self.repair and not self.precheck.verdict.violations:
            return self.precheck.verdict
        # A veto means another run, so each leaves half of the time for the next.
        time_share = 0.5 if self.plugins.implementing("veto") else 1.0
        for _ in range(MAX_VETO_ROUNDS):
            verdict = self._attempt(time_share)
            result = self.log.with_lineup(verdict.layout.lineup)
            vetoes = self.vetoes(result)
            named = {item: f"Vetoed: {veto.message}" for veto in vetoes for item in veto.items}
            moved = {item for item in named if result.place_of[item] != self.log.place_of[item]}
            if not vetoes or result.breaks == self.log.breaks:
                return verdict
            if not moved:  # pinning would change nothing
                break
            self.frozen = named | self.frozen
        self.budget.notes.append(
            Note.warning(f"{vetoes[0].rule} vetoed every result, so the original stands.")
        )
        return self.precheck.verdict

    def _bound(self, verdict: Verdict) -> float | None:
        if self.repair:
            return None
        budget, score, bounds = self.budget, verdict.score.total, []
        # A veto's pins were our own guess at what would satisfy it, so the best possible is free of them.
        problem, lineup = self.precheck.plain_problem(self.precheck.frozen()), dict(verdict.layout.lineup)
        for plugin in self.plugins.implementing("bound_score"):
            try:
                bound = self.plugins.call(
                    plugin, "bound_score", problem=problem, lineup=lineup, seconds=budget.prove, budget=budget
                )
                if bound is not None and not (isinstance(bound, int | float) and bound >= score - ROUNDING):
                    raise PluginError(plugin, f"its bound {bound!r:.30} is not above the result")
                bounds += [max(bound, score)] if bound is not None and math.isfinite(bound) else []
            except PluginError as error:
                budget.notes.append(Note.warning(f"{error}."))
        return min(bounds, default=None)

    def recopying(self, verdict: Verdict) -> Recopying:
        placed = self.log.with_lineup(verdict.layout.lineup)
        return Recopying(self.precheck, self.plugins, self.holds, verdict, placed)

    def proposal(
        self, verdict: Verdict, *, seen_copy: Mapping[str, Copy] | None = None, bounded: bool = True
    ) -> Proposal:
        """The verdict's lineup, with its copy rotated."""
        log, original = self.log, self.precheck.verdict
        stage = self.recopying(verdict)
        placed, result = stage.placed, stage.rotated(self.budget, seen_copy or {})
        if result is None:
            self.budget.notes.append(NO_COPY_FOR_MOVES)
            verdict, placed, result = original, log, log
        return Proposal(
            original=log,
            result=result,
            copy_changes=list_copy_changes(placed, result),
            before=original.score,
            after=verdict.score,
            moves=list_moves(original, verdict),
            findings=self.precheck.findings,
            assumptions=self.precheck.assumptions,
            frozen={item: reason for item, reason in self.frozen.items() if item in log.spot_by_id},
            remaining=[violation.as_finding() for violation in verdict.violations],
            blocked=blocked(verdict, self.precheck.constraints, self.frozen),
            repair=self.repair,
            bound=self._bound(verdict) if bounded else None,
            holds=self.holds,
            notes=list(dict.fromkeys(self.budget.notes)),
        )


def optimize(
    log: Log,
    plugins: Plugins,
    budget: Budget | None = None,
    *,
    repair: bool = False,
    holds: Holds | None = None,
) -> Proposal:
    """The best verified log that the budget allows. With `repair`, the fewest moves that clear violations."""
    run = Run(log, plugins, budget or Budget(), holds or Holds(), repair)
    return run.proposal(run.best())


def rotate(log: Log, plugins: Plugins, budget: Budget | None = None) -> Proposal:
    """The log with its copy rotated, and no move."""
    run = Run(log, plugins, budget or Budget(), Holds(), repair=False)
    return run.proposal(run.precheck.verdict, bounded=False)


def verify(proposal: Proposal, plugins: Plugins, holds: Holds | None = None) -> None:
    """Judge a stored proposal afresh, under today's rules and these holds (by default its own), or raise."""
    log, lineup = proposal.original, proposal.result.lineup
    run = Run(log, plugins, Budget(), holds or proposal.holds, proposal.repair)
    verdict, fault = run.fault(lineup)
    if not fault and proposal.result != log.with_lineup(lineup).with_copy(proposal.new_copy):
        fault = "it changes more than the places of items and the copy that it lists"
    fault = fault or run.recopying(verdict).fault(proposal.result)
    if not fault and not run.is_no_worse(verdict):
        fault = "it scores below the original"
    if not fault and proposal.moves and (vetoes := run.vetoes(proposal.result)):
        fault = f"{vetoes[0].rule} vetoes it: {vetoes[0].message.rstrip('.')}"
    if fault:
        raise TrafficOptError(f"The proposal no longer passes the checker: {fault}.")
