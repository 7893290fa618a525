"""The invented traffic system's choice of spots: it keeps every rule, and ignores who is watching."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from traffic_opt.base.clock import MINUTE, Ticks
from traffic_opt.demo.clients import DAYTIME, SEPARATIONS, Line
from traffic_opt.model import LinkKind, Separation

LONGEST_BREAK = 5 * MINUTE
"""Breaks are booked before their lengths are known, so separations allow for the longest."""

_PAIRS: tuple[LinkKind, ...] = ("piggyback", "sandwich", "bookend", "consecutive") * 2


@dataclass(eq=False)
class Avail:
    """A break that is being booked."""

    start: Ticks
    clock: Ticks
    program: str
    size: int
    lines: dict[int, Line] = field(default_factory=dict)
    """By position, from 0."""


Slot = tuple[Avail, int]


class Booking:
    """Fills avails, given in time order, from the lines of contracts."""

    def __init__(self, avails: Sequence[Avail], lines: Sequence[Line], chance: random.Random) -> None:
        self.avails, self.chance = avails, chance
        self.singles = [line for line in lines if not line.in_pairs]
        self.halves = [line for line in lines if line.in_pairs]
        self.pairs: list[tuple[LinkKind, Slot, Slot]] = []
        self._special: set[Avail] = set()
        self._book_pairs()
        self._book_singles()

    def _book_pairs(self) -> None:
        daytime = [avail for avail in self.avails if DAYTIME.holds(avail.clock)]
        for kind, index in zip(_PAIRS, range(1, len(daytime) - 1, 4), strict=False):
            avail, first = daytime[index], self.chance.choice(self.halves)
            sisters = [line for line in self.halves if line.brand.advertiser == first.brand.advertiser]
            second = self.chance.choice([line for line in sisters if line is not first])
            one, two = {
                "piggyback": ((avail, 1), (avail, 2)),
                "sandwich": ((avail, 0), (avail, 2)),
                "bookend": ((avail, 0), (avail, avail.size - 1)),
                "consecutive": ((avail, 1), (daytime[index + 1], 1)),
            }[kind]
            for (holder, position), line in ((one, first), (two, second)):
                holder.lines[position] = line
                self._special.add(holder)
            self.pairs.append((kind, one, two))

    def _book_singles(self) -> None:
        aired: Counter[str] = Counter()
        for avail in self.avails:
            offers = [line for line in self.singles if line.daypart.holds(avail.clock)]
            for position in sorted(set(range(avail.size)) - set(avail.lines)):
                # An even rotation: the line that has aired least goes first, give or take.
                offers.sort(key=lambda line: aired[line.deal.id] + 3 * self.chance.random())
                line = next(line for line in offers if not self.objections(line, avail, position))
                avail.lines[position] = line
                aired[line.deal.id] += 1

    def objections(self, line: Line, avail: Avail, position: int) -> list[str]:
        """The rules that a spot of this line would break, in place of whatever has the position now."""
        others = [other for at, other in avail.lines.items() if at != position]
        broken = {
            "window": not line.daypart.holds(avail.clock),
            "program": avail.program in line.barred_programs,
            "position": line.positions and line.positions.isdisjoint((position + 1, position - avail.size)),
            "category": any(other.brand.category == line.brand.category for other in others),
        }
        too_close = [
            "separation"
            for rule in SEPARATIONS
            if (rival := _rival(rule, line))
            for near in self.avails
            if abs(near.start - avail.start) < rule.minutes * MINUTE + LONGEST_BREAK
            for other in (others if near is avail else near.lines.values())
            if _name(rule, other) == rival
        ]
        return [rule for rule, is_broken in broken.items() if is_broken] + too_close

    def override(self, rule: str, after: Ticks) -> None:
        """As a scheduler might: book one spot, at or after a clock time, that breaks this rule alone."""
        offers = self.chance.sample(self.singles, len(self.singles))
        avail, line = next(
            (avail, line)
            for avail in self.avails
            if avail.clock >= after and avail not in self._special
            for line in offers
            if line.brand.demo and self.objections(line, avail, 1) == [rule]
            if rule != "separation" or self._repeats_last_break(line, avail)
        )
        avail.lines[1] = line
        self._special.add(avail)

    def _repeats_last_break(self, line: Line, avail: Avail) -> bool:
        # Too close whatever the breaks' lengths, which `objections` can only guess.
        before = self.avails[self.avails.index(avail) - 1]
        apart = any(rule.between == (line.brand.advertiser,) * 2 for rule in SEPARATIONS)
        return apart and any(other.brand == line.brand for other in before.lines.values())

    def plain_slot(self, after: Ticks) -> Slot:
        """A spot in the first break from a clock time that holds no pair or override."""
        avail = next(one for one in self.avails if one.clock >= after and one not in self._special)
        self._special.add(avail)
        return avail, 0


def _name(rule: Separation, line: Line) -> str:
    brand = line.brand
    return {"advertiser": brand.advertiser, "brand": brand.name, "category": brand.category}[rule.by]


def _rival(rule: Separation, line: Line) -> str | None:
    """The name that the rule keeps this line away from."""
    one, two = rule.between
    return {one: two, two: one}.get(_name(rule, line))
