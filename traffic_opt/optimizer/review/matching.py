"""Finds one export's breaks and items in the next, where their ids, times and titles may have changed."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import product

from traffic_opt.base.clock import MINUTE
from traffic_opt.model import BIN, Item, Log, Spot, name_key

FURTHEST_SHIFT = 10 * MINUTE  # of the start of a break whose spots have changed too
Key = Callable[[Item, str], Hashable]
"""What an item in a place has in common with its match. None if it says nothing of that."""


def _order(item: Item) -> Hashable:
    names = (item.advertiser, item.contract, item.line) if isinstance(item, Spot) else ()
    return type(item), item.length, *map(name_key, names)


def _reference(item: Item, _: str) -> Hashable:
    return (item.reference, _order(item)) if isinstance(item, Spot) and item.reference else None


def _counted_ids(*logs: Log) -> set[str]:
    """Ids that only count like items, such as "C1" and "C1#2". They shift when one is added or cancelled."""
    later = {item for log in logs for item in log.item_by_id if "#" in item}
    return later | {item.partition("#")[0] for item in later}


def _keys(counted: Collection[str]) -> tuple[list[Key], list[Key]]:
    """The sure keys and the loose ones, each from the surest down."""
    return [
        lambda item, place: None if item.id in counted else (item.id, _order(item), place),
        _reference,
        lambda item, _: None if item.id in counted else (item.id, _order(item)),
        lambda item, place: (_order(item), item.house_number, item.title, place),
    ], [
        lambda item, place: (_order(item), place),
        lambda item, _: None if item.id in counted else (item.id, type(item)),
    ]


def _orders_by_break(log: Log) -> dict[str, Counter[Hashable]]:
    return {brk.id: Counter(_order(log.item_by_id[item]) for item in brk.items) for brk in log.breaks}


def _breaks(old: Log, new: Log) -> dict[str, str]:
    before, after, pairs = _orders_by_break(old), _orders_by_break(new), []
    for one, two in product(old.breaks, new.breaks):
        shift, is_named = abs(one.start - two.start), one.id == two.id
        if shift and not is_named and name_key(one.program) != name_key(two.program):
            continue
        is_far = shift > FURTHEST_SHIFT
        # One spot at another time may as well have been moved there.
        if not is_far or (len(one.items) > 1 and before[one.id] == after[two.id]):
            pairs.append((is_far, shift > 0, not is_named, shift, one.id, two.id))
    places, taken = {BIN: BIN}, set()
    for *_, was, now in sorted(pairs):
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
    guessed: frozenset[str] = frozenset()
    """The old ids of the items that were matched on little evidence."""

    @classmethod
    def of(cls, old: Log, result: Log, new: Log) -> "Match":
        """The new export may have items where the old one had them, or where its `result` put them."""
        places, items = _breaks(old, new), dict[str, str]()
        homes, targets = (
            {item: places.get(at) for item, at in log.place_of.items()} for log in (old, result)
        )
        sure, loose = _keys(_counted_ids(old, new))
        turns, certain = [(key, was) for key in (*sure, *loose) for was in (homes, targets)], set[str]()
        for key, was in [*turns, (lambda item, _: _order(item), homes)]:
            taken = set(items.values())
            left = _grouped((one for one in old.item_by_id.values() if one.id not in items), was, key)
            found = _grouped(
                (one for one in new.item_by_id.values() if one.id not in taken), new.place_of, key
            )
            for shared, ids in left.items():
                items |= zip(ids, found.get(shared, ()), strict=False)
            certain = set(items) if key in sure else certain
        return cls(places, items, frozenset(items.keys() - certain))
