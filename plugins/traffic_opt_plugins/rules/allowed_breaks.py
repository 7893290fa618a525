"""Keeps each spot inside its contract's times, days and programs."""

from collections.abc import Iterator

from traffic_opt.api import Constraint, Log, OnlyIn, Spot, hookimpl


def _not_over_the_edge(log: Log, spots: list[Spot]) -> Iterator[Constraint]:
    """A spot is billed by its own start, so it never moves into a break that runs past its window."""
    whole = log.breaks_open_to(spots[0], throughout=True)
    if whole != log.breaks_open_to(spots[0]):
        says = f"Sold for {spots[0].ordered_for}, for the whole of any break that it moves to"
        for spot in spots:
            yield OnlyIn(says=says, spots=[spot.id], breaks=whole | {log.place_of[spot.id]})


@hookimpl
def constraints(log: Log) -> Iterator[Constraint]:
    alike: dict[object, list[Spot]] = {}
    for spot in log.spots:
        if any(terms := (spot.windows, spot.programs, spot.barred_programs, spot.not_in_or_next_to)):
            alike.setdefault(terms, []).append(spot)
    for spots in alike.values():
        yield OnlyIn(
            says=f"Sold for {spots[0].ordered_for}",
            remedy="Move the spot to a break that its order allows, or correct the order.",
            spots=[spot.id for spot in spots],
            breaks=log.breaks_open_to(spots[0]),
        )
        if log.timed:
            yield from _not_over_the_edge(log, spots)
