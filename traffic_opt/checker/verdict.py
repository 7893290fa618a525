"""Scores a lineup and lists the hard restrictions that it breaks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from traffic_opt.base.clock import UNIT
from traffic_opt.checker.layout import Layout
from traffic_opt.checker.violations import Violation, load_of, violations
from traffic_opt.model import BIN, Lineup, Log
from traffic_opt.model.constraints import (
    AtMost,
    AudienceCurve,
    Constraint,
    Crowding,
    Restriction,
    Spread,
    Worth,
)
from traffic_opt.model.money import HALF_A_CENT
from traffic_opt.model.proposal import Score


@dataclass
class Verdict:
    """The checker's account of one lineup, in dollars, by item and by rule."""

    layout: Layout
    violations: list[Violation] = field(default_factory=list)
    value_of: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    penalties: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    penalties_of: dict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    paced: set[str] = field(default_factory=set)
    """The rules whose charge to an item is for entering or leaving their breaks."""

    @property
    def score(self) -> Score:
        return Score(value=sum(self.value_of.values()), penalties=dict(self.penalties))

    def net(self, item: str) -> float:
        """An item's value less its part of the penalties."""
        return self.value_of[item] - sum(self.penalties_of[item].values())

    def paces_helped_by(self, item: str, before: "Verdict") -> list[str]:
        """The rules on a count, such as a week's, that the item's move brings nearer to being met."""
        old, new = before.penalties_of[item], self.penalties_of[item]
        return sorted(rule for rule in self.paced if new.get(rule, 0.0) < old.get(rule, 0.0) - HALF_A_CENT)

    def new_violations(self, original: "Verdict", *, repair: bool = False) -> list[Violation]:
        """Those that the original did not have, or had in a milder form.

        A repair may ease an overfull group with other spots; an ordinary run may not touch it.
        """
        known = {violation.identity: violation for violation in original.violations}
        return [
            found
            for found in self.violations
            if (old := known.get(found.identity)) is None
            or found.amount > old.amount
            or not (repair or set(found.items) <= set(old.items))
        ]

    def charge(self, rule: str, dollars: float, items: Sequence[str]) -> None:
        self.penalties[rule] += dollars
        for item in items:
            shares = self.penalties_of[item]
            shares[rule] = shares.get(rule, 0.0) + dollars / len(items)


def _add_worth(worth: Worth, verdict: Verdict, at_break_mean: dict[str, float]) -> None:
    layout = verdict.layout
    for item in worth.spots:
        place, length = layout.place[item], layout.log.item_by_id[item].length
        dollars = worth.dollars.get(place, 0.0) * (length / UNIT if worth.per_30_seconds else 1)
        if worth.revenue:
            at_break_mean[item] += dollars
        if worth.demo is not None and item in layout.position:
            brk = layout.log.break_by_id[place]
            dollars *= brk.audience_factor(worth.demo, layout.position[item], layout.offset[item], length)
        if worth.revenue:
            verdict.value_of[item] += dollars
        else:
            verdict.charge(worth.rule, -dollars, [item])


def _add_curve(curve: AudienceCurve, verdict: Verdict, original: Layout) -> None:
    """The change since the original goes to the spots whose impressions changed, and the rest to all."""
    had = [original.impressions(spot, curve.demo) for spot in curve.spots]
    has = [verdict.layout.impressions(spot, curve.demo) for spot in curve.spots]
    before, change = curve.dollars_at(sum(had)), sum(has) - sum(had)
    slope = (curve.dollars_at(sum(has)) - before) / change if abs(change) > 1e-6 else curve.slope_at(sum(had))
    for spot, old, new in zip(curve.spots, had, has, strict=True):
        verdict.value_of[spot] += before / len(had) + slope * (new - old)


