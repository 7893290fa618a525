"""Puts expected make-goods in the score, and guards a result against raising them."""

from collections import defaultdict
from collections.abc import Iterator

from traffic_opt.base.clock import UNIT
from traffic_opt.model import Deal, Log, Spot
from traffic_opt.model.constraints import AudienceCurve
from traffic_opt.model.money import (
    HALF_A_CENT,
    changes_by_deal,
    impressions_by_deal,
    placed_revenue,
    price_of_an_impression,
    saved_by_deal,
)
from traffic_opt.settings.site import MakeGoods

RULE = "make_goods"
# Where the curve has a point, in standard deviations of the deal's finish from its guarantee.
BENDS = (-4, -3, -2.5, *(step / 4 for step in range(-8, 9)), 2.5, 3, 4)
# And near the log's own impressions, as shares of them, where most moves end.
NEARBY = (0.25, 0.5, 0.7, 0.85, 0.95, 1, 1.05, 1.15, 1.3, 1.5, 2, 3)
LEAST_STEP = 1.0  # impressions between points; nearer ones would have slopes of mere rounding


def steered_spots(log: Log) -> dict[str, list[Spot]]:
    """By deal, for the deals that are valued by their expected make-goods."""
    steered = {deal.id for deal in log.deals if deal.projection and deal.projection.steers}
    spots = defaultdict(list)
    for spot in log.spots:
        if spot.deal in steered:
            spots[spot.deal].append(spot)
    return spots


def _pace_floor(deal: Deal, had: float, least_pace: float) -> float:
    """The fewest impressions that the log may leave it. A deal that is under that pace already keeps all."""
    assert deal.projection and deal.guarantee is not None
    return min(max(least_pace * deal.projection.due * deal.guarantee - deal.projection.before, 0.0), had)


def _points(deal: Deal, had: float, most: float, floor: float, starving: float) -> list[tuple[float, float]]:
    """The make-goods avoided, less the price of the impressions, which the spots' `Worth` already counts."""
    assert deal.projection
    enough = deal.short_with(0)
    wanted = {
        0.0,
        most,
        *(had * share for share in NEARBY),
        *(enough + z * deal.projection.error for z in BENDS),
    }
    loads = [had] if had - floor < LEAST_STEP else [floor, had]
    for load in sorted(wanted):
        if 0 <= load <= most and all(abs(load - taken) >= LEAST_STEP for taken in loads):
            loads.append(load)
    owed, price = deal.make_goods_with(had), price_of_an_impression(deal)
    floor = loads[0]
    return [
        (load, owed - deal.make_goods_with(load) - price * (load - had) - starving * max(floor - load, 0))
        for load in sorted(loads)
    ]


def make_good_curves(log: Log, settings: MakeGoods) -> Iterator[AudienceCurve]:
    """Each is 0 for the log as it came. With the spots' `Worth`, it rises as the expected make-goods fall."""
    steered = steered_spots(log)
    had = impressions_by_deal(log) if steered else {}
    # Under its pace, an impression costs twice what any other deal could gain from it.
    starving = 2 * max((deal.weight * price_of_an_impression(deal) for deal in log.deals), default=0)
    demos = {log.deal_by_id[name].demo for name in steered}
    peaks = {demo: max((brk.audience.get(demo, 0) for brk in log.breaks), default=0) for demo in demos}
    for name, spots in steered.items():
        deal, units = log.deal_by_id[name], sum(spot.length for spot in spots) / UNIT
        most = max(units * peaks[deal.demo], had[name]) + 2 * LEAST_STEP
        yield AudienceCurve(
            rule=RULE,
            says=f"Deal {name} earns by the make-goods that it avoids",
            spots=tuple(sorted(spot.id for spot in spots)),
            demo=deal.demo,
            points=_points(
                deal, had[name], most, _pace_floor(deal, had[name], settings.least_pace), starving
            ),
        )


def steered_by_make_goods(log: Log) -> Log:
    """The log with no weights on its projected deals, but for those that staff set."""
    return log.replace(
        deals=[
            deal.replace(weight=1, projection=deal.projection.replace(steers=True))
            if deal.projection and not deal.weight_by_staff
            else deal
            for deal in log.deals
        ]
    )


def raises_make_goods(original: Log, result: Log) -> bool:
    """By more than the result earns otherwise. A deal that staff have weighted is worth what they said."""
    if not any(deal.projection for deal in original.deals):
        return False
    changes = changes_by_deal(original, result)
    avoided, earned = 0.0, placed_revenue(original, result)
    for name, dollars in saved_by_deal(original, changes).items():
        deal = original.deal_by_id[name]
        if deal.projection and not deal.weight_by_staff:
            avoided += dollars
        else:
            earned += (1 if deal.per_point else deal.weight) * price_of_an_impression(deal) * changes[name]
    return avoided + max(earned, 0) < -HALF_A_CENT
