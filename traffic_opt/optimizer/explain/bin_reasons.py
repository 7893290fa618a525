"""A sentence for each spot left in the bin, on what keeps it off the air."""

from collections import Counter
from collections.abc import Mapping, Sequence

from traffic_opt.base.clock import UNIT
from traffic_opt.checker import Verdict
from traffic_opt.model import BIN, Spot
from traffic_opt.model.constraints import AtMost, Constraint, Linked, Worth
from traffic_opt.optimizer.explain.blocking_rules import Blocking, Obstacles
from traffic_opt.optimizer.priority_classes import class_of

Limits = list[tuple[AtMost, dict[str, int], int]]
MOST_JUDGINGS = 10  # of the whole log; they are slow, and needed only for a spot that has room somewhere


def _phrase(blocking: Blocking | None, spot: Spot) -> tuple[str, str]:
    """What is said of one break, and of several."""
    if blocking is None:
        return "has room, but the move was not found to pay", "have room, but the move was not found to pay"
    rule = blocking.rule
    if rule.rule in ("break_length", "timing"):
        return "is full", "are full"
    if rule.rule == "category_limit":
        return f"holds another {spot.category} spot", f"hold another {spot.category} spot"
    if isinstance(rule, Linked) and spot.id in (rule.first, rule.second):
        words = f"cannot take it without the other half of its {rule.kind}"
    else:
        words = f'would break the rule "{rule.says.rstrip(".")}"'
    words += "" if blocking.in_any_order else " unless rearranged"
    return words, words


def _shuts_out(limit: tuple[AtMost, Mapping[str, int], int], breaks: Sequence[str]) -> bool:
    """A count over many breaks that is used up in all of the spot's. Finding it time would not help."""
    rule, room, size = limit
    is_wide = rule.counting == "spots" and any(len(group) > 1 for group in rule.groups)
    return is_wide and all(size > room.get(place, size) for place in breaks)


class _Bin:
    def __init__(
        self, verdict: Verdict, constraints: Sequence[Constraint], frozen: Mapping[str, str]
    ) -> None:
        self.verdict, self.layout, self.log = verdict, verdict.layout, verdict.layout.log
        self.obstacles = Obstacles(verdict, constraints)
        self.judgings_left = MOST_JUDGINGS
        placed = [
            spot for spot in self.log.spots if spot.id in self.layout.position and spot.id not in frozen
        ]
        self.cheapest_first = sorted(placed, key=lambda spot: verdict.value_of.get(spot.id, 0.0))
        self.worths: dict[str, list[Worth]] = {}
        for worth in constraints:
            if isinstance(worth, Worth) and worth.revenue:
                for spot in worth.spots:
                    self.worths.setdefault(spot, []).append(worth)

    def sentence(self, spot: Spot) -> str:
        breaks = list(self.log.break_by_id)
        for rule in self.obstacles.only_in(spot.id):
            breaks = [place for place in breaks if place in rule.breaks]
            if not breaks:
                return f"No break is open to it. {rule.says.rstrip('.')}."
        if not breaks:
            return "The log has no breaks."
        limits = sorted(self.obstacles.limits(spot.id), key=lambda limit: limit[0].counting != "time")
        limits.sort(key=lambda limit: not _shuts_out(limit, breaks))
        obstacles = {place: self._first(spot, place, limits) for place in breaks}
        if missed := self._missed_gain(spot, [place for place in breaks if obstacles[place] is None]):
            return missed
        counts: Counter[tuple[str, str]] = Counter()
        for obstacle, count in Counter(obstacles.values()).items():
            counts[_phrase(obstacle, spot)] += count
        parts = [f"{count} {words[count > 1]}" for words, count in counts.most_common()]
        if len(breaks) == 1:
            opening = f"Its one break {next(iter(counts))[0]}"
        elif len(parts) == 1:
            opening = f"All {len(breaks)} of its breaks {next(iter(counts))[1]}"
        else:
            opening = f"Of its {len(breaks)} breaks, {', '.join(parts[:-1])} and {parts[-1]}"
        return f"{opening}; {self._replacing(spot, set(breaks), limits)}."

    def _missed_gain(self, spot: Spot, open_breaks: list[str]) -> str | None:
        """If it would pay in the best of the breaks that have room, no rule is the reason that it waits."""
        if not open_breaks or not self.judgings_left:
            return None
        self.judgings_left -= 1
        worths = self.worths.get(spot.id, ())
        best = max(open_breaks, key=lambda place: sum(worth.dollars.get(place, 0.0) for worth in worths))
        if (gain := self.obstacles.gain_at(spot.id, best)) is None or gain < 1:
            return None
        start = self.log.day.label(self.log.break_by_id[best].start)
        return f"The break at {start} has room, where it would add ${gain:,.0f}; this run did not place it."

    def _first(self, spot: Spot, place: str, limits: Limits) -> Blocking | None:
        for limit, room, size in limits:
            if size > room.get(place, size):
                return Blocking(limit)
        return self.obstacles.among_neighbours(spot.id, place)

    def _could_replace(self, spot: Spot, other: Spot, limits: Limits) -> bool:
        place = self.layout.place[other.id]
        for limit, room, size in limits:
            short = size - room.get(place, size)
            if short > 0 and limit.counting != "moves" and short > self.obstacles.freed(limit, other.id):
                return False
        return not self.obstacles.among_neighbours(spot.id, place, other.id)

    def _replacing(self, spot: Spot, breaks: set[str], limits: Limits) -> str:
        near = [other for other in self.cheapest_first if self.layout.place[other.id] in breaks]
        rank = class_of(spot)
        peers = (other for other in near if class_of(other) >= rank)
        other = next((other for other in peers if self._could_replace(spot, other, limits)), None)
        if other is None:
            if any(class_of(one) < rank and self._could_replace(spot, one, limits) for one in near):
                return "every spot it could replace has a higher class"
            return "no single spot could make way for it"
        more = round(self.verdict.value_of.get(other.id, 0.0) - self._value_instead(spot, other))
        earns = f"${abs(more):,} {'more' if more > 0 else 'less'}" if more else "the same"
        words = f"the cheapest spot it could replace earns {earns}"
        if more > 0 and class_of(other) == rank:
            return words
        if any(rule.must_air for rule in self.obstacles.only_in(other.id)):
            return f"{words}, but may not go to the bin"
        return words if more >= 0 else f"{words}, before penalties, make-goods and the limit on moves"

    def _value_instead(self, spot: Spot, other: Spot) -> float:
        brk = self.log.break_by_id[self.layout.place[other.id]]
        standing = self.layout.position[other.id], self.layout.offset[other.id], spot.length
        return sum(
            worth.dollars.get(brk.id, 0.0)
            * (spot.length / UNIT if worth.per_30_seconds else 1)
            * (brk.audience_factor(worth.demo, *standing) if worth.demo else 1)
            for worth in self.worths.get(spot.id, ())
        )


def blocked(verdict: Verdict, constraints: Sequence[Constraint], frozen: Mapping[str, str]) -> dict[str, str]:
    spots = verdict.layout.log.spot_by_id
    waiting = [spots[item] for item in verdict.layout.lineup[BIN] if item in spots]
    if not waiting:
        return {}
    reasons = _Bin(verdict, constraints, frozen)
    later = " It is offered to its next legal day, if it has one."
    return {
        spot.id: (frozen.get(spot.id) or reasons.sentence(spot)) + later * bool(spot.origin)
        for spot in waiting
    }
