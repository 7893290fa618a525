"""Finds billboards, and the spots of their sponsors that air with them."""

import re
from collections.abc import Iterator
from functools import lru_cache

from traffic_opt.api import SECOND, Break, Item, Log, Spot, name_key
from traffic_opt_plugins.rules import firm_key

LONGEST_BILLBOARD = 10 * SECOND
LONGEST_GAP = 10 * SECOND  # a log may put a billboard in a break of its own
_BILLBOARD = re.compile(r"\b(billboard|bb|sponsor(ed|ship)?|brought to you|presented by|courtesy of)\b")
_TYPE_COLUMNS = ("spot_type", "ad_type")


@lru_cache(maxsize=65536)
def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name_key(text)))


def _field(item: Item, name: str) -> str:
    """The readers keep an unpaid item's advertiser and contract among its own columns."""
    text = getattr(item, name, None) or item.extra.get(name, "")
    return firm_key(text) if name == "advertiser" else name_key(text)


def _called_billboard(item: Item) -> bool:
    texts = (item.title, *(item.extra.get(column, "") for column in _TYPE_COLUMNS))
    return any(text and _BILLBOARD.search(_words(text)) for text in texts)


def _is_sponsor(spot: Spot, billboard: Item) -> bool:
    if any(
        (own := _field(billboard, f)) and own == _field(spot, f) for f in ("advertiser", "brand", "contract")
    ):
        return True
    names = [name for name in map(_words, (spot.advertiser, firm_key(spot.advertiser), spot.brand)) if name]
    if _called_billboard(billboard):  # "Brought to you by Acme" means Acme Motors
        names += [name.removeprefix("the ").split()[0] for name in names]
    return any(f" {name} " in f" {_words(billboard.title)} " for name in names)


def _is_tag_of(item: Spot, spot: Item) -> bool:
    """In a log with no types, a billboard shows only as a few seconds beside its advertiser's spot."""
    own = (
        isinstance(spot, Spot)
        and item.advertiser
        and _field(item, "advertiser") == _field(spot, "advertiser")
    )
    return bool(own) and item.length <= LONGEST_BILLBOARD < spot.length


def _stretches(log: Log) -> Iterator[list[Item]]:
    """The items of each break, or of breaks that follow each other at once."""
    items: list[Item] = []
    for before, brk in zip((None, *log.breaks), log.breaks, strict=False):
        if before and brk.start - before.end > LONGEST_GAP:
            yield items
            items = []
        items += map(log.item_by_id.__getitem__, brk.items)
    yield items


def _held(items: list[Item]) -> Iterator[str]:
    spots = [item for item in items if isinstance(item, Spot)]
    for number, item in enumerate(items):
        if isinstance(item, Spot):
            if _called_billboard(item):
                yield item.id  # it speaks of the program around it, with or without a spot
            elif not any(_is_tag_of(item, other) for other in items[max(number - 1, 0) : number + 2]):
                continue
        for spot in spots:
            if spot is not item and _is_sponsor(spot, item):
                yield from (item.id, spot.id)


def sponsorships(log: Log) -> Iterator[tuple[Break, list[str]]]:
    """Each break that has any, with its billboards and their sponsors' spots in airing order."""
    held = {item for items in _stretches(log) for item in _held(items)}
    for brk in log.breaks:
        if own := [item for item in brk.items if item in held]:
            yield brk, own
