"""What stands between one spot and one break, found with the checker alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from traffic_opt.checker import Layout, Verdict, Violation, judge
from traffic_opt.checker.violations import load_of, violations
from traffic_opt.model import BIN
from traffic_opt.model.constraints import Apart, AtMost, Constraint, Linked, OnlyIn, Placed, Restriction
from traffic_opt.model.money import HALF_A_CENT
from traffic_opt.optimizer.explain.sold_positions import seated


@dataclass(frozen=True)
class Obstacle:
    """A hard rule that a move would break, or (with `dollars`) a change in the score; a loss is negative."""

    rule: str
    says: str
    detail: str = ""
    dollars: float | None = None


class Blocking(NamedTuple):
    rule: Restriction
    in_any_order: bool = True
    """Otherwise it was broken in every order that was tried, but some other order might keep it."""


def _named(constraint: Constraint) -> set[str]:
    if isinstance(constraint, Linked):
        return {constraint.first, constraint.second}
    return {*getattr(constraint, "spots", ()), *getattr(constraint, "others", ())}


class Obstacles:
    """Answers for the lineup of a verdict, under the constraints that it was judged by."""

    def __init__(self, verdict: Verdict, constraints: Sequence[Constraint]) -> None:
        self.verdict, self.layout, self.constraints = verdict, verdict.layout, constraints
        self._known = {violation.identity for violation in verdict.violations}
        self._members: dict[Constraint, set[str]] = {}
        self._hard: dict[str, list[Restriction]] = {}
        self._room: dict[AtMost, dict[str, int]] = {}
        for constraint in constraints:
            if isinstance(constraint, Restriction) and constraint.penalty is None:
                self._members[constraint] = _named(constraint)
                for item in self._members[constraint]:
                    self._hard.setdefault(item, []).append(constraint)

    def at(self, spot: str, break_id: str) -> list[Obstacle]:
        """Every hard rule in the way, then each change in the score, at the spot's best position there."""
        before, log = self.verdict, self.layout.log
        trials = (judge(log, self.constraints, trial.lineup) for trial in self.trials(spot, break_id))
        after = min(trials, key=lambda trial: (len(trial.new_violations(before)), -trial.score.total))
        found = [
            Obstacle(v.constraint.rule, v.constraint.says, self._detail(v))
            for v in after.new_violations(before)
        ]
        if abs(earned := after.score.value - before.score.value) > HALF_A_CENT:
            found.append(Obstacle("value", "What the spots earn", dollars=earned))
        for rule, dollars in after.penalties.items():
            if abs(change := before.penalties.get(rule, 0.0) - dollars) > HALF_A_CENT:
                own = (c.says for c in self.constraints if c.rule == rule and spot in _named(c))
                found.append(Obstacle(rule, next(own, rule), dollars=change))
        return found

    def gain_at(self, spot: str, break_id: str) -> float | None:
        """What the score gains with the spot in the first legal order found for the break, if any."""
        rules = self._rules_on_neighbours(spot, break_id)
        for trial in self.trials(spot, break_id):
            if self._first_broken(rules, trial) is None:
                after = judge(self.layout.log, self.constraints, trial.lineup)
                return (
                    None
                    if after.new_violations(self.verdict)
                    else after.score.total - self.verdict.score.total
                )
        return None

    def _rules_on_neighbours(self, spot: str, break_id: str) -> list[Restriction]:
        """Those that no order can satisfy come first."""
        own = [c for c in self._hard.get(spot, ()) if isinstance(c, Apart | Linked | Placed)]
        held = self.layout.lineup[break_id]
        theirs = [c for item in held for c in self._hard.get(item, ()) if isinstance(c, Linked | Placed)]
        rules = [
            c for c in dict.fromkeys([*own, *theirs]) if not isinstance(c, Placed) or c.holds_in(break_id)
        ]
        return sorted(rules, key=lambda rule: isinstance(rule, Placed))

    def _first_broken(self, rules: list[Restriction], trial: Layout) -> Violation | None:
        return next((v for c in rules for v in violations(c, trial) if v.identity not in self._known), None)

    def _detail(self, violation: Violation) -> str:
        """A count says which break it is of, since a move changes two."""
        limit, log = violation.constraint, self.layout.log
        one_break = isinstance(limit, AtMost) and len(limit.groups[violation.group or 0]) == 1
        brk = log.break_by_id.get(violation.place) if one_break else None
        return f"{violation.detail} at {log.day.label(brk.start)}" if brk else violation.detail

    def trials(self, spot: str, break_id: str, instead_of: str | None = None) -> Iterator[Layout]:
        """The spot in each slot of the break, and then with the others reordered to suit their positions.

        The item that it replaces goes to the bin, and that one's slot comes first.
        """
        lineup, home = self.layout.lineup, self.layout.place[spot]
        gone = (spot, instead_of)
        places = {
            place: [item for item in lineup[place] if item not in gone] for place in (home, break_id, BIN)
        }
        places[BIN] += [instead_of] if instead_of else []
        held = places[break_id]
        vacated = [lineup[break_id].index(instead_of)] if instead_of else []
        for slot in dict.fromkeys([*vacated, *range(len(held), -1, -1)]):
            yield self.layout.changed(places | {break_id: [*held[:slot], spot, *held[slot:]]})
        if order := self._seated([*held, spot], break_id):
            yield self.layout.changed(places | {break_id: order})

    def _sold(self, item: str, break_id: str) -> list[Placed]:
        """Its hard positions in a break, but for those that the log already breaks."""
        return [
            rule
            for rule in self._hard.get(item, ())
            if isinstance(rule, Placed)
            and rule.positions
            and rule.holds_in(break_id)
            and (rule, frozenset([item])) not in self._known
        ]

    def _seated(self, items: list[str], break_id: str) -> list[str] | None:
        """Unpaid items keep their slots."""
        paid = self.layout.log.spot_by_id
        spots = [item for item in items if item in paid]
        if (order := seated(spots, {spot: self._sold(spot, break_id) for spot in spots})) is None:
            return None
        in_order = iter(order)
        return [next(in_order) if item in paid else item for item in items]

    def only_in(self, item: str) -> list[OnlyIn]:
        return [constraint for constraint in self._hard.get(item, ()) if isinstance(constraint, OnlyIn)]

    def limits(self, spot: str) -> list[tuple[AtMost, dict[str, int], int]]:
        """For a spot in the bin: each limit on it, the room left at each break, and what it would take."""
        return [
            (limit, self._room_under(limit), self._size(limit, spot))
            for limit in self._hard.get(spot, ())
            if isinstance(limit, AtMost) and self._room_under(limit)
        ]

    def _size(self, limit: AtMost, item: str) -> int:
        log = self.layout.log
        if limit.counting == "moves":
            return int(log.place_of[item] == BIN)
        return log.item_by_id[item].length if limit.counting == "time" else 1

    def freed(self, limit: AtMost, item: str) -> int:
        """The room that an item leaves under a limit by going to the bin."""
        if item not in self._members[limit] or limit.counting == "moves":
            return 0
        return self._size(limit, item)

    def _room_under(self, limit: AtMost) -> dict[str, int]:
        if limit not in self._room:
            room = self._room[limit] = {}
            members = self.layout.members(limit.spots, limit.groups)
            for number, group in enumerate(limit.groups):
                if BIN not in group or limit.counting == "moves":
                    left = limit.range_of(number)[1] - load_of(limit, members.get(number, []), self.layout)
                    for place in group:
                        room[place] = min(left, room.get(place, left))
        return self._room[limit]

    def among_neighbours(self, spot: str, break_id: str, instead_of: str | None = None) -> Blocking | None:
        """A separation, pair or position that keeps the spot out of the break."""
        held = [item for item in self.layout.lineup[break_id] if item not in (spot, instead_of)]
        if self._seated([*held, spot], break_id) is None:
            return Blocking(next(rule for item in (spot, *held) for rule in self._sold(item, break_id)))
        rules = self._rules_on_neighbours(spot, break_id)
        first = None
        for trial in self.trials(spot, break_id, instead_of) if rules else ():
            if (violation := self._first_broken(rules, trial)) is None:
                return None
            apart = len({trial.place[item] for item in violation.items}) > 1
            if apart or isinstance(violation.constraint, Apart):
                return Blocking(violation.constraint)
            first = first or Blocking(violation.constraint, in_any_order=len(held) < 2)
        return first
