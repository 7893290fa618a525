"""Answers two questions from staff: why can't this spot go there, and what does each rule cost?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from traffic_opt.base.clock import DAY, parse_clock
from traffic_opt.base.errors import TrafficOptError, did_you_mean
from traffic_opt.checker import Verdict
from traffic_opt.model import Break, Log, Spot
from traffic_opt.model.constraints import AtMost, Constraint, Worth
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds
from traffic_opt.optimizer.collect_constraints import gather_constraints
from traffic_opt.optimizer.explain.blocking_rules import Obstacle, Obstacles
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.run import Run
from traffic_opt.plugins.manager import Plugins


def find_spot(log: Log, name: str) -> Spot:
    """By id, or by the traffic system's spot number or a house number that only one spot has."""
    if name in log.spot_by_id:
        return log.spot_by_id[name]
    found = [spot for spot in log.spots if name and name in (spot.reference, spot.house_number)]
    if len(found) > 1:
        raise TrafficOptError(
            f"{len(found)} spots have the number {name!r}. Give an id, such as {found[0].id}."
        )
    if not found:
        raise TrafficOptError(f"The log has no spot {name!r}.{did_you_mean(name, log.spot_by_id)}")
    return found[0]


def find_break(log: Log, name: str) -> Break:
    """By id, or the break that starts nearest to a clock time."""
    if name in log.break_by_id:
        return log.break_by_id[name]
    try:
        clock = parse_clock(name)
    except ValueError:
        hint = did_you_mean(name, log.break_by_id) or " Give its id, or a time like 20:15."
        raise TrafficOptError(f"The log has no break {name!r}.{hint}") from None
    if not log.breaks:
        raise TrafficOptError("The log has no breaks.")
    clock += DAY if clock < log.day.starts_at else 0
    return min(log.breaks, key=lambda brk: abs(log.day.clock(brk.start) - clock))


def in_the_way(log: Log, plugins: Plugins, spot: Spot, brk: Break) -> list[Obstacle]:
    """What moving only this spot there would break, and then what it would do to the score."""
    precheck = Precheck.of(log, plugins)
    found = Obstacles(precheck.verdict, precheck.constraints).at(spot.id, brk.id)
    reason = precheck.frozen().get(spot.id) if log.place_of[spot.id] != brk.id else None
    return [Obstacle("frozen", "The spot is frozen", reason.rstrip(".")), *found] if reason else found


@dataclass(frozen=True)
class RuleCost:
    rule: str
    dollars: float
    """How much better the log could be, by every other measure, without the rule."""
    example: str


@dataclass(frozen=True)
class RuleCosts:
    score: float
    """With every rule."""
    noise: float
    """How far runs of the search differ by chance; a smaller cost means nothing."""
    costs: list[RuleCost]


def _is_given(log: Log, constraint: Constraint) -> bool:
    """What spots earn, and how long breaks are, are facts of the day and not rules to weigh."""
    if isinstance(constraint, AtMost):
        whole = len(constraint.spots) == len(log.item_by_id) and len(constraint.groups) == len(log.breaks)
        lengths = [brk.length for brk in log.breaks]
        return whole and constraint.counting == "time" and constraint.limit == lengths
    return isinstance(constraint, Worth) and constraint.revenue


def _rules(log: Log, plugins: Plugins) -> dict[str, str]:
    """Each rule's name, with the words of one of its constraints."""
    constraints = gather_constraints(log, plugins)
    given = {constraint.rule for constraint in constraints if _is_given(log, constraint)}
    return {c.rule: c.says for c in reversed(constraints) if c.rule not in given}


def _best_without(log: Log, plugins: Plugins, budget: Budget, rule: str | None) -> Verdict:
    precheck = Precheck.of(log, plugins)
    run = Run(Gate.of(precheck.without(lambda constraint: constraint.rule == rule), plugins, Holds()), budget)
    # The same spots stay frozen, so that a cost is the rule's own and not that of a scheduler's override.
    run.frozen = precheck.frozen()
    return run.best()


def rule_costs(
    log: Log, plugins: Plugins, work: int, seed: int, on_progress: Callable[[str, float], None]
) -> RuleCosts:
    """Optimize with every rule, three times, and then once without each rule."""
    rules = _rules(log, plugins)
    plan: list[tuple[str | None, int]] = [(None, seed + 1), (None, seed + 2), (None, seed)]
    plan += [(rule, seed) for rule in sorted(rules)]

    def announce(message: str, _: float) -> None:
        if message.startswith("Compiling"):
            on_progress(message, 0.0)

    def verdicts() -> Iterator[Verdict]:
        for number, (rule, its_seed) in enumerate(plan):
            on_progress(f"Optimizing {f'without {rule}' if rule else 'with every rule'}", number / len(plan))
            yield _best_without(log, plugins, Budget(work=work, seed=its_seed, on_progress=announce), rule)

    scores = [verdict.score for verdict in verdicts()]
    with_all = [score.total for score in scores[:3]]
    best = max(scores[:3], key=lambda score: score.total)
    costs = [
        RuleCost(rule, max(score.total - best.total - best.penalties.get(rule, 0.0), 0.0), rules[rule])
        for rule, score in zip(sorted(rules), scores[3:], strict=True)
    ]
    return RuleCosts(best.total, max(with_all) - min(with_all), sorted(costs, key=lambda cost: -cost.dollars))
