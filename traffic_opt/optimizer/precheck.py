"""What is known of a log before it is optimized, and the problem that follows from it."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from traffic_opt.base.errors import PluginError
from traffic_opt.checker import Layout, Verdict, judge
from traffic_opt.checker.violations import load_of
from traffic_opt.model import BIN, Finding, Log
from traffic_opt.model.constraints import AtMost, Constraint, Worth
from traffic_opt.model.problem import Problem
from traffic_opt.model.proposal import Holds
from traffic_opt.optimizer.collect_constraints import gather_with_findings
from traffic_opt.optimizer.existing_violations import excuse, priced
from traffic_opt.optimizer.host_constraints import held, pin, safeguards
from traffic_opt.optimizer.make_goods import make_good_curves
from traffic_opt.optimizer.merge_findings import merge_findings
from traffic_opt.optimizer.owed_spots import owed_spots_air
from traffic_opt.plugins.manager import Plugins

MOVES_PER_REPAIR = 20  # the most moves that clearing one violation is worth
CENT = 0.01
VALUE_FAULTS = ("unknown_deal", "missing_audience")
"""These hide what a spot is worth, which stops a search but not staff."""


def plugin_findings(plugins: Plugins, hook: str, of: Log, **arguments: Log) -> list[Finding]:
    findings = []
    for plugin, answer in plugins.each(hook, **arguments):
        for finding in answer if isinstance(answer, list | tuple) else [answer]:
            if not isinstance(finding, Finding):
                raise PluginError(plugin, f"{hook} gave {finding!r:.60}, which is not a Finding")
            if unknown := [item for item in finding.items if item not in of.item_by_id]:
                raise PluginError(plugin, f"{hook} names {unknown[0]!r}, which is not in the log")
            findings.append(finding)
    return findings


def _less_moves(limit: Constraint, layout: Layout) -> Constraint:
    if not (isinstance(limit, AtMost) and limit.counting == "moves"):
        return limit
    members = layout.members(limit.spots, limit.groups)
    made = [load_of(limit, members.get(group, []), layout) for group in range(len(limit.groups))]
    low, high = ([max(limit.range_of(g)[end] - n, 0) for g, n in enumerate(made)] for end in (0, 1))
    # A lost break's spot has been counted on its way to the bin, and placing it is no second move.
    spots = [one for one in limit.spots if not layout.place[one] == BIN != layout.log.place_of[one]]
    return replace(limit, spots=spots, at_least=low if any(low) else 0, limit=high)


@dataclass(frozen=True)
class Precheck:
    """A log with its constraints, the checker's verdict on it, and the faults in its data."""

    log: Log
    constraints: list[Constraint]
    verdict: Verdict
    data_findings: list[Finding]
    pinned: Mapping[str, str]
    assumptions: tuple[str, ...] = ()

    @classmethod
    def of(cls, log: Log, plugins: Plugins) -> "Precheck":
        plugins.require_all()
        findings = [*log.findings, *plugin_findings(plugins, "precheck", log, log=log)]
        constraints, of_flights = gather_with_findings(log, plugins)
        findings += of_flights
        constraints += safeguards(log, plugins.site.allow)
        constraints += owed_spots_air(log, plugins.site)
        constraints += make_good_curves(log, plugins.site.make_goods)
        assumptions = tuple(found.message for found in findings if found.kind == "assumption")
        findings = [found for found in findings if found.kind != "assumption"]
        return cls(log, constraints, judge(log, constraints), findings, {}, assumptions)

    def under(self, holds: Holds) -> "Precheck":
        """With what staff and the clock rule out. The log keeps all of that, so its verdict stands."""
        return replace(self, constraints=[*self.constraints, *held(self.log, holds)], pinned=holds.kept)

    def moved_to(self, layout: Layout, constraints: Iterable[Constraint]) -> "Precheck":
        """For a search that goes on from another layout, whose moves count toward each limit on moves."""
        log, left = self.log.with_lineup(layout.lineup), [_less_moves(one, layout) for one in constraints]
        return replace(self, log=log, constraints=left, verdict=judge(log, left))

    def without(self, dropped: Callable[[Constraint], bool]) -> "Precheck":
        """The same log, judged afresh by the other constraints."""
        kept = [constraint for constraint in self.constraints if not dropped(constraint)]
        return replace(self, constraints=kept, verdict=judge(self.log, kept))

    @property
    def findings(self) -> list[Finding]:
        """Faults, violations and warnings, in time order. A cause that hits many spots is one finding."""
        return merge_findings(self._each_finding())

    def _each_finding(self) -> list[Finding]:
        found = [*self.data_findings, *(violation.as_finding() for violation in self.verdict.violations)]
        return sorted(found, key=lambda f: self.verdict.layout.break_number.get(f.break_id or BIN, -1))

    def frozen(self, *, repair: bool = False) -> dict[str, str]:
        """Why each item must stay in its break."""
        reasons = {spot.id: "Locked." for spot in self.log.spots if spot.locked}
        for finding in self.data_findings if repair else self._each_finding():
            if finding.kind != "warning":
                reasons |= {item: finding.message for item in finding.items if item in self.log.item_by_id}
        return reasons | {item: why for item, why in self.pinned.items() if item in self.log.item_by_id}

    def valuing(self, spots: Collection[str] | None = None) -> "Precheck":
        """As if the worth of these spots, or of all, were known."""
        findings = [
            found.replace(items=[item for item in found.items if spots is not None and item not in spots])
            if found.rule in VALUE_FAULTS
            else found
            for found in self.data_findings
        ]
        return replace(self, data_findings=findings)

    def frozen_to_staff(self) -> dict[str, str]:
        """Why even staff cannot move an item: its order's lock, a refusal, or a fault in its terms."""
        return self.valuing().frozen(repair=True)

    def plain_problem(self, frozen: Mapping[str, str]) -> Problem:
        """The problem whose score is exactly the checker's."""
        constraints = excuse(self.constraints, self.verdict.violations)
        constraints += pin(self.log, frozen, "frozen", "Frozen spots stay")
        return Problem(self.log, constraints, frozenset(frozen))

    def problem(self, frozen: Mapping[str, str], move_cost: float, *, repair: bool = False) -> Problem:
        """The problem for the optimizers, which also weighs moves, the bin and repairs."""
        constraints = list(self.plain_problem(frozen).constraints)
        if repair:
            # No move can pay for itself in audience, so value only breaks ties between equal repairs.
            move_cost = 10 * max([1.0, *self.verdict.value_of.values()])
            constraints += [priced(v, MOVES_PER_REPAIR * move_cost) for v in self.verdict.violations]
        elif waiting := [item for item in self.log.bin if item in self.log.spot_by_id]:
            # A bin spot is placed where it fits, however little it earns.
            constraints.append(
                Worth(says="Placed if it fits", spots=waiting, dollars={BIN: -move_cost - CENT})
            )
        return Problem(self.log, constraints, frozenset(frozen), move_cost)
