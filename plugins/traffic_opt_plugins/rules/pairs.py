"""Keeps piggybacks, sandwiches, bookends and consecutive-break pairs as they were sold."""

from collections.abc import Iterator

from traffic_opt.api import Constraint, Linked, Log, hookimpl

SAYS = {
    "piggyback": "A piggyback airs back to back, in order",
    "sandwich": "A sandwich airs in one break, in order, with a spot between",
    "bookend": "Bookends open and close one break",
    "consecutive": "This pair airs in one break and the next",
}


@hookimpl
def constraints(log: Log) -> Iterator[Constraint]:
    for link in log.whole_links:  # Seshadri (13) and (20)-(23)
        remedy = "Bring the two spots together, in order."
        yield Linked(
            says=SAYS[link.kind], remedy=remedy, kind=link.kind, first=link.first, second=link.second
        )
