"""Values a guaranteed or per-point spot by its demo's audience, and any other at its rate."""

from collections.abc import Iterator

from traffic_opt.api import BIN, Constraint, Deal, Log, OnlyIn, Site, Spot, Worth, hookimpl


def _by_audience(log: Log, deal: Deal, spots: list[Spot], binning: bool) -> Iterator[Constraint]:
    # Seshadri (6), M1. The weight is a plain multiplier, so the CPM belongs here.
    dollars = deal.values_in(log.breaks)
    says = f"Deal {deal.id} earns by its {deal.demo} audience"
    ids = [spot.id for spot in spots]
    yield Worth(says=says, spots=ids, dollars=dollars, per_30_seconds=True, demo=deal.demo, revenue=True)
    if len(dollars) < len(log.breaks):
        measured = [spot for spot in ids if log.place_of[spot] in dollars or log.place_of[spot] == BIN]
        yield OnlyIn(says=f"Only breaks with a known {deal.demo} audience", spots=measured, breaks=dollars)
    for spot in ids if binning and deal.guaranteed else ():  # (6), M2
        if owed := dollars.get(log.place_of[spot]):
            says = "A guaranteed spot in the bin needs a make-good"
            yield Worth(rule="make_goods", says=says, spots=[spot], dollars={BIN: -owed}, per_30_seconds=True)


@hookimpl
def constraints(log: Log, site: Site) -> Iterator[Constraint]:
    by_deal: dict[str, list[Spot]] = {}
    by_rate: dict[float, list[str]] = {}
    for spot in log.spots:
        deal = log.deal_by_id.get(spot.deal or "")
        if deal and deal.by_audience:
            by_deal.setdefault(deal.id, []).append(spot)
        elif spot.rate:
            by_rate.setdefault(spot.rate, []).append(spot.id)
    for name, spots in by_deal.items():
        yield from _by_audience(log, log.deal_by_id[name], spots, site.allow.binning)
    for rate, ids in by_rate.items():
        dollars = dict.fromkeys(log.break_by_id, rate)
        yield Worth(says="Earns its rate wherever it airs", spots=ids, dollars=dollars, revenue=True)
