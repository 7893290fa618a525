"""Runs the optimizer stages, and verifies what they return."""

import time
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from traffic_opt.base.errors import PluginError
from traffic_opt.checker import Verdict
from traffic_opt.flights.today import is_catching_up
from traffic_opt.model import Lineup, Log
from traffic_opt.model.constraints import AudienceCurve, Constraint, Crowding, Spread
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget, LineupInTrades, Problem
from traffic_opt.model.proposal import Holds
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.make_goods import steered_by_make_goods
from traffic_opt.optimizer.move_price import last_chance_discounts, most_changes, move_price
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.priority_classes import classes_first, classes_kept
from traffic_opt.plugins.manager import Plugins

MAX_VETO_ROUNDS = 8
# Ordering, verifying, bounding and describing a result take a few times as long as the pre-check, on a fast
# machine or a slow one. A rule that is slow to state its constraints does not slow them, hence the cap.
FINISHING_IN_PRECHECKS = 5
MOST_SECONDS_PER_ITEM = 7e-4
FINISHING_WITH_CURVES = 1.4  # they make judging and bounding slower
CLASSES_SHARE = 0.8  # of the time; the rest is for a second search, should the classes cost score
CLASSES_COST_SCORE = (
    "Airing strictly by priority class would score below the original log. This result earns the most "
    "that was found without binning a higher class for a lower; some higher-class spots still wait."
)
ORDERING_SHARE = 0.05  # of the time, where audiences vary inside breaks; the search has ordered them well
SECONDS_PER_COPY_ORDER = 0.05
MOST_COPY_SHARE = 0.25  # of the time
GUARD_WORK = 300_000  # moves to try; the first search may have used all the time
SAFER_RESULT = (
    "The best-scoring log would have raised expected make-goods, so this one was chosen to cut them."
)
NOTHING_SAVES = "The best-scoring log would have raised expected make-goods, so the original stands."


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

    def __init__(self, gate: Gate, budget: Budget, finishing: float = 0.0) -> None:
        self.gate, self.budget, self._finishing = gate, budget, finishing
        self.log, self.plugins, self.precheck, self.repair = (
            gate.log,
            gate.plugins,
            gate.precheck,
            gate.repair,
        )
        self.frozen = gate.frozen()
        self.move_price = move_price(gate.start, self.plugins.site)
        self.steering: Sequence[Constraint] = ()
        """Preferences for the optimizers, which are no part of the score."""
        self.most_changes = None if gate.repair else most_changes(gate.log, self.plugins.site)
        self.groups: Sequence[Collection[str]] = ()
        """The moves that the latest search said belong together."""

    @classmethod
    def of(cls, log: Log, plugins: Plugins, budget: Budget, holds: Holds, repair: bool = False) -> "Run":
        """It keeps back the time that it takes to make a proposal of the result."""
        budget.on_progress("Checking the log", 0.0)
        began = time.monotonic()
        precheck = Precheck.of(log, plugins)
        measured = FINISHING_IN_PRECHECKS * (time.monotonic() - began)
        finishing = min(measured, MOST_SECONDS_PER_ITEM * len(log.item_by_id))
        if any(isinstance(one, AudienceCurve) for one in precheck.constraints):
            finishing *= FINISHING_WITH_CURVES
        if log.copy_orders:  # new copy is checked against the rules again, which is one more pre-check
            rotating = SECONDS_PER_COPY_ORDER * len(log.copy_orders) + measured / FINISHING_IN_PRECHECKS
            finishing += min(rotating, MOST_COPY_SHARE * budget.seconds)
        return cls(Gate.of(precheck, plugins, holds, repair), budget, finishing)

    def going_on(self, base: Verdict, fixed: Iterable[str], budget: Budget) -> "Run":
        """A further search on the same terms, from `base`, in which the `fixed` items stay put."""
        further = Run(self.gate.going_on(base, [*fixed, *self.frozen]), budget, self._finishing)
        further.move_price, further.steering = self.move_price, self.steering
        return further

    def seconds_left(self) -> float:
        return self.budget.remaining() - self._finishing

    def incentives(self) -> list[Constraint]:
        """What the optimizers weigh besides the score and the price of a move."""
        discounts = () if self.repair else last_chance_discounts(self.log, self.plugins.site, self.move_price)
        return [*discounts, *self.steering]

    def fault(self, lineup: Lineup) -> tuple[Verdict, str | None]:
        return self.gate.fault(lineup, self.frozen)

    def is_no_worse(self, verdict: Verdict) -> bool:
        return self.gate.is_no_worse(verdict)

    def _verified(self, plugin: str, lineup: Any) -> Verdict:
        try:
            verdict, fault = self.fault({place: tuple(items) for place, items in lineup.items()})
        except (AttributeError, TypeError):
            fault = "it is not a placement of items in breaks"
        if fault:
            raise PluginError(plugin, f"the checker refused its log: {fault}")
        return verdict

    def _stage(self, hook: str, known: Verdict, problem: Problem) -> Verdict:
        try:
            lineup = dict(known.layout.lineup)
            for plugin, answer in self.plugins.each(hook, problem=problem, lineup=lineup, budget=self.budget):
                if isinstance(answer, LineupInTrades):
                    self.groups = answer.trades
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
        constraints = [*problem.constraints, *self.incentives(), *classes]
        problem = replace(problem, constraints=constraints, most_changes=self.most_changes)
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

    def best(self) -> Verdict:
        found = self._unvetoed()
        if not self.gate.raises_make_goods(found):
            return found
        safer, fault = self.fault(self._for_make_goods_alone())
        unchanged = safer.layout.lineup == self.log.lineup
        if fault or unchanged or not self.is_no_worse(safer) or self.gate.raises_make_goods(safer):
            self.budget.notes.append(NOTHING_SAVES)
            return self.precheck.verdict
        self.budget.notes.append(SAFER_RESULT)
        return safer

    def _for_make_goods_alone(self) -> Lineup:
        """A short second search, without the weights and the spread penalties that led the first astray."""
        budget = replace(self.budget, work=min(self.budget.work or GUARD_WORK, GUARD_WORK))
        steered = Precheck.of(steered_by_make_goods(self.log), self.plugins)
        steered = steered.without(lambda one: isinstance(one, Crowding | Spread) or is_catching_up(one))
        run = Run(Gate.of(steered, self.plugins, self.gate.holds), budget)
        run.frozen, run.steering = self.frozen, self.steering
        lineup, self.groups = run._unvetoed().layout.lineup, run.groups
        return lineup

    def _unvetoed(self) -> Verdict:
        if self.repair and not self.precheck.verdict.violations:
            return self.precheck.verdict
        # A veto means another run, so each leaves half of the time for the next.
        time_share = 0.5 if self.plugins.implementing("veto") else 1.0
        for _ in range(MAX_VETO_ROUNDS):
            verdict = self._attempt(time_share)
            result = self.log.with_lineup(verdict.layout.lineup)
            vetoes = self.gate.vetoes(result)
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
