"""Gives spots the positions that they were sold, and keeps competitors from airing next to them where that
was promised."""

from collections.abc import Iterator

from traffic_opt.api import Constraint, Log, Placed, Spot, hookimpl, name_key

Sale = tuple[frozenset[int], frozenset[str] | None]
"""Positions, and the breaks in which they hold; None is all."""


def _describe(positions: frozenset[int]) -> str:
    count = len(positions)
    for word, run in (("first", range(1, count + 1)), ("last", range(-count, 0))):
        if positions == set(run):
            return f"the {word} position" if count == 1 else f"the {word} {count} positions"
    names = ("last" if p == -1 else f"{-p} from last" if p < 0 else str(p) for p in sorted(positions))
    return f"position {' or '.join(names)}"


def _sales(log: Log, spot: Spot) -> Iterator[Sale]:
    special = {name: sold for name, sold in spot.positions_by_break.items() if name in log.break_by_id}
    if spot.positions:
        yield spot.positions, frozenset(log.break_by_id.keys() - special) if special else None
    for name, positions in special.items():
        if positions:
            yield positions, frozenset([name])


def _rivals(log: Log, spot: Spot, in_category: list[Spot]) -> list[str]:
    """Other advertisers of its category, and whoever a separation names as its rival."""
    rivals = [other.id for other in in_category if name_key(other.advertiser) != name_key(spot.advertiser)]
    for separation in log.separations:
        names, own = set(map(name_key, separation.between)), name_key(getattr(spot, separation.by))
        if len(names) == 2 and own in names:
            rivals += [s.id for s in log.spots if name_key(getattr(s, separation.by)) in names - {own}]
    return rivals


@hookimpl
def constraints(log: Log) -> Iterator[Constraint]:
    sold: dict[Sale, list[str]] = {}
    for spot in log.spots:
        for sale in _sales(log, spot):
            sold.setdefault(sale, []).append(spot.id)
    for (positions, breaks), spots in sold.items():  # Seshadri (11) and (19)
        yield Placed(
            says=f"Sold for {_describe(positions)}{'' if breaks is None else ' in this break'}",
            remedy="Reorder the break, or move a spot.",
            spots=spots,
            positions=positions,
            breaks=breaks,
        )

    categories, pairs = log.spots_by("category"), [(link.first, link.second) for link in log.whole_links]
    for spot in log.spots:
        if spot.no_rival_adjacent:
            yield Placed(
                says=f"No competitor next to {spot.advertiser or spot.id}",
                remedy="Put another item between them.",
                spots=[spot.id],
                not_next_to=_rivals(log, spot, categories.get(name_key(spot.category), [])),
                exempt=pairs,
            )
