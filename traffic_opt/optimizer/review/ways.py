"""The ways to put a spot in another break by hand, each with the rules in its way and its dollars."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice

from traffic_opt.checker import Verdict
from traffic_opt.model import BIN, Break, Filler
from traffic_opt.model.constraints import Placed, Restriction
from traffic_opt.model.trades import Slot
from traffic_opt.optimizer.copy_stage import HOOK as ROTATION
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.trades.draft import Draft
from traffic_opt.optimizer.trades.pricing import Account, Effect
from traffic_opt.optimizer.trades.tally import Clash

MOST_EXCHANGED = 3
MOST_WAYS = 12  # looked at for one break
# Breaking one of these would give a log that cannot air, whatever the reason.
_FIRM = {"lock_out", "lost_break", "timing", "break_length", "fixed_items"}
NO_ROOM = "The break is full, and nothing in it that may move has the right length"


@dataclass(frozen=True)
class Way:
    break_id: str
    exchange: tuple[str, ...] = ()
    """The items that leave the break for the spot's own place."""
    along: tuple[str, ...] = ()
    """The items that go with the spot: the other half of its pair, or a filler that makes up the length."""
    dollars: float | None = None
    """What it adds to the forecast saving. None if the break cannot take the spot."""
    rules: tuple[str, ...] = ()
    """The words of each rule that it breaks."""
    can_override: bool = True
    burdens_others: bool = False
    """It breaks a rule of an item that only makes way."""


def can_override(gate: Gate, rule: Restriction, items: Collection[str]) -> bool:
    """A format's own rules say what can be written, and the rotation's what may air."""
    if rule.rule == "fixed_items":  # that fillers stay is only the site's setting
        fillers = (gate.log.item_by_id[item] for item in items)
        return bool(items) and all(isinstance(item, Filler) and not item.hard_start for item in fillers)
    plugins = gate.plugins
    return rule.rule not in {*_FIRM, *plugins.implementing("write_log"), *plugins.implementing(ROTATION)}


def _distinct(rules: Iterable[str]) -> tuple[str, ...]:
    """Without a rule that only adds a clause to another of them."""
    said = list(dict.fromkeys(rules))
    return tuple(one for one in said if not any(one.startswith(f"{other}, ") for other in said))


def _whose(clash: Clash) -> Collection[str]:
    """The items that a rule is about, unless it is a limit on many."""
    return clash.rule.spots if isinstance(clash.rule, Placed) else clash.items


