"""Loosens constraints just enough that the original log keeps them, so no optimizer meets a violation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from traffic_opt.checker import Violation
from traffic_opt.model.constraints import Apart, AtMost, Constraint, Linked, OnlyIn, Placed, Restriction


def _loosen(constraint: Restriction, broken: Sequence[Violation]) -> Iterator[Restriction]:
    singles = [violation for violation in broken if len(violation.items) == 1]
    pairs = {(v.items[0], v.items[1]) for v in broken if len(v.items) == 2}
    excused = {violation.items[0] for violation in singles}
    if isinstance(constraint, OnlyIn):
        yield replace(constraint, spots=[spot for spot in constraint.spots if spot not in excused])
        for spot in dict.fromkeys(violation.items[0] for violation in singles):
            places = {violation.place for violation in singles if violation.items == (spot,)}
            yield replace(constraint, spots=(spot,), breaks={*constraint.breaks, *places})
    elif isinstance(constraint, AtMost):
        low, high = map(list, zip(*map(constraint.range_of, range(len(constraint.groups))), strict=True))
        for violation in broken:
            group = violation.group or 0
            low[group], high[group] = min(low[group], violation.load), max(high[group], violation.load)
        yield replace(constraint, at_least=low if any(low) else 0, limit=high)
    elif isinstance(constraint, Apart):
        yield replace(constraint, exempt={*constraint.exempt, *pairs})
    elif isinstance(constraint, Placed):
        kept = [spot for spot in constraint.spots if spot not in excused]
        yield replace(constraint, spots=kept, not_next_to=())
        if constraint.not_next_to:
            exempt = {*constraint.exempt, *pairs}
            yield replace(constraint, positions=(), time_before=None, time_after=None, exempt=exempt)


def excuse(constraints: Iterable[Constraint], violations: Iterable[Violation]) -> list[Constraint]:
    """The constraints without the parts that these violations break. A broken link is dropped whole."""
    broken: dict[Constraint, list[Violation]] = {}
    for violation in violations:
        broken.setdefault(violation.constraint, []).append(violation)
    loosened: list[Constraint] = []
    for constraint in constraints:
        if isinstance(constraint, Restriction) and constraint in broken:
            loosened += _loosen(constraint, broken[constraint])
        else:
            loosened.append(constraint)
    return loosened


def priced(violation: Violation, dollars: float) -> Constraint:
    """The part that `excuse` took out, as a soft constraint: a repair earns the dollars by clearing it."""
    constraint, items = violation.constraint, violation.items
    if isinstance(constraint, AtMost):
        group = violation.group or 0
        low, high = constraint.range_of(group)
        groups = [constraint.groups[group]]
        return replace(
            constraint, groups=groups, at_least=low, limit=high, penalty=dollars / violation.amount
        )
    if isinstance(constraint, Apart):
        return replace(constraint, spots=items[:1], others=items[1:], penalty=dollars)
    if isinstance(constraint, Placed) and len(items) == 2:
        return Placed(
            says=constraint.says,
            spots=items[:1],
            not_next_to=items[1:],
            breaks=constraint.breaks,
            penalty=dollars,
        )
    if isinstance(constraint, Placed):
        return replace(constraint, spots=items, not_next_to=(), penalty=dollars)
    if isinstance(constraint, OnlyIn):
        return replace(constraint, spots=items, penalty=dollars)
    assert isinstance(constraint, Linked)
    return replace(constraint, penalty=dollars)
