"""What a run means for the deals: what an impression is worth to each, and the lift at plain CPMs."""

from dataclasses import dataclass

from traffic_opt.model import Deal, Log
from traffic_opt.model.money import impressions_by_deal
from traffic_opt.model.shortfall import chance_short, finish_in_words
from traffic_opt.stewardship.lift import Gain, Lift


@dataclass(frozen=True)
class WeightRow:
    deal: str
    demo: str
    weight: float
    reason: str
    by_make_goods: bool = False
    """The deal is valued by its expected make-goods, and `weight` is its chance of ending short."""


@dataclass(frozen=True)
class LiftRow:
    """The guaranteed spots' CPM x thousands, with every weight at 1."""

    before: float
    after: float
    dollars: float
    percent: float | None
    spots_left_out: int = 0


def weight_row(deal: Deal, impressions: float) -> WeightRow:
    """For a log that gives the deal so many impressions."""
    if not (deal.projection and deal.projection.steers):
        return WeightRow(deal.id, deal.demo, deal.weight, deal.weight_reason or "Given with the deal.")
    short, error = deal.short_with(impressions), deal.projection.error
    chance, reason = round(chance_short(short, error), 2), finish_in_words(short, error, deal.demo)
    return WeightRow(deal.id, deal.demo, chance, reason, by_make_goods=True)


def weight_rows(log: Log) -> tuple[WeightRow, ...]:
    """The day's deals that were projected or weighted: the heaviest first, and then the most owed."""
    booked, had = {spot.deal for spot in log.spots}, impressions_by_deal(log)
    deals = [
        deal
        for deal in log.deals
        if deal.guaranteed
        and deal.id in booked
        and (deal.weight != 1 or deal.weight_reason or deal.projection)
    ]
    owed = {deal.id: deal.make_goods_with(had[deal.id]) if deal.projection else 0 for deal in deals}
    rows = [weight_row(deal, had[deal.id]) for deal in deals]
    return tuple(sorted(rows, key=lambda row: (-row.weight, -owed[row.deal], row.deal)))


def lift_rows(lift: Lift) -> tuple[LiftRow | None, LiftRow | None]:
    """On the forecast, and on actual ratings."""
    return _row(lift.forecast, 0), _row(lift.realised, lift.pending_spots)


def _row(gain: Gain | None, left_out: int) -> LiftRow | None:
    if gain is None:
        return None
    percent = None if gain.share is None else round(100 * gain.share, 4)
    return LiftRow(round(gain.before, 2), round(gain.after, 2), round(gain.dollars, 2), percent, left_out)
