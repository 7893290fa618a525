"""The daily run: read, pre-check, optimize, verify, write."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from traffic_opt.checker import Verdict, judge, lineup_fault
from traffic_opt.errors import InputError, PluginError, TrafficOptError
from traffic_opt.files import read_file
from traffic_opt.forecasting import with_forecast
from traffic_opt.hooks import Source
from traffic_opt.model import Finding, Log
from traffic_opt.moves import list_moves
from traffic_opt.plugins import Plugins
from traffic_opt.precheck import Precheck, plugin_findings
from traffic_opt.problem import Budget, Problem
from traffic_opt.proposal import Proposal
from traffic_opt.ratings.observations import Ratings
from traffic_opt.stewardship import with_weights

MAX_VETO_ROUNDS = 8
SECONDS_PER_ITEM = 1.2e-4  # to order, verify and describe a result
ORDERING_SHARE = 0.15  # of the time, where audiences vary inside breaks


def _as_log(plugin: str, answer: object) -> Log:
    if not isinstance(answer, Log):
        raise PluginError(plugin, f"gave {answer!r:.60}, which is not a Log")
    return answer


def read(source: Source, plugins: Plugins) -> Log:
    """The log alone, without orders or audiences."""
    for plugin, log in plugins.each("read_log", source=source):
        return _as_log(plugin, log)
    readers = ", ".join(sorted(plugins.implementing("read_log"))) or "none"
    cause = "is not a log in any format that is known" if source.data.strip() else "is empty"
    raise InputError(source.path, None, f"{cause} (readers: {readers})")


def with_orders(log: Log, source: Source, plugins: Plugins) -> Log:
    for plugin in plugins.implementing("read_orders"):
        if (answer := plugins.call(plugin, "read_orders", log=log, source=source)) is not None:
            if lost := log.item_by_id.keys() - _as_log(plugin, answer).item_by_id.keys():
                raise PluginError(plugin, f"read_orders lost item {min(lost)}")
            log = answer
    return log


def valued(log: Log, plugins: Plugins, ratings: Ratings | None = None) -> Log:
    """The log with audiences and deal weights. `ratings` saves reading the site's again."""
    return with_weights(with_forecast(log, plugins, ratings), plugins)


def prepare(source: Source, plugins: Plugins) -> Log:
    """The log with its orders, audiences and deal weights."""
    plugins.require_all()
    return valued(with_orders(read(source, plugins), source, plugins), plugins)


def load(
    path: Path, plugins: Plugins, channel: str | None = None, date: str | None = None
) -> tuple[Source, Log]:
    source = Source(path, read_file(path), channel, date)
    return source, prepare(source, plugins)


def check(log: Log, plugins: Plugins) -> list[Finding]:
    """Data faults, rule violations and warnings, in time order."""
    return Precheck.of(log, plugins).findings


