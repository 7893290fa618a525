"""No move brings an advertiser or a piece of copy into a break that already has it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Literal

from traffic_opt.api import Apart, AtMost, Constraint, Frozen, Log, Spot, hookimpl, name_key
from traffic_opt_plugins.rules import firm_key

REMEDY = "Choose another break, or allow repeats under [plugins.repeats]."


class Settings(Frozen):
    by_advertiser: bool = True
    """No move brings an advertiser into a break that has it."""
    by_copy: bool = True
    """No move brings a copy code or a house number into a break that has it."""


def _advertiser(spot: Spot) -> tuple[str, str]:
    """Where the log names none, the spots of one brand or one contract still have the same advertiser."""
    fields = ("advertiser", "brand", "contract")
    return next(((field, name) for field in fields if (name := getattr(spot, field).strip())), ("", ""))


def _copy(spot: Spot) -> list[tuple[str, str]]:
    if spot.copy_code or spot.house_number:
        return [("copy", spot.copy_code), ("house number", spot.house_number)]
    # Two advertisers may both have a "Holiday Sale".
    return [] if spot.advertiser else [("title", spot.title)]


def _groups(log: Log, settings: Settings) -> Iterator[tuple[str, frozenset[str]]]:
    """The spots that share each name. A group inside another is left out, since it would bar nothing more."""
    named: dict[tuple[str, str], tuple[str, list[str]]] = {}
    for spot in log.spots:
        names = [_advertiser(spot)] if settings.by_advertiser else []
        for kind, name in names + (_copy(spot) if settings.by_copy else []):
            if key := firm_key(name) if kind == "advertiser" else name_key(name):
                named.setdefault((kind, key), (f"{kind} {name}", []))[1].append(spot.id)
    groups_of: dict[str, list[frozenset[str]]] = {}
    for words, ids in sorted(named.values(), key=lambda group: -len(group[1])):
        group = frozenset(ids)
        if len(group) > 1 and not any(group <= larger for larger in groups_of.get(ids[0], ())):
            for spot_id in ids:
                groups_of.setdefault(spot_id, []).append(group)
            yield words, group


def _no_new_repeat(
    log: Log, says: str, ids: frozenset[str], pairs: list[tuple[str, str]], each_break: Sequence[list[str]]
) -> Iterator[Constraint]:
    def at_most(limit: int | list[int], counting: Literal["spots", "moves"] = "spots") -> AtMost:
        return AtMost(
            says=says,
            remedy=REMEDY,
            spots=ids,
            groups=each_break,
            limit=limit,
            counting=counting,
            count_once=pairs,
        )

    riders = {second for first, second in pairs if log.place_of[first] == log.place_of[second]}
    held = Counter(log.place_of[spot] for spot in ids - riders)
    repeated = [brk for brk in log.breaks if held[brk.id] > 1]
    if not repeated:
        yield at_most(1)
        return
    # A break that came with a repeat may keep it. It takes one newcomer, once all of its own have left.
    yield at_most([max(held[brk.id], 1) for brk in log.breaks])
    yield at_most(1, "moves")
    together = [[item for item in brk.items if item in ids] for brk in repeated]
    yield Apart(
        says=says,
        remedy=REMEDY,
        spots=[spot for spots in together for spot in spots],
        others=ids,
        exempt=[*pairs, *(pair for spots in together for pair in combinations(spots, 2))],
    )


@hookimpl
def constraints(log: Log, settings: Settings) -> Iterator[Constraint]:
    if log.states_all_terms:
        return
    each_break = [[brk.id] for brk in log.breaks]
    sold = [(link.first, link.second) for link in log.whole_links if link.kind != "consecutive"]
    for words, ids in _groups(log, settings):
        pairs = [pair for pair in sold if ids.issuperset(pair)]
        yield from _no_new_repeat(log, f"No move repeats {words} in a break", ids, pairs, each_break)
