"""The hard rules about which break holds what, kept up to date as items move.

It only guides the making of trades. The checker judges whatever comes of it.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from traffic_opt.checker import Layout
from traffic_opt.model import BIN
from traffic_opt.model.constraints import Apart, AtMost, Constraint, Linked, OnlyIn, Restriction


class Clash(NamedTuple):
    """A broken rule. It is cleared by moving one of the `items`, or by a change in the `places`."""

    rule: Restriction
    items: Collection[str] = ()
    places: Collection[str] = ()
    group: int | None = None

    @property
    def is_of_order(self) -> bool:
        return not self.items and self.group is None


class _Limit:
    def __init__(self, rule: AtMost, groups_of: Mapping[str, list[int]]) -> None:
        self.rule, self.groups_of, self.members = rule, groups_of, set(rule.spots)
        self.loads: Counter[int] | None = None  # counted when it is first touched
        self.leaders: dict[str, list[str]] = {}
        self.riders: dict[str, list[str]] = {}
        for first, second in rule.count_once:
            if first in self.members and second in self.members:
                self.leaders.setdefault(second, []).append(first)
                self.riders.setdefault(first, []).append(second)


class Tally:
    """Starts from a layout that keeps the constraints."""

    def __init__(self, start: Layout, constraints: Iterable[Constraint]) -> None:
        self.log, self.place, self._number = start.log, dict(start.place), start.break_number
        self.held = {place: set(items) for place, items in start.lineup.items()}
        self._limit: dict[Restriction, _Limit] = {}
        self._limits: dict[str, list[_Limit]] = defaultdict(list)
        self._only_in: dict[str, list[OnlyIn]] = defaultdict(list)
        self._links: dict[str, list[Linked]] = defaultdict(list)
        self._apart: dict[str, list[tuple[Apart, set[str]]]] = defaultdict(list)
        self._beyond: dict[tuple[_Limit, int], int] = {}
        self._groups_of: dict[int, dict[str, list[int]]] = {}
        for rule in constraints:
            if isinstance(rule, Restriction) and rule.penalty is None:
                self._index(rule)

    def _index(self, rule: Restriction) -> None:
        if isinstance(rule, OnlyIn):
            for spot in rule.spots:
                self._only_in[spot].append(rule)
        elif isinstance(rule, Linked):
            self._links[rule.first].append(rule)
            self._links[rule.second].append(rule)
        elif isinstance(rule, Apart):
            for own, opposed in ((rule.spots, set(rule.others)), (rule.others, set(rule.spots))):
                for spot in own:
                    self._apart[spot].append((rule, opposed))
        elif isinstance(rule, AtMost):
            if id(rule.groups) not in self._groups_of:  # many constraints share one list of groups
                groups_of = self._groups_of[id(rule.groups)] = {}
                for number, group in enumerate(rule.groups):
                    for place in group:
                        groups_of.setdefault(place, []).append(number)
            limit = self._limit[rule] = _Limit(rule, self._groups_of[id(rule.groups)])
            for spot in limit.members:
                self._limits[spot].append(limit)

    def _size(self, limit: _Limit, item: str, place: str) -> int:
        """What the item adds to the load of a group that has this place."""
        if limit.leaders and any(self.place[first] == place for first in limit.leaders.get(item, ())):
            return 0
        if limit.rule.counting == "time":
            return self.log.item_by_id[item].length
        return place != self.log.place_of[item] if limit.rule.counting == "moves" else 1

    def _count(self, limit: _Limit, item: str, sign: int) -> None:
        if limit.loads is None:
            limit.loads = Counter()
            for member in limit.members:
                for group in limit.groups_of.get(self.place[member], ()):
                    limit.loads[group] += self._size(limit, member, self.place[member])
        for one in (item, *limit.riders.get(item, ())):
            for group in limit.groups_of.get(self.place[one], ()):
                load = limit.loads[group] = limit.loads[group] + sign * self._size(
                    limit, one, self.place[one]
                )
                low, high = limit.rule.range_of(group)
                if low <= load <= high:
                    self._beyond.pop((limit, group), None)
                else:
                    self._beyond[limit, group] = load - (high if load > high else low)

    def move(self, item: str, place: str) -> None:
        if place == self.place[item]:
            return
        for limit in self._limits[item]:
            self._count(limit, item, -1)
        self.held[self.place[item]].remove(item)
        self.held[place].add(item)
        self.place[item] = place
        for limit in self._limits[item]:
            self._count(limit, item, +1)

    def beyond(self, clash: Clash) -> int:
        """How far a limit's load is above its range, or below it if negative. Other clashes give 0."""
        return 0 if clash.group is None else self._beyond.get((self._limit[clash.rule], clash.group), 0)

    def relief(self, clash: Clash, item: str, place: str) -> int:
        """How far moving the item there works against the clash. It is negative if it adds to it."""
        if clash.group is None:
            return int(item in clash.items)
        limit, now = self._limit[clash.rule], self.place[item]
        if item not in limit.members:
            return 0
        before, after = (
            self._size(limit, item, at) if clash.group in limit.groups_of.get(at, ()) else 0
            for at in (now, place)
        )
        return before - after if self.beyond(clash) > 0 else after - before

    def closed_to(self, item: str, place: str) -> Iterator[OnlyIn]:
        """The rules that keep the item out of a place, whatever else moves."""
        return (
            rule
            for rule in self._only_in[item]
            if place not in rule.breaks and (place != BIN or rule.must_air)
        )

    def clashes(self, moved: Iterable[str]) -> Iterator[Clash]:
        """Every limit that is passed, and every other rule that one of these items breaks."""
        for item in moved:
            yield from (Clash(rule, (item,)) for rule in self.closed_to(item, self.place[item]))
            yield from (Clash(k, (k.first, k.second)) for k in self._links[item] if not self._together(k))
            for rule, opposed in self._apart[item] if self.place[item] != BIN else ():
                yield from (Clash(rule, (item, other)) for other in self._too_near(item, rule, opposed))
        for limit, group in list(self._beyond):
            yield Clash(limit.rule, places=limit.rule.groups[group], group=group)

    def _together(self, link: Linked) -> bool:
        first, second = self.place[link.first], self.place[link.second]
        if link.kind == "consecutive" and BIN not in (first, second):
            return self._number[second] == self._number[first] + 1
        return first == second

    def _too_near(self, item: str, rule: Apart, opposed: set[str]) -> Iterator[str]:
        breaks, own = self.log.breaks, self._number[self.place[item]]
        for numbers in (range(own, len(breaks)), range(own - 1, -1, -1)):
            for number in numbers:
                early, late = sorted((own, number))
                gap = breaks[late].start - breaks[early].end
                if late - early > rule.breaks_between and (gap >= rule.gap or not rule.gap):
                    break
                for other in sorted(opposed & self.held[breaks[number].id]):
                    if (
                        other != item
                        and (item, other) not in rule.exempt
                        and (other, item) not in rule.exempt
                    ):
                        yield other