def _add_count(limit: AtMost, verdict: Verdict, original: Layout) -> None:
    """A limit that blames no spot. The change since the original goes to those that entered or left."""
    layouts, dollars = (original, verdict.layout), limit.penalty or 0.0
    was, now = ({one.group: dollars * one.amount for one in violations(limit, at)} for at in layouts)
    had, has = (layout.members(limit.spots, limit.groups) for layout in layouts)
    verdict.paced.add(limit.rule)
    verdict.charge(limit.rule, sum(was.values()), [])
    for group in range(len(limit.groups)):
        before, after = set(had.get(group, ())), set(has.get(group, ()))
        change = now.get(group, 0.0) - was.get(group, 0.0)
        is_fuller = load_of(limit, has.get(group, []), verdict.layout) > load_of(
            limit, had.get(group, []), original
        )
        verdict.charge(limit.rule, change, sorted(after - before if is_fuller else before - after))


def _add_crowding(crowding: Crowding, verdict: Verdict, at_break_mean: dict[str, float]) -> None:
    numbers = {spot: verdict.layout.number(spot) for spot in verdict.layout.on_air(crowding.spots)}
    present = set(numbers.values())
    verdict.charge(crowding.rule, 0.0, [])
    for spot, number in numbers.items():
        if number - 1 in present or number + 1 in present:
            verdict.charge(crowding.rule, crowding.share * at_break_mean[spot], [spot])


def _add_spread(spread: Spread, verdict: Verdict) -> None:
    members = verdict.layout.members(spread.spots, spread.groups)
    verdict.charge(spread.rule, 0.0, [])
    for group, dollars in enumerate(spread.dollars):
        held = members.get(group, [])
        if (beyond := abs(len(held) - spread.target) - spread.tolerance) > 0:
            verdict.charge(spread.rule, beyond * dollars, held if len(held) > spread.target else [])


def lineup_fault(log: Log, lineup: Lineup) -> str | None:
    """Why a lineup is not a rearrangement of the log's items, if it is not."""
    if odd := set(lineup) ^ {BIN, *log.break_by_id}:
        return f"break {sorted(map(str, odd))[0]} was lost or invented"
    times = Counter(item for items in lineup.values() for item in items)
    for item in (*log.item_by_id, *times):
        if item not in log.item_by_id:
            return f"item {item} was invented"
        if times[item] != 1:
            return f"item {item} was {'doubled' if times[item] else 'lost'}"
    return None


def judge(log: Log, constraints: Iterable[Constraint], lineup: Lineup | None = None) -> Verdict:
    """Check a lineup that has no `lineup_fault`; by default the log's own."""
    verdict = Verdict(Layout(log, log.lineup if lineup is None else lineup))
    at_break_mean: dict[str, float] = defaultdict(float)
    original = cache(lambda: Layout(log, log.lineup))
    # Crowding takes a share of value, so all value comes first.
    for constraint in sorted(constraints, key=lambda constraint: not isinstance(constraint, Worth)):
        if isinstance(constraint, Worth):
            _add_worth(constraint, verdict, at_break_mean)
        elif isinstance(constraint, AudienceCurve):
            _add_curve(constraint, verdict, original())
        elif isinstance(constraint, Crowding):
            _add_crowding(constraint, verdict, at_break_mean)
        elif isinstance(constraint, Spread):
            _add_spread(constraint, verdict)
        elif isinstance(constraint, AtMost) and constraint.penalty is not None and not constraint.freezes:
            _add_count(constraint, verdict, original())
        elif isinstance(constraint, Restriction) and constraint.penalty is not None:
            verdict.charge(constraint.rule, 0.0, [])
            for violation in violations(constraint, verdict.layout):
                verdict.charge(constraint.rule, constraint.penalty * violation.amount, violation.items)
        elif isinstance(constraint, Restriction):
            verdict.violations += violations(constraint, verdict.layout)
        else:  # a kind that is not judged would let any log pass
            raise TypeError(f"the checker does not know the constraint kind {type(constraint).__name__}")
    return verdict
