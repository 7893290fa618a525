"""What each step of putting one break in order gains or loses.

Items are numbered in their least changed order, and a set of them is a bit mask. The four preferences make
one score: an illegal step loses infinitely much, a frozen position outweighs all the dollars at stake, and
disturbance costs specks of a cent.
"""

from collections.abc import Sequence
from math import inf

from traffic_opt.api import Break, Linked, Placed, Problem
from traffic_opt_plugins.position_ordering.least_change import least_changed_order
from traffic_opt_plugins.position_ordering.terms import Terms

OVERTAKING = 1e-7
"""For two items that air the other way round from the least changed order."""
OVERTAKING_STAYERS = 1e-5
"""On top of that, if both were in this break before."""

Trail = tuple[int, int, int]
"""The latest item, the latest spot and the first spot so far; `NOBODY` where no rule asks."""
NOBODY = -1
NO_TRAIL = (NOBODY, NOBODY, NOBODY)


def _price(rule: Linked | Placed) -> float:
    return inf if rule.penalty is None else rule.penalty


class Scoring:
    """`spots` and `offset` always mean the number of paid spots, and the time, before a step."""

    def __init__(self, problem: Problem, brk: Break, items: Sequence[str], terms: Terms) -> None:
        log = problem.log
        self.brk = brk
        self.ids = least_changed_order(log, brk, items)
        self.number = {item: index for index, item in enumerate(self.ids)}
        self.lengths = [log.item_by_id[item].length for item in self.ids]
        self.paid = [item in log.spot_by_id for item in self.ids]
        self.spot_count, self.total_length = sum(self.paid), sum(self.lengths)
        self.everything = (1 << len(items)) - 1
        self.stayers = sum(1 << self.number[item] for item in brk.items if item in self.number)
        self.flat = not terms.worth
        self.worth: dict[int, list[tuple[str, float]]] = {}
        for item, demo, dollars in terms.worth:
            self.worth.setdefault(self.number[item], []).append((demo, dollars))
        self.needs = [0] * len(items)
        """The items that must air before each."""
        self.deadlines: list[tuple[int, float, float]] = []
        """An item's bit, and the most spots and the most time that may air before it."""
        self.demands: dict[int, list[tuple[set[int] | None, set[int] | None, float]]] = {}
        self.after: dict[int, list[float]] = {}
        """The price of each item, and last of the break's end, straight after this one."""
        self.links: dict[int, list[tuple[str, int, float]]] = {}
        self._openers: dict[str, set[int]] = {"piggyback": set(), "sandwich": set(), "bookend": set()}
        self._standing: dict[tuple[int, int, int], float] = {}
        self._factors: dict[tuple[str, int, int], float] = {}
        for item, rule in terms.demands:
            self._add_demand(self.number[item], rule)
        for one, other, rule in terms.clashes:
            self._prices_after(self.number[one])[self.number[other]] += _price(rule)
            self._prices_after(self.number[other])[self.number[one]] += _price(rule)
        for link in terms.links:
            self._add_link(link)
        self.owners = self._owners(problem, terms, items)
        """Whose each position is, and the price of giving it to another."""
        self.priced = problem.move_cost > 0 and not self.flat
        self.leaves_trail = bool(self.after or self.links)

    def _prices_after(self, item: int) -> list[float]:
        return self.after.setdefault(item, [0.0] * (len(self.ids) + 1))

    def _add_demand(self, item: int, rule: Placed) -> None:
        counts = offsets = None
        if rule.positions and self.paid[item]:
            counts = {place - 1 if place > 0 else self.spot_count + place for place in rule.positions}
        if rule.time_after is not None:
            offsets = {self.total_length - self.lengths[item] - rule.time_after}
        if rule.time_before is not None:
            offsets = {rule.time_before} if offsets is None else offsets & {rule.time_before}
        self.demands.setdefault(item, []).append((counts, offsets, _price(rule)))
        if rule.penalty is None:
            self.deadlines.append((1 << item, max(counts or [inf]), max(offsets or [inf])))

    def _add_link(self, link: Linked) -> None:
        first, second = self.number[link.first], self.number[link.second]
        self._openers[link.kind].add(first)
        if link.kind == "piggyback":
            prices = self._prices_after(first)
            prices[:] = [old if item == second else old + _price(link) for item, old in enumerate(prices)]
        self.links.setdefault(second, []).append((link.kind, first, _price(link)))
        if link.penalty is None:
            self.needs[second] |= 1 << first
            if link.kind == "bookend":
                self._add_demand(first, Placed(says=link.says, spots=(), positions=[1]))
                self._add_demand(second, Placed(says=link.says, spots=(), positions=[-1]))

    def _owners(self, problem: Problem, terms: Terms, given: Sequence[str]) -> dict[int, tuple[int, float]]:
        untouched = self.stayers == self.everything and len(self.brk.items) == len(self.ids)
        # Staff must read each spot that changes position, so a better audience has to pay for that.
        move_cost = problem.move_cost if untouched or not self.flat else 0.0
        rules = (*terms.links, *(rule for _, rule in terms.demands), *(rule for *_, rule in terms.clashes))
        at_stake = 1 + move_cost * self.spot_count + sum(abs(rule.penalty or 0) for rule in rules)
        for _, demo, dollars in terms.worth:
            curve = self.brk.audience_by_minute.get(demo) or self.brk.audience_by_position.get(demo) or [0]
            at_stake += abs(dollars) * max(curve) / (self.brk.audience.get(demo) or inf)
        was = [item for item in self.brk.items if item in problem.log.spot_by_id]
        # Newcomers only shift the others, so the seats that they were given cost nothing.
        stayers = (item for item in was if item in self.number)
        seated = [item for item in (self.ids if self.flat else given) if item in problem.log.spot_by_id]
        calmest = [next(stayers) if item in was else item for item in seated]
        owners = {
            count: (self.number[item], move_cost)
            for count, item in enumerate(calmest)
            if move_cost and item in was
        }
        for count, item in enumerate(was):
            if item in self.number and item in problem.frozen:
                owners[count] = (self.number[item], move_cost + at_stake)
        return owners

    def order_twins(self) -> None:
        """Items that no rule tells apart air in their least changed order, which shortens the search."""
        special = {*self.demands, *self.after, *self.links, *(owner for owner, _ in self.owners.values())}
        special.update(*self._openers.values())
        latest: dict[object, int] = {}
        for item, length in enumerate(self.lengths):
            if item not in special:
                kind = (length, self.paid[item], self.stayers >> item & 1, *self.worth.get(item, ()))
                self.needs[item] |= latest.get(kind, 0)
                latest[kind] = 1 << item

    def _audience_gain(self, item: int, spots: int, offset: int, *, by_minute: bool) -> float:
        gain, length = 0.0, self.lengths[item]
        for demo, dollars in self.worth.get(item, ()):
            if bool(length and self.brk.audience_by_minute.get(demo)) == by_minute:
                key = (demo, length, offset if by_minute else spots)
                if key not in self._factors:
                    self._factors[key] = self.brk.audience_factor(demo, spots + 1, offset, length)
                gain += dollars * (self._factors[key] - 1)
        return gain

    def gain_by_position(self, item: int, spots: int) -> float:
        gain = self._audience_gain(item, spots, 0, by_minute=False)
        if self.paid[item] and spots in self.owners and self.owners[spots][0] != item:
            gain -= self.owners[spots][1]
        for counts, _, price in self.demands.get(item, ()):
            if counts is not None and spots not in counts:
                gain -= price
        return gain

    def gain_by_time(self, item: int, offset: int) -> float:
        """Leaves out soft demands for both a position and a time, which are paid for only once."""
        gain = self._audience_gain(item, 0, offset, by_minute=True)
        for counts, offsets, price in self.demands.get(item, ()):
            if offsets is not None and offset not in offsets and (counts is None or price == inf):
                gain -= price
        return gain

    def standing(self, item: int, spots: int, offset: int) -> float:
        """What an item gains by standing here, whoever its neighbours are."""
        gain = self._standing.get((item, spots, offset))
        if gain is None:
            gain = self.gain_by_position(item, spots) + self.gain_by_time(item, offset)
            for counts, offsets, price in self.demands.get(item, ()):
                if counts and spots in counts and offsets is not None and offset not in offsets:
                    gain -= price
            self._standing[item, spots, offset] = gain
        return gain

    def disturbance(self, item: int, left: int) -> float:
        """The price of airing an item before the rest of those `left`."""
        overtaken = left & ((1 << item) - 1)
        stayers = overtaken & self.stayers if self.stayers >> item & 1 else 0
        return OVERTAKING * overtaken.bit_count() + OVERTAKING_STAYERS * stayers.bit_count()

    def follow(self, trail: Trail, item: int, left: int, spots: int) -> tuple[float, Trail]:
        """The price of the pair rules that airing this item next breaks, and the new trail."""
        latest, latest_spot, first_spot = trail
        cost = self.after[latest][item] if latest != NOBODY else 0.0
        if left == 1 << item and item in self.after:
            cost += self.after[item][-1]
        for kind, first, price in self.links.get(item, ()):
            if (kind == "sandwich" and (left >> first & 1 or latest_spot == first)) or (
                kind == "bookend" and (first_spot != first or spots != self.spot_count - 1)
            ):
                cost += price
        if self.paid[item]:
            latest_spot = item if item in self._openers["sandwich"] else NOBODY
            if not spots and item in self._openers["bookend"]:
                first_spot = item
        return cost, (item if item in self.after else NOBODY, latest_spot, first_spot)

    def score(self, order: Sequence[int], *, with_disturbance: bool = True) -> float:
        total, left, spots, offset, trail = 0.0, self.everything, 0, 0, NO_TRAIL
        for item in order:
            total += self.standing(item, spots, offset)
            if with_disturbance:
                total -= self.disturbance(item, left)
            if self.leaves_trail:
                cost, trail = self.follow(trail, item, left, spots)
                total -= cost
            left, spots, offset = left ^ 1 << item, spots + self.paid[item], offset + self.lengths[item]
        return total
