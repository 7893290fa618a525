"""Finds one export's breaks and items in the next, where their ids, times and titles may have changed."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass

from traffic_opt.base.clock import MINUTE
from traffic_opt.model import BIN, Item, Log, Spot, name_key

FURTHEST_SHIFT = 10 * MINUTE  # of a break's start, when a program is retimed
Key = Callable[[Item, str], Hashable]
"""What an item in a place has in common with its match. None if it says nothing of that."""


def _order(item: Item) -> Hashable:
    names = (item.advertiser, item.contract, item.line) if isinstance(item, Spot) else ()
    return type(item), item.length, *map(name_key, names)


def _reference(item: Item, _: str) -> Hashable:
    return (item.reference, _order(item)) if isinstance(item, Spot) and item.reference else None


# From the surest to the loosest. An id that only counts like items, such as "C1#2", shifts when one is added.
_KEYS: tuple[Key, ...] = (
    lambda item, place: (item.id, _order(item), place),
    _reference,
    lambda item, _: None if "#" in item.id else (item.id, _order(item)),
    lambda item, place: (_order(item), item.house_number, item.title, place),
    lambda item, place: (_order(item), place),
    lambda item, _: None if "#" in item.id else (item.id, type(item)),
)


def _breaks(old: Log, new: Log) -> dict[str, str]:
    pairs = [
        (one.id != two.id, abs(one.start - two.start), one.id, two.id)
        for one in old.breaks
        for two in new.breaks
        if abs(one.start - two.start) <= FURTHEST_SHIFT
        and (one.start == two.start or one.id == two.id or name_key(one.program) == name_key(two.program))
    ]
    places, taken = {BIN: BIN}, set()
    for *_, was, now in sorted(pairs, key=lambda pair: (pair[1] > 0, *pair)):
        if was not in places and now not in taken:
            places[was] = now
            taken.add(now)
    return places


def _grouped(
    items: Iterable[Item], place_of: Mapping[str, str | None], key: Key
) -> dict[Hashable, list[str]]:
    groups = defaultdict(list)
    for item in items:
        if (shared := key(item, place_of[item.id] or item.id)) is not None:
            groups[shared].append(item.id)
    return groups


@dataclass(frozen=True)
class Match:
    """The new id of each place and item that is still there."""

    places: Mapping[str, str]
    items: Mapping[str, str]

    @classmethod
    def of(cls, old: Log, result: Log, new: Log) -> "Match":
        """The new export may have items where the old one had them, or where its `result` put them."""
        places, items = _breaks(old, new), dict[str, str]()
        homes, targets = (
            {item: places.get(at) for item, at in log.place_of.items()} for log in (old, result)
        )
        turns = [(key, was) for key in _KEYS for was in (homes, targets)]
        for key, was in [*turns, (lambda item, _: _order(item), homes)]:
            taken = set(items.values())
            left = _grouped((one for one in old.item_by_id.values() if one.id not in items), was, key)
            found = _grouped(
                (one for one in new.item_by_id.values() if one.id not in taken), new.place_of, key
            )
            for shared, ids in left.items():
                items |= zip(ids, found.get(shared, ()), strict=False)
        return cls(places, items)
