"""The copy stage of a run: asks a plugin for new copy, and verifies its answer."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from traffic_opt.base.errors import PluginError
from traffic_opt.checker import Verdict, judge
from traffic_opt.model import BIN, Copy, Finding, Log
from traffic_opt.model.copy_counts import overruns
from traffic_opt.model.copy_validity import CopyValidity
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import CopyChange, Holds
from traffic_opt.optimizer.collect_constraints import gather_constraints
from traffic_opt.optimizer.precheck import Precheck, plugin_findings
from traffic_opt.plugins.manager import Plugins

HOOK = "rotate_copy"
RULE = "copy"
ROUNDS = 3
# A fault of another kind, such as an unknown deal, fixes a spot's place and says nothing of its copy.
_FAULTS_THAT_HOLD_COPY = {RULE, "duplicate id", "duplicate_id"}


@dataclass(frozen=True)
class Recopying:
    """`placed` is the original with the verdict's lineup, and with the copy that it came with."""

    precheck: Precheck
    plugins: Plugins
    holds: Holds
    verdict: Verdict
    placed: Log

    def _keep(self, more: Iterable[str] = ()) -> frozenset[str]:
        """The spots whose copy may not change. Half a pair keeps the other half's."""
        log, shut = self.placed, {BIN, *self.holds.closed_breaks}
        keep = {*more, *self.holds.kept, *(item for item, at in log.place_of.items() if at in shut)}
        for found in self.precheck.data_findings:
            if found.kind == "fault" and found.rule in _FAULTS_THAT_HOLD_COPY:
                keep.update(found.items)
        slots = (slot for order in log.copy_orders for slot in order.slots)
        return frozenset(keep.union(*(slot for slot in slots if not keep.isdisjoint(slot))))

    def _breaches(self, result: Log) -> list[Finding]:
        """What new copy alone breaks: a site's rule may select spots by their code or title."""
        if not (changed := result.recopied_since(self.placed).keys()):
            return []
        known = {(one.constraint.rule, frozenset(one.items)) for one in self.verdict.violations}
        breaches = [
            one.as_finding()
            for one in judge(result, gather_constraints(result, self.plugins)).violations
            if (one.constraint.rule, frozenset(one.items)) not in known and not changed.isdisjoint(one.items)
        ]
        before, after = (
            plugin_findings(self.plugins, "veto", log, original=self.precheck.log, result=log)
            for log in (self.placed, result)
        )
        return breaches + [veto for veto in after if veto not in before]

    def _wrong_copy(self, result: Log) -> str | None:
        original, changed = self.precheck.log, result.recopied_since(self.placed)
        if changed and (held := self._keep() & changed.keys()):
            return f"spot {min(held)} must keep its copy"
        if not (result.copy_orders or result.blackouts):
            return None
        # With no plugin to rotate it, copy is the traffic system's business.
        watched = result.spot_by_id if self.plugins.implementing(HOOK) else ()
        moved = [spot for spot in watched if result.place_of[spot] != original.place_of[spot]]
        validity = CopyValidity(result)
        for spot in (*changed, *moved):
            if not validity.is_valid(spot):
                return f"spot {spot} may not air {result.spot_by_id[spot].own_copy} in its break"
        return None

    def fault(self, result: Log) -> str | None:
        """Why the result's copy may not air, if it may not."""
        if wrong := self._wrong_copy(result):
            return wrong
        return next((found.message.rstrip(".") for found in self._breaches(result)), None)

    def _ask(self, log: Log, keep: Collection[str], budget: Budget) -> Log:
        for plugin, answer in self.plugins.each(HOOK, log=log, keep=keep, budget=budget):
            if not isinstance(answer, Mapping) or not all(
                spot in log.spot_by_id and isinstance(copy, Copy) and copy.mark
                for spot, copy in answer.items()
            ):
                raise PluginError(plugin, f"{HOOK} gave {answer!r:.60}, not a Copy for each spot's id")
            new = log.with_copy(answer).recopied_since(self.placed)
            own = self.placed.spot_by_id
            result = self.placed.with_copy({s: c for s, c in new.items() if not c.is_same(own[s].own_copy)})
            if wrong := self._wrong_copy(result):
                raise PluginError(plugin, f"the checker refused its copy: {wrong}")
            return result
        return log

    def _rotated(
        self,
        budget: Budget,
        seen: Mapping[str, Copy],
        barred: set[str],
        settled: Collection[str],
        rotating: bool,
    ) -> Log:
        held = self._keep(barred)
        log = self.placed.with_copy({spot: copy for spot, copy in seen.items() if spot not in held})
        validity, original = CopyValidity(log), self.precheck.log
        changed = [
            spot for spot in log.spot_by_id if spot in seen or log.place_of[spot] != original.place_of[spot]
        ]
        invalid = [spot for spot in changed if not validity.is_valid(spot)]
        if rotating and (seen or settled):  # other days may have used up a count since staff read this copy
            passed = (one.order for one in overruns(log) if one.is_avoidable)
            invalid += [slot[0] for order in passed for slot in order.slots if slot[0] not in held]
        if not invalid and len(settled) == len(log.spots):
            return log
        wrong = {mate for spot in invalid for mate in (validity.slot_of(spot) or (None, (spot,)))[1]}
        stays = {*seen, *settled} - wrong
        return self._ask(
            log.with_copy({s: original.spot_by_id[s].own_copy for s in wrong}),
            self._keep([*barred, *stays]),
            budget,
        )

    def rotated(
        self, budget: Budget, seen: Mapping[str, Copy], settled: Collection[str], *, rotating: bool
    ) -> Log | None:
        """The log with verified copy; None if its moves need new copy, and none can be had.

        `seen` is the new copy that staff have already read. It stays, as does that of the `settled` spots,
        unless it may not air where its spot now is or, when `rotating`, its order passes a count.
        """
        barred: set[str] = set()
        try:
            for _ in range(ROUNDS):
                result = self._rotated(budget, seen, barred, settled, rotating)
                if result is self.placed or self._wrong_copy(result):
                    break
                if not (breaches := self._breaches(result)):
                    return result
                changed = result.recopied_since(self.placed).keys()
                for found in breaches:
                    barred |= changed & set(found.items) or set(changed)
                budget.notes.append(
                    Note.warning(f"some spots keep their copy. New copy: {breaches[0].message}")
                )
        except PluginError as error:
            budget.notes.append(Note.warning(f"{error}. No copy was changed."))
        return None if self._wrong_copy(self.placed) else self.placed


def passed_counts(result: Log) -> list[Note]:
    """For spots that keep their copy, such as those that staff refuse. The pre-check tells of the rest."""
    return [Note.warning(f"{one}.") for one in overruns(result) if one.is_avoidable]


def _reason(spot: str, validity: CopyValidity) -> str:
    order, slot = validity.slot_of(spot) or (None, (spot,))
    own = validity.log.spot_by_id[spot].own_copy
    if order and slot[0] in order.assigned:
        return "Assigned by staff."
    if not own.mark:
        return "The spot had no copy."
    if not validity.is_valid(spot):
        return f"{own} is not valid in this break."
    return f"The rotation of {order.name}." if order else "Rotation."


def list_copy_changes(placed: Log, result: Log) -> list[CopyChange]:
    """In airing order."""
    if not (changed := result.recopied_since(placed)):
        return []
    validity, own = CopyValidity(placed), placed.spot_by_id
    return [
        CopyChange(item=spot, before=own[spot].own_copy, after=changed[spot], reason=_reason(spot, validity))
        for brk in result.breaks
        for spot in brk.items
        if spot in changed
    ]