class Ways:
    """For one spot of the verdict's lineup."""

    def __init__(self, gate: Gate, verdict: Verdict, spot: str) -> None:
        self.gate, self.layout, self.log, self.spot = gate, verdict.layout, gate.log, spot
        self.home = self.layout.place[spot]
        self.draft, self._account = Draft(self.layout, gate.loosened(verdict)), Account(self.layout)
        in_violation = {item for one in gate.came_with(verdict) for item in one.items}
        self.held = {
            *gate.precheck.frozen_to_staff(),
            *in_violation,
            *gate.holds.decisions.locked,
            *(item.id for item in self.log.fixed_items),
        }
        """The items that do not make way."""
        pairs = [(link.first, link.second) for link in self.log.whole_links if link.kind != "consecutive"]
        mates = [item for pair in pairs if spot in pair for item in pair if item != spot]
        self._mates = tuple(
            item for item in mates if self.layout.place[item] == self.home and item not in self.held
        )

    def slots(self, way: Way) -> dict[str, Slot]:
        """Each takes the place of what it is exchanged for."""
        layout, going = (
            self.layout,
            sorted([self.spot, *way.along], key=lambda item: self.layout.slot.get(item, 0)),
        )
        paid = [layout.slot[item] + 1 for item in layout.lineup[way.break_id] if item in layout.position]
        there = min((layout.slot[item] for item in way.exchange), default=max(paid, default=0))
        here = layout.slot.get(going[0], 0)
        return {item: (way.break_id, there + n) for n, item in enumerate(going)} | {
            item: (self.home, here + n) for n, item in enumerate(way.exchange)
        }

    def _fits(self, brk: Break, longer: int) -> bool:
        """Whether both breaks keep a legal length if this one gains so much."""
        home, content = self.log.break_by_id.get(self.home), self.layout.content
        if longer > 0:
            return longer <= brk.length - content[brk.id] and not (home and self.log.timed)
        return not longer or (not self.log.timed and (not home or -longer <= home.length - content[home.id]))

    def _candidates(self, brk: Break) -> Iterator[Way]:
        """Those that disturb least come first."""
        length = {
            item: self.log.item_by_id[item].length
            for item in (*self.layout.lineup[brk.id], self.spot, *self._mates)
        }
        free = [item for item in self.layout.lineup[brk.id] if item not in self.held]
        beside = [] if self.home == BIN else self.layout.lineup[self.home]
        fillers = [item for item in beside if item not in self.layout.position and item not in self.held]
        for along in (self._mates, *((*self._mates, filler) for filler in fillers)):
            going = sum(self.log.item_by_id[item].length for item in (self.spot, *along))
            for size in range(MOST_EXCHANGED + 1):
                for exchange in combinations(free, size):
                    if self._fits(brk, going - sum(length[item] for item in exchange)):
                        yield Way(brk.id, exchange, along)

    def tried(self, way: Way) -> Way:
        """With its rules and its dollars."""
        draft, slots = self.draft, self.slots(way)
        draft.put(slots)
        clashes = [*draft.tally.clashes(slots), *draft.order_clashes(slots)]
        places = {place: draft.order(place) for place in draft.places_of(slots)}
        draft.take_back(slots)
        after = self.layout.changed(places)
        shifted = {item for place, items in places.items() for item in items if place != BIN or item in slots}
        dollars = self._account.dollars(Effect.on(sorted(shifted), self.layout, after))
        rules = _distinct(self._words(one.rule, _whose(one)) for one in clashes)
        firm = not all(can_override(self.gate, one.rule, _whose(one)) for one in clashes)
        burdens = any(_whose(one) and self.spot not in _whose(one) for one in clashes)
        dollars = round(dollars, 2) + 0.0
        return replace(way, dollars=dollars, rules=rules, can_override=not firm, burdens_others=burdens)

    def _words(self, rule: Restriction, items: Collection[str]) -> str:
        others = [item for item in items if item != self.spot]
        return f"{self.layout.who(others[0])}: {rule.says}" if len(items) == len(others) == 1 else rule.says

    def _harm(self, way: Way) -> tuple[float, ...]:
        """To disturb another trade is worse than to earn less."""
        others = (*way.exchange, *way.along)
        traded = any(self.layout.place[item] != self.log.place_of[item] for item in others)
        return (
            not way.can_override,
            way.burdens_others,
            len(way.rules),
            traded,
            len(others),
            -(way.dollars or 0),
        )

    def into(self, brk: Break) -> list[Way]:
        """The best first."""
        ways = sorted(map(self.tried, islice(self._candidates(brk), MOST_WAYS)), key=self._harm)
        return ways or [Way(brk.id, rules=(*self._closed(brk.id)[0], NO_ROOM), can_override=False)]

    def _closed(self, place: str) -> tuple[Sequence[str], bool]:
        rules = list(self.draft.tally.closed_to(self.spot, place))
        words = _distinct(rule.says for rule in rules)
        return words, all(can_override(self.gate, rule, [self.spot]) for rule in rules)

    def best(self) -> Iterator[Way]:
        """For each other break. Where the spot itself may not go, no exchange is looked for."""
        for brk in (brk for brk in self.log.breaks if brk.id != self.home):
            rules, may = self._closed(brk.id)
            yield Way(brk.id, rules=tuple(rules), can_override=may) if rules else self.into(brk)[0]
