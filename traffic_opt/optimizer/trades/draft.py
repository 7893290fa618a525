"""A log on which changes are tried and taken back, with a legal order for each break where one is near."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from traffic_opt.checker import Layout
from traffic_opt.checker.violations import violations
from traffic_opt.model import BIN, Lineup
from traffic_opt.model.constraints import Constraint, Linked, Placed
from traffic_opt.model.trades import Slot
from traffic_opt.optimizer.trades.tally import Clash, Tally

MOST_ORDERS = 60  # tried for one break
Order = tuple[str, ...]


def displaced(before: Lineup, after: Lineup) -> dict[str, Slot]:
    """The slot of each item that is in another place, or has another rank among those that stayed."""
    slots: dict[str, Slot] = {}
    for place, items in after.items():
        if tuple(items) != tuple(before[place]):
            stayed = set(items) & set(before[place])
            was, now = ([item for item in order if item in stayed] for order in (before[place], items))
            still = stayed if place == BIN else {one for one, two in zip(was, now, strict=True) if one == two}
            slots |= {item: (place, index) for index, item in enumerate(items) if item not in still}
    return slots


def _near(order: list[str], placed: Sequence[tuple[int, str]], strays: int) -> Iterator[Order]:
    """The orders with each of the placed items at its index, but for so many strays."""
    if not placed:
        yield from () if strays else (tuple(order),)
        return
    (wanted, item), rest = placed[0], placed[1:]
    wanted = min(wanted, len(order))
    for index in sorted(range(len(order) + 1), key=lambda index: abs(index - wanted)) if strays else [wanted]:
        yield from _near([*order[:index], item, *order[index:]], rest, strays - (index != wanted))


class Draft:
    """Starts from a layout that keeps the constraints. Items that are not put anywhere keep their order."""

    def __init__(self, start: Layout, constraints: Sequence[Constraint]) -> None:
        self.start, self.tally = start, Tally(start, constraints)
        self._put: dict[str, int] = {}
        self._order_rules: dict[str, list[Placed | Linked]] = defaultdict(list)
        self._orders: dict[object, tuple[Order, list[Placed | Linked]]] = {}
        for rule in constraints:
            if isinstance(rule, Placed) and rule.penalty is None:
                for item in rule.spots:
                    self._order_rules[item].append(rule)
            elif isinstance(rule, Linked) and rule.penalty is None and rule.kind != "consecutive":
                self._order_rules[rule.first].append(rule)

    def put(self, slots: Mapping[str, Slot]) -> None:
        for item, (place, index) in slots.items():
            self.tally.move(item, place)
            self._put[item] = index

    def take_back(self, items: Iterable[str]) -> None:
        for item in items:
            self.tally.move(item, self.start.place[item])
            del self._put[item]

    def places_of(self, slots: Mapping[str, Slot]) -> list[str]:
        """Those that the items leave or enter."""
        return list(
            dict.fromkeys(at for item, slot in slots.items() for at in (self.start.place[item], slot[0]))
        )

    def clashes(self, slots: Mapping[str, Slot]) -> list[Clash]:
        """After these have been put or taken back. Orders are looked at once nothing else is wrong."""
        return list(self.tally.clashes(slots)) or self.order_clashes(slots)

    def order_clashes(self, slots: Mapping[str, Slot]) -> list[Clash]:
        return [Clash(rule, places=(at,)) for at in self.places_of(slots) for rule in self._arrange(at)[1]]

    def order(self, place: str) -> Order:
        return self._arrange(place)[0]

    def lineup(self) -> dict[str, Order]:
        touched = self.places_of({item: (self.tally.place[item], 0) for item in self._put})
        lineup = {place: tuple(items) for place, items in self.start.lineup.items()}
        return lineup | {place: self.order(place) for place in touched}

    def _arrange(self, place: str) -> tuple[Order, list[Placed | Linked]]:
        """The nearest legal order; failing that the order asked for, with the rules that it breaks."""
        held = self.tally.held[place]
        still = [item for item in self.start.lineup[place] if item in held and item not in self._put]
        placed = sorted((self._put[item], item) for item in held if item in self._put)
        key = place, tuple(still), tuple(placed)
        if key not in self._orders:
            asked = next(_near(still, placed, 0))
            rules = [] if place == BIN else self._rules_among(asked, place)
            self._orders[key] = asked, self._broken(rules, place, asked)
            others = (order for strays in (1, 2) for order in _near(still, placed, strays))
            for order in islice(others, MOST_ORDERS) if self._orders[key][1] else ():
                if not self._broken(rules, place, order):
                    self._orders[key] = order, []
                    break
        return self._orders[key]

    def _rules_among(self, items: Order, place: str) -> list[Placed | Linked]:
        return [
            replace(rule, spots=(item,)) if isinstance(rule, Placed) else rule
            for item in items
            for rule in self._order_rules.get(item, ())
            if (rule.holds_in(place) if isinstance(rule, Placed) else rule.second in items)
        ]

    def _broken(self, rules: Sequence[Placed | Linked], place: str, order: Order) -> list[Placed | Linked]:
        if not rules:
            return []
        layout = self.start.changed({place: order})
        return [rule for rule in rules if next(violations(rule, layout), None)]
