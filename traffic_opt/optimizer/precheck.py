"""What is known of a log before it is optimized, and the problem that follows from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from traffic_opt.base.errors import PluginError
from traffic_opt.checker import Verdict, judge
from traffic_opt.model import BIN, Finding, Log
from traffic_opt.model.constraints import Constraint, Worth
from traffic_opt.model.problem import Problem
from traffic_opt.model.proposal import Holds
from traffic_opt.optimizer.collect_constraints import gather_constraints
from traffic_opt.optimizer.existing_violations import excuse, priced
from traffic_opt.optimizer.host_constraints import held, pin, safeguards
from traffic_opt.optimizer.make_goods import make_good_curves
from traffic_opt.optimizer.merge_findings import merge_findings
from traffic_opt.plugins.manager import Plugins

MOVES_PER_REPAIR = 20  # the most moves that clearing one violation is worth
CENT = 0.01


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
    def of(cls, log: Log, plugins: Plugins, holds: Holds | None = None) -> "Precheck":
        holds = holds or Holds()
        plugins.require_all()
        findings = [*log.findings, *plugin_findings(plugins, "precheck", log, log=log)]
        constraints = [*gather_constraints(log, plugins), *safeguards(log, plugins.site.allow)]
        constraints += [*make_good_curves(log, plugins.site.make_goods), *held(log, holds)]
        assumptions = tuple(found.message for found in findings if found.kind == "assumption")
        findings = [found for found in findings if found.kind != "assumption"]
        return cls(log, constraints, judge(log, constraints), findings, holds.pinned, assumptions)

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
