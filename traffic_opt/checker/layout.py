"""Where each item stands in a lineup."""

import copy
from collections.abc import Collection, Iterable, Sequence

from traffic_opt.base.clock import UNIT, Ticks
from traffic_opt.model import BIN, Lineup, Log


class Layout:
    """A lineup of a log's items. The log's own lineup is the original, from which moves are counted."""

    def __init__(self, log: Log, lineup: Lineup) -> None:
        self.log, self.lineup = log, lineup
        self.place = {item: place for place, items in lineup.items() for item in items}
        self.break_number = {brk.id: number for number, brk in enumerate(log.breaks)}
        self.slot: dict[str, int] = {}
        self.position: dict[str, int] = {}  # among paid spots, from 1
        self.offset: dict[str, Ticks] = {}
        self.spot_count: dict[str, int] = {}
        self.content: dict[str, Ticks] = {}
        self._groups_of: dict[int, tuple[object, dict[str, list[int]]]] = {}
        for brk in log.breaks:
            self._lay_out(brk.id)

    def _lay_out(self, break_id: str) -> None:
        log, position, offset = self.log, 0, 0
        for slot, item in enumerate(self.lineup[break_id]):
            self.slot[item], self.offset[item] = slot, offset
            offset += log.item_by_id[item].length
            if item in log.spot_by_id:
                position = self.position[item] = position + 1
        self.spot_count[break_id], self.content[break_id] = position, offset

    def changed(self, places: Lineup) -> "Layout":
        """A copy in which some places hold other items. Quicker than laying out the whole day."""
        other = copy.copy(self)
        other.lineup = {**self.lineup, **places}
        for name in ("place", "slot", "position", "offset", "spot_count", "content"):
            setattr(other, name, getattr(self, name).copy())
        for place, items in places.items():
            other.place.update(dict.fromkeys(items, place))
            if place != BIN:
                other._lay_out(place)
        for item in places.get(BIN, ()):
            if item in other.slot:
                del other.slot[item], other.offset[item]
                other.position.pop(item, None)
        return other

    def on_air(self, items: Iterable[str]) -> list[str]:
        return [item for item in items if self.place[item] != BIN]

    def number(self, item: str) -> int:
        """The number of an item's break, in time order."""
        return self.break_number[self.place[item]]

    def impressions(self, item: str, demo: str) -> float:
        """In 30-second units. There are none in the bin, or where the audience is unknown."""
        if self.place[item] == BIN:
            return 0.0
        brk, length = self.log.break_by_id[self.place[item]], self.log.item_by_id[item].length
        viewers = brk.audience.get(demo, 0.0)
        if item in self.position:
            viewers *= brk.audience_factor(demo, self.position[item], self.offset[item], length)
        return viewers * length / UNIT

    def members(self, items: Iterable[str], groups: Sequence[Collection[str]]) -> dict[int, list[str]]:
        """Which of these items each group of breaks holds; empty groups are left out."""
        if id(groups) not in self._groups_of:  # many constraints share one list of groups
            groups_of: dict[str, list[int]] = {}
            for number, group in enumerate(groups):
                for place in group:
                    groups_of.setdefault(place, []).append(number)
            self._groups_of[id(groups)] = groups, groups_of
        held: dict[int, list[str]] = {}
        for item in items:
            for number in self._groups_of[id(groups)][1].get(self.place[item], ()):
                held.setdefault(number, []).append(item)
        return held

    def when(self, item: str) -> str:
        """`at 20:10:00`, or `in the bin`."""
        place = self.place[item]
        return "in the bin" if place == BIN else f"at {self.log.day.label(self.log.break_by_id[place].start)}"

    def who(self, item: str) -> str:
        spot = self.log.spot_by_id.get(item)
        return (spot and spot.advertiser) or self.log.item_by_id[item].title or item
