"""Finds where a lineup breaks a restriction, hard or soft."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import singledispatch

from traffic_opt.base.clock import MINUTE, SECOND, format_length
from traffic_opt.checker.layout import Layout
from traffic_opt.model import BIN, Finding
from traffic_opt.model.constraints import Apart, AtMost, Linked, OnlyIn, Pair, Placed, Restriction


@dataclass(frozen=True)
class Violation:
    """One place where a restriction is broken. `amount` is how many times its penalty is due."""

    constraint: Restriction
    items: tuple[str, ...]
    place: str
    detail: str
    amount: float = 1
    group: int | None = None
    load: int = 0

    @property
    def identity(self) -> tuple[Restriction, object]:
        return self.constraint, frozenset(self.items) if self.group is None else self.group

    def as_finding(self) -> Finding:
        return Finding(
            kind="violation",
            rule=self.constraint.rule,
            message=f"{self.constraint.says.rstrip('.')}, but {self.detail}.",
            remedy=self.constraint.remedy or "Move a spot, or run optimize with --repair.",
            items=self.items,
            break_id=None if self.place == BIN else self.place,
        )


def _is_exempt(one: str, two: str, exempt: Collection[Pair]) -> bool:
    return (one, two) in exempt or (two, one) in exempt


@singledispatch
def violations(constraint: Restriction, layout: Layout) -> Iterator[Violation]:
    raise TypeError(f"{type(constraint).__name__} is not a kind of restriction")


@violations.register
def _only_in(constraint: OnlyIn, layout: Layout) -> Iterator[Violation]:
    for spot in constraint.spots:
        place = layout.place[spot]
        if place not in constraint.breaks and (place != BIN or constraint.must_air):
            yield Violation(constraint, (spot,), place, f"{layout.who(spot)} is {layout.when(spot)}")


def load_of(constraint: AtMost, held: list[str], layout: Layout) -> int:
    if constraint.count_once:
        riders = {
            second
            for first, second in constraint.count_once
            if first in held and layout.place[first] == layout.place[second]
        }
        held = [item for item in held if item not in riders]
    if constraint.counting == "time":
        return sum(layout.log.item_by_id[item].length for item in held)
    if constraint.counting == "moves":
        return sum(layout.place[item] != layout.log.place_of[item] for item in held)
    return len(held)


@violations.register
def _at_most(constraint: AtMost, layout: Layout) -> Iterator[Violation]:
    members = layout.members(constraint.spots, constraint.groups)
    timed = constraint.counting == "time"
    for group in range(len(constraint.groups)) if constraint.at_least else sorted(members):
        held = members.get(group, [])
        load, (low, high) = load_of(constraint, held, layout), constraint.range_of(group)
        if beyond := max(load - high, low - load, 0):
            places = [layout.place[item] for item in held] or list(constraint.groups[group]) or [BIN]
            place = min(places, key=lambda place: layout.break_number.get(place, -1))
            detail = f"there are {format_length(load) if timed else load}"
            amount = beyond / SECOND if timed else beyond
            named = tuple(held) if constraint.freezes else ()
            yield Violation(constraint, named, place, detail, amount, group, load)


@violations.register
def _apart(constraint: Apart, layout: Layout) -> Iterator[Violation]:
    spots, others = set(constraint.spots), set(constraint.others)
    in_order = sorted((layout.number(item), item) for item in layout.on_air(spots | others))
    breaks = layout.log.breaks
    for index, (early, one) in enumerate(in_order):
        for later in range(index + 1, len(in_order)):
            late, two = in_order[later]
            gap = breaks[late].start - breaks[early].end
            if late - early > constraint.breaks_between and (gap >= constraint.gap or not constraint.gap):
                break
            opposed = (one in spots and two in others) or (two in spots and one in others)
            if opposed and not _is_exempt(one, two, constraint.exempt):
                where = "in the same break" if late == early else f"{max(gap, 0) // MINUTE} min later"
                first, second = layout.who(one), layout.who(two)
                first, second = ("one", "the next") if first == second else (first, second)
                detail = f"{first} is {layout.when(one)} and {second} {where}"
                yield Violation(constraint, (one, two), breaks[early].id, detail)


def _link_holds(link: Linked, layout: Layout) -> bool:
    first, second = link.first, link.second
    place, other_place = layout.place[first], layout.place[second]
    if BIN in (place, other_place):
        return place == other_place
    if link.kind == "consecutive":
        return layout.number(second) == layout.number(first) + 1
    if place != other_place:
        return False
    if link.kind == "piggyback":
        return layout.slot[second] == layout.slot[first] + 1
    if link.kind == "sandwich":
        return layout.position[second] > layout.position[first] + 1
    return layout.position[first] == 1 and layout.position[second] == layout.spot_count[place]


def _standing(item: str, layout: Layout) -> str:
    if item not in layout.position:
        return layout.when(item)
    return f"spot {layout.position[item]} of {layout.spot_count[layout.place[item]]} {layout.when(item)}"


@violations.register
def _linked(constraint: Linked, layout: Layout) -> Iterator[Violation]:
    if not _link_holds(constraint, layout):
        first, second = constraint.first, constraint.second
        detail = f"the first is {_standing(first, layout)} and the second {_standing(second, layout)}"
        yield Violation(constraint, (first, second), layout.place[first], detail)


def _stands_right(constraint: Placed, item: str, layout: Layout) -> bool:
    if not constraint.positions and constraint.time_before is None and constraint.time_after is None:
        return True
    place, before = layout.place[item], layout.offset[item]
    after = layout.content[place] - before - layout.log.item_by_id[item].length
    if constraint.positions and item in layout.position:
        from_front = layout.position[item]
        from_back = from_front - layout.spot_count[place] - 1
        if from_front not in constraint.positions and from_back not in constraint.positions:
            return False
    return constraint.time_before in (None, before) and constraint.time_after in (None, after)


@violations.register
def _placed(constraint: Placed, layout: Layout) -> Iterator[Violation]:
    touching: set[frozenset[str]] = set()
    for item in layout.on_air(constraint.spots):
        place, slot = layout.place[item], layout.slot[item]
        if not constraint.holds_in(place):
            continue
        if not _stands_right(constraint, item, layout):
            yield Violation(constraint, (item,), place, f"{layout.who(item)} is {_standing(item, layout)}")
        for other in layout.lineup[place][max(slot - 1, 0) : slot + 2]:
            if other == item or other not in constraint.not_next_to:
                continue
            if frozenset((item, other)) not in touching and not _is_exempt(item, other, constraint.exempt):
                touching.add(frozenset((item, other)))
                detail = f"{layout.who(item)} is next to {layout.who(other)}"
                yield Violation(constraint, (item, other), place, detail)
