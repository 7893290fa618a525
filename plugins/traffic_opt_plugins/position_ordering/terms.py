"""Sorts out the constraints that bear on the order inside each break."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from traffic_opt.api import BIN, SECOND, Lineup, Linked, Placed, Problem, Worth


@dataclass
class Terms:
    """One break's share of the constraints."""

    links: list[Linked] = field(default_factory=list)
    demands: list[tuple[str, Placed]] = field(default_factory=list)
    """Items that must have a position or a time."""
    clashes: list[tuple[str, str, Placed]] = field(default_factory=list)
    """Pairs that must not touch."""
    worth: list[tuple[str, str, float]] = field(default_factory=list)
    """Item, demo and dollars at the mean audience, where that audience varies inside the break."""


def terms_by_break(problem: Problem, lineup: Lineup) -> dict[str, Terms]:
    terms = {brk.id: Terms() for brk in problem.log.breaks}
    place = {item: where for where, items in lineup.items() if where != BIN for item in items}
    varying = {
        (brk.id, demo)
        for brk in problem.log.breaks
        for demo in (*brk.audience_by_minute, *brk.audience_by_position)
    }
    for rule in problem.constraints:
        if isinstance(rule, Linked):
            if rule.kind != "consecutive" and place.get(rule.first, BIN) == place.get(rule.second):
                terms[place[rule.first]].links.append(rule)
        elif isinstance(rule, Placed):
            bound = [(item, where) for item, where in _airing(rule.spots, place) if rule.holds_in(where)]
            _add_placed(rule, bound, lineup, terms)
        elif isinstance(rule, Worth) and rule.demo is not None and varying:
            for item, where in _airing(rule.spots, place):
                if (where, rule.demo) in varying and (dollars := rule.dollars.get(where)):
                    units = problem.log.item_by_id[item].length / (30 * SECOND) if rule.per_30_seconds else 1
                    terms[where].worth.append((item, rule.demo, dollars * units))
    return terms


def _airing(items: Iterable[str], place: dict[str, str]) -> list[tuple[str, str]]:
    return [(item, place[item]) for item in sorted(place.keys() & items)]


def _add_placed(rule: Placed, airing: list[tuple[str, str]], lineup: Lineup, terms: dict[str, Terms]) -> None:
    if rule.positions or rule.time_before is not None or rule.time_after is not None:
        for item, where in airing:
            terms[where].demands.append((item, rule))
    if not rule.not_next_to:
        return
    rivals, passed = frozenset(rule.not_next_to), {frozenset(pair) for pair in rule.exempt}
    for item, where in airing:
        for other in lineup[where]:
            if other in rivals and other != item and (pair := frozenset((item, other))) not in passed:
                passed.add(pair)
                terms[where].clashes.append((item, other, rule))
