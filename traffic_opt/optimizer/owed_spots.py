"""Makes it worth placing a spot of an order line, even where its deal has no need of the audience."""

from collections.abc import Iterator
from statistics import fmean

from traffic_opt.base.clock import UNIT
from traffic_opt.model import BIN, Log, Spot
from traffic_opt.model.constraints import Worth
from traffic_opt.settings.site import Site

MOVES = 4
"""So many may be made to find it room."""


def _value(spot: Spot, log: Log) -> float:
    deal, brk = log.deal_by_id.get(spot.deal or ""), log.break_by_id[log.place_of[spot.id]]
    return (deal.value_in(brk) or 0) * spot.length / UNIT if deal and deal.by_audience else spot.rate


def owed_spots_air(log: Log, site: Site) -> Iterator[Worth]:
    """A penalty, and so no part of the saving."""
    if not (owed := [spot.id for spot in log.spots if spot.origin]):
        return
    values = [_value(spot, log) for spot in log.spots if log.place_of[spot.id] != BIN]
    average = fmean([value for value in values if value] or [0])
    price = MOVES * max(site.min_gain_share * average, site.min_gain_per_move, 1)
    yield Worth(rule="order_lines", says="A spot that is owed airs", spots=tuple(owed), dollars={BIN: -price})
    if site.allow.binning and any(log.place_of[spot] == BIN for spot in owed):
        # It was sold from unsold time, so that price must not buy it another advertiser's place.
        theirs = tuple(spot.id for spot in log.spots if not spot.origin and log.place_of[spot.id] != BIN)
        says = "No spot makes way just for one that is owed"
        yield Worth(rule="order_lines", says=says, spots=theirs, dollars={BIN: -price})