class _Run:
    """The optimizer stages, each answer verified before it is believed."""

    def __init__(self, precheck: Precheck, plugins: Plugins, budget: Budget, repair: bool) -> None:
        self.precheck, self.plugins, self.budget, self.repair = precheck, plugins, budget, repair
        self.log, self.frozen = precheck.log, precheck.frozen(repair=repair)

    def _verified(self, plugin: str, lineup: Any) -> Verdict:
        try:
            lineup = {place: tuple(items) for place, items in lineup.items()}
            fault = lineup_fault(self.log, lineup)
        except (AttributeError, TypeError):
            fault = "it is not a lineup"
        if fault is None:
            verdict = judge(self.log, self.precheck.constraints, lineup)
            fault = refusal(verdict, self.precheck.verdict, self.frozen, repair=self.repair)
            if fault is None:
                return verdict
        raise PluginError(plugin, f"the checker refused its log: {fault}")

    def _stage(self, hook: str, known: Verdict, problem: Problem) -> Verdict:
        try:
            lineup = dict(known.layout.lineup)
            for plugin, answer in self.plugins.each(hook, problem=problem, lineup=lineup, budget=self.budget):
                return known if answer == known.layout.lineup else self._verified(plugin, answer)
        except PluginError as error:
            self.budget.notes.append(f"Warning: {error}. The best verified log stands.")
        return known

    def _attempt(self, time_share: float) -> Verdict:
        budget, original = self.budget, self.precheck.verdict
        problem = self.precheck.problem(self.frozen, self.plugins.site.min_gain_per_move, repair=self.repair)
        varies = any(brk.audience_by_minute or brk.audience_by_position for brk in self.log.breaks)
        callers, left = budget.reserve, min(budget.remaining(), budget.seconds)
        finishing = callers + SECONDS_PER_ITEM * len(self.log.item_by_id) + left * (1 - time_share)
        try:
            budget.reserve = finishing + (ORDERING_SHARE * left * time_share if varies else 0)
            assigned = self._stage("assign_breaks", original, problem)
            budget.reserve = finishing
            ordered = self._stage("order_positions", assigned, problem)
        finally:
            budget.reserve = callers
        if self.repair:
            return ordered
        return next((v for v in (ordered, assigned) if v.score.total >= original.score.total), original)

    def best(self) -> Verdict:
        # A veto means another run, so each leaves half of the time for the next.
        time_share = 0.5 if self.plugins.implementing("veto") else 1.0
        for _ in range(MAX_VETO_ROUNDS):
            verdict = self._attempt(time_share)
            result = self.log.with_lineup(verdict.layout.lineup)
            vetoes = plugin_findings(self.plugins, "veto", self.log, original=self.log, result=result)
            named = {item: f"Vetoed: {veto.message}" for veto in vetoes for item in veto.items}
            moved = {item for item in named if result.place_of[item] != self.log.place_of[item]}
            if not vetoes or result.breaks == self.log.breaks:
                return verdict
            if not moved:  # pinning would change nothing
                break
            self.frozen = named | self.frozen
        self.budget.notes.append(f"Warning: {vetoes[0].rule} vetoed every result, so the original stands.")
        return self.precheck.verdict


def refusal(verdict: Verdict, original: Verdict, frozen: Mapping[str, str], *, repair: bool) -> str | None:
    """Why a lineup may not replace the original, if it may not."""
    if new := verdict.new_violations(original, repair=repair):
        return new[0].as_finding().message.rstrip(".")
    if moved := [item for item in frozen if verdict.layout.place[item] != original.layout.place[item]]:
        return f"frozen spot {moved[0]} moved"
    return None


def optimize(log: Log, plugins: Plugins, budget: Budget | None = None, *, repair: bool = False) -> Proposal:
    """The best verified log that the budget allows. With `repair`, the fewest moves that clear violations."""
    budget = budget or Budget()
    budget.on_progress("Checking the log", 0.0)
    precheck = Precheck.of(log, plugins)
    run = _Run(precheck, plugins, budget, repair)
    verdict = precheck.verdict if repair and not precheck.verdict.violations else run.best()
    return Proposal(
        original=log,
        result=log.with_lineup(verdict.layout.lineup),
        before=precheck.verdict.score,
        after=verdict.score,
        moves=list_moves(precheck.verdict, verdict),
        findings=precheck.findings,
        frozen={item: reason for item, reason in run.frozen.items() if item in log.spot_by_id},
        remaining=[violation.as_finding() for violation in verdict.violations],
        repair=repair,
        notes=list(dict.fromkeys(budget.notes)),
    )


def _difference(result: Log, reread: Log) -> str | None:
    if len(reread.breaks) != len(result.breaks):
        return f"it has {len(reread.breaks)} breaks, not {len(result.breaks)}"
    for meant, found in zip(result.breaks, reread.breaks, strict=True):
        items = [reread.item_by_id[item] for item in found.items]
        same = (meant.start, len(meant.items)) == (found.start, len(items)) and all(
            name in (item.id, getattr(item, "reference", ""))
            and item.length == result.item_by_id[name].length
            for name, item in zip(meant.items, items, strict=True)
        )
        if not same:
            return f"the break at {result.day.label(meant.start)} differs"
    return None


def render(source: Source, proposal: Proposal, plugins: Plugins) -> bytes:
    """The result in the source's format. It is read back and compared before anyone sees it."""
    original, result = proposal.original, proposal.result
    if result == original:
        return source.data
    for plugin, data in plugins.each("write_log", source=source, original=original, result=result):
        if not isinstance(data, bytes):
            raise PluginError(plugin, f"write_log gave {type(data).__name__}, not bytes")
        reread = read(Source(source.path, data, source.channel, source.date), plugins)
        if difference := _difference(result, reread):
            raise PluginError(plugin, f"its file does not read back as the verified log: {difference}")
        return data
    raise TrafficOptError(f"{source.path}: no plugin writes the format {original.format!r}")
