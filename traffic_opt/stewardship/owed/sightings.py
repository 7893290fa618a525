"""A spot of a log or of an as-run file, in the few terms by which an order line knows its own."""

from collections.abc import Iterable
from typing import NamedTuple

from traffic_opt.base.clock import SECOND, Ticks
from traffic_opt.model import BIN, Log, Spot, name_key
from traffic_opt.model.order_lines import line_and_number
from traffic_opt.model.trades import UNNUMBERED

Likeness = tuple[str, int]
"""Whose spot it is, and its seconds. Like spots can stand for each other."""


def likeness(spot: Spot) -> Likeness:
    return name_key(spot.deal or spot.contract or spot.advertiser or spot.title), round(spot.length / SECOND)


def traffic_number(spot: Spot) -> str:
    """With its contract line, since some systems number spots from 1 in each."""
    return "/".join(
        name_key(part).lstrip("0") for part in (spot.contract, spot.line, spot.reference or spot.id)
    )


def own_id(spot: Spot) -> tuple[int, int] | None:
    """The line and number that its id names. BXF carries them as the spot's reference."""
    return line_and_number(spot.id) or line_and_number(spot.reference)


def is_late_order(spot: Spot) -> bool:
    """An export says so only if it has kept the id that the site gave the order."""
    return spot.late_order or spot.id.startswith(UNNUMBERED) or spot.reference.startswith(UNNUMBERED)


class Sighting(NamedTuple):
    spot: Spot
    clock: Ticks | None
    """None in the bin."""
    program: str = ""
    no_charge: bool = False
    """It has the marks of a make-good."""


def sightings_in(log: Log) -> list[Sighting]:
    """Those on air first. One of our own that waits in the bin has not been sighted anywhere."""
    charged = {likeness(spot)[0] for spot in log.spots if spot.rate}

    def sighting(spot: Spot) -> Sighting:
        brk, deal = log.break_by_id.get(log.place_of[spot.id]), log.deal_by_id.get(spot.deal or "")
        after_flight = bool(deal and deal.last_date and deal.last_date < log.day.date)
        no_charge = after_flight or (not spot.rate and likeness(spot)[0] in charged)
        return Sighting(
            spot, log.day.clock(brk.start) if brk else None, brk.program if brk else "", no_charge
        )

    spots = (spot for spot in log.spots if not (log.place_of[spot.id] == BIN and own_id(spot)))
    # A log may open with the evening before, whose spots are that day's.
    found = (one for one in map(sighting, spots) if (one.clock or 0) >= 0)
    return sorted(found, key=lambda one: (one.clock is None, one.clock or 0))


def on_air(sightings: Iterable[Sighting]) -> list[Sighting]:
    return [one for one in sightings if one.clock is not None]
