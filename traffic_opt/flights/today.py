"""The constraints and the findings that rules over a week or a flight give today's log."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from traffic_opt.base.clock import SECOND, UNIT
from traffic_opt.base.text import count
from traffic_opt.flights.counting import LogCounter, is_timed
from traffic_opt.flights.pacing import Limit, limits
from traffic_opt.flights.periods import deals_by_key
from traffic_opt.flights.standing import Standing
from traffic_opt.flights.stating import stated_rules
from traffic_opt.flights.targets import amount
from traffic_opt.model import Finding, Log
from traffic_opt.model.constraints import AtMost, Constraint, OnlyIn, Worth
from traffic_opt.plugins.manager import Plugins

EXAMPLES = 3
LEAST_PRICE = 100.0
REMEDY = "Change the orders or another day's log. `traffic-opt deal` shows the counts."
NO_DATABASE = Finding(
    kind="warning",
    rule="flight_rules",
    message="The site has no database yet, so rules over a week or a flight see only this log. "
    "It is held to an even part of each.",
    remedy="Keep each day with `traffic-opt record` or `post`, and name the coming logs with `weights`.",
)


@dataclass
class Paced:
    constraints: list[AtMost] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def _allowed_breaks(log: Log, constraints: Sequence[Constraint]) -> dict[str, frozenset[str]]:
    everywhere = frozenset(log.break_by_id)
    allowed = {
        spot.id: frozenset({log.place_of[spot.id]}) if spot.locked else everywhere for spot in log.spots
    }
    for one in constraints:
        if isinstance(one, OnlyIn) and one.penalty is None:
            for spot in allowed.keys() & one.spots:
                allowed[spot] = allowed[spot].intersection(one.breaks)
    return allowed


def _price_of_a_spot(constraints: Sequence[Constraint]) -> float:
    """More than it costs to make room for one: the best spot's worth, and as much again for the moves."""
    worths = (one for one in constraints if isinstance(one, Worth) and one.revenue)
    return max([LEAST_PRICE, *(2 * max(one.dollars.values(), default=0) for one in worths)])


def is_catching_up(constraint: Constraint) -> bool:
    """Whether it is a price that draws a log toward a rule's pace."""
    return isinstance(constraint, AtMost) and constraint.penalty is not None and not constraint.freezes


def _constraint(one: Standing, limit: Limit, figure: int) -> AtMost:
    rule, size = one.rule, amount(one.rule, figure) + limit.where
    return AtMost(
        rule=rule.rule,
        says=f"{one.stated.label}, which on this day {'needs' if limit.is_floor else 'allows'} {size}",
        remedy=rule.remedy
        or f"Run optimize with --repair, or change the orders or another log of the {rule.per}.",
        spots=tuple(sorted(rule.spots)),
        groups=(limit.breaks,),
        counting="time" if is_timed(rule) else "spots",
        at_least=figure if limit.is_floor else 0,
        limit=one.size_of(rule.spots) if limit.is_floor else figure,
        freezes=False,
    )


def _can_bind(one: Standing, limit: Limit, figure: int) -> bool:
    return figure > 0 if limit.is_floor else figure < one.size_of(one.rule.spots)


def _constraints(one: Standing, limit: Limit, price: float) -> Iterator[AtMost]:
    if one.rule.penalty is not None:
        figure = max(limit.kept, limit.aim) if limit.is_floor else limit.kept
        if _can_bind(one, limit, figure):
            yield replace(_constraint(one, limit, figure), penalty=one.rule.penalty)
        return
    if _can_bind(one, limit, limit.kept):
        yield _constraint(one, limit, limit.kept)
    if limit.aim > limit.now if limit.is_floor else limit.aim < limit.now:
        each = price * SECOND / UNIT if is_timed(one.rule) else price
        yield replace(_constraint(one, limit, limit.aim), penalty=each)


def _warning(rule: str, said: Sequence[str], remedy: str) -> Finding:
    more = f" And {count(len(said) - EXAMPLES, 'more case')}." if said[EXAMPLES:] else ""
    return Finding(kind="warning", rule=rule, message=" ".join(said[:EXAMPLES]) + more, remedy=remedy)


def _assumptions(standings: Sequence[Standing]) -> Iterator[Finding]:
    log = standings[0].log
    if log.other_days is None:
        yield from [NO_DATABASE] * any(not one.rule.quiet for one in standings)
    elif missing := sorted({date for one in standings for date in one.unknown if date < log.day.date}):
        dates = (
            ", ".join(map(str, missing)) if len(missing) <= EXAMPLES else count(len(missing), "earlier day")
        )
        message = (
            f"Nothing is on record for {dates}. Rules over a week or a flight leave an even part for each."
        )
        yield Finding(kind="assumption", rule="flight_rules", message=message)
    if undated := sorted({one.stated.deal for one in standings if one.lacks_dates}):
        names = ", ".join(undated) if len(undated) <= EXAMPLES else count(len(undated), "deal")
        message = (
            f"The flight of {names} lacks a first or a last date, so its rules count all that is on record."
        )
        yield Finding(kind="assumption", rule="flight_rules", message=message)


def _standings(log: Log, plugins: Plugins, constraints: Sequence[Constraint]) -> list[Standing]:
    if not (stated := [one for one in stated_rules(log, plugins) if one.rule.spots]):
        return []
    counter, deals, allowed = (
        LogCounter(log, plugins.site),
        deals_by_key(log),
        _allowed_breaks(log, constraints),
    )
    standings = (Standing(one, counter, deals, allowed) for one in stated)
    return [one for one in standings if one.period.has(log.day.date)]


def pace(log: Log, plugins: Plugins, constraints: Sequence[Constraint]) -> Paced:
    """`constraints` are those of the day's other rules."""
    if not (standings := _standings(log, plugins, constraints)):
        return Paced()
    paced, price = Paced(), _price_of_a_spot(constraints)
    warnings: dict[tuple[str, str], list[str]] = {}
    for one in standings:
        found = list(limits(one))
        paced.constraints += (made for limit in found for made in _constraints(one, limit, price))
        if not one.rule.quiet and (said := next((limit.warning for limit in found if limit.warning), "")):
            warnings.setdefault((one.rule.rule, one.rule.remedy), []).append(f"{one.stated.label}: {said}.")
    paced.findings += (_warning(rule, said, remedy or REMEDY) for (rule, remedy), said in warnings.items())
    paced.findings += _assumptions(standings)
    return paced


def firm_constraints(log: Log, plugins: Plugins) -> Iterator[tuple[str, AtMost]]:
    """What the hard rules themselves demand of the log, with no pace, each with its rule's label."""
    for one in _standings(log, plugins, ()):
        for limit in limits(one) if one.rule.penalty is None else ():
            figure = limit.firm
            if limit.is_floor and not one.unknown:  # the later logs may yet be approved as they came
                figure = limit.kept
            if _can_bind(one, limit, figure):
                yield one.stated.label, _constraint(one, limit, figure)
