"""What a result saves, in dollars that the station would otherwise lose. No rule's penalty is among them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from traffic_opt.base.clock import UNIT
from traffic_opt.model.basics import BIN
from traffic_opt.model.deals import Deal
from traffic_opt.model.items import Spot
from traffic_opt.model.log import Log

USUAL_ERROR = 0.15
"""A forecast's standard deviation over its mean, where the forecast does not give one."""
HALF_A_CENT = 0.005
DRAWS = 1000
SHARED_BY_DEALS = 0.3
"""The part of the variance of a deal's finish that it shares with the other deals."""


@dataclass(frozen=True)
class Money:
    """Forecast dollars."""

    saved: float
    """The sum of `make_goods_avoided`, `placed_revenue` and `audience_value`."""
    low: float
    high: float
    """The saving falls between these four times in five, given the forecast's error."""
    make_goods_avoided: float
    placed_revenue: float
    """The rates of the spots that leave the bin, less those that go to it, if sold at a rate."""
    audience_value: float
    """The price of the audience gained by deals that have no guarantee to be projected against."""
    make_goods_before: float
    make_goods_after: float
    """Expected at the ends of the flights of the log's deals."""


def impressions_by_deal(log: Log) -> dict[str, float]:
    """Of the deals that are sold on their audience. An unknown audience counts as none."""
    totals = {deal.id: 0.0 for deal in log.deals if deal.by_audience}
    for spot in log.spots:
        if spot.deal in totals:
            totals[spot.deal] += log.impressions(spot.id, log.deal_by_id[spot.deal].demo) or 0.0
    return totals


def price_of_an_impression(deal: Deal) -> float:
    if deal.per_point:
        return deal.cpp * 100 / deal.universe if deal.universe else 0.0
    return deal.cpm / 1000


def saved_by_deal(original: Log, changes: Mapping[str, float]) -> dict[str, float]:
    """The dollars that each deal saves or earns, if it gets so many more impressions than in the original."""
    had, saved = impressions_by_deal(original), {}
    for name, change in changes.items():
        deal = original.deal_by_id[name]
        if deal.projection:
            saved[name] = deal.make_goods_with(had[name]) - deal.make_goods_with(had[name] + change)
        else:
            saved[name] = price_of_an_impression(deal) * change
    return saved


def changes_by_deal(original: Log, result: Log) -> dict[str, float]:
    had, has = impressions_by_deal(original), impressions_by_deal(result)
    return {name: has[name] - had[name] for name in had if has[name] != had[name]}


def _rate_earned(spot: Spot, original: Log, result: Log) -> float:
    return spot.rate * ((original.place_of[spot.id] == BIN) - (result.place_of[spot.id] == BIN))


def placed_revenue(original: Log, result: Log) -> float:
    by_audience = {deal.id for deal in original.deals if deal.by_audience}
    return sum(
        _rate_earned(spot, original, result) for spot in original.spots if spot.deal not in by_audience
    )


def money(original: Log, result: Log) -> Money:
    changes, had = changes_by_deal(original, result), impressions_by_deal(original)
    saved = saved_by_deal(original, changes)
    avoided = sum(dollars for name, dollars in saved.items() if original.deal_by_id[name].projection)
    owed = sum(deal.make_goods_with(had[deal.id]) for deal in original.deals if deal.projection)
    revenue = placed_revenue(original, result)
    audience = sum(saved.values()) - avoided
    total = _cents(_cents(avoided) + _cents(revenue) + _cents(audience))
    low, high = _range(original, result, changes)
    return Money(
        saved=total,
        low=min(_cents(revenue + low), total),
        high=max(_cents(revenue + high), total),
        make_goods_avoided=_cents(avoided),
        placed_revenue=_cents(revenue),
        audience_value=_cents(audience),
        make_goods_before=_cents(owed),
        make_goods_after=_cents(owed - avoided),
    )


def _cents(dollars: float) -> float:
    return round(dollars, 2) + 0.0  # never minus zero


def _units_gained(original: Log, result: Log) -> dict[tuple[str, str], float]:
    """By deal and break."""
    units: dict[tuple[str, str], float] = defaultdict(float)
    for spot in original.spots:
        old, new = original.place_of[spot.id], result.place_of[spot.id]
        if spot.deal and old != new:
            units[spot.deal, old] -= spot.length / UNIT
            units[spot.deal, new] += spot.length / UNIT
    return units


def _range(original: Log, result: Log, changes: Mapping[str, float]) -> tuple[float, float]:
    """By simulation, of each break's audience and each deal's finish. The draws are the same every time."""
    if not changes:
        return 0.0, 0.0
    import numpy as np

    chance, had = np.random.default_rng(0), impressions_by_deal(original)
    luck = dict(zip(original.break_by_id, chance.standard_normal((len(original.breaks), DRAWS)), strict=True))
    gained = {name: np.full(DRAWS, change) for name, change in changes.items()}
    for (name, place), units in _units_gained(original, result).items():
        if name in gained and place != BIN:
            brk, demo = original.break_by_id[place], original.deal_by_id[name].demo
            gained[name] += (
                units * brk.audience_sd.get(demo, USUAL_ERROR * brk.audience.get(demo, 0)) * luck[place]
            )
    shared, saved = chance.standard_normal(DRAWS) * SHARED_BY_DEALS**0.5, np.zeros(DRAWS)
    for name, more in gained.items():
        deal = original.deal_by_id[name]
        if deal.projection:
            own = chance.standard_normal(DRAWS) * (1 - SHARED_BY_DEALS) ** 0.5
            short = deal.short_with(had[name]) + deal.projection.error * (shared + own)
            saved += price_of_an_impression(deal) * (short.clip(0) - (short - more).clip(0))
        else:
            saved += price_of_an_impression(deal) * more
    low, high = np.quantile(saved, [0.1, 0.9])
    return float(low), float(high)


def saved_by_spot(original: Log, result: Log) -> dict[str, float]:
    """Each spot's part of the saving: its change in impressions, at their average worth to its deal."""
    changes, had = changes_by_deal(original, result), impressions_by_deal(original)
    saved, parts = saved_by_deal(original, changes), {}
    for spot in original.spots:
        deal = original.deal_by_id.get(spot.deal or "")
        if deal is None or not deal.by_audience:
            parts[spot.id] = _rate_earned(spot, original, result)
            continue
        if abs(changes.get(deal.id, 0)) > 1:
            each = saved[deal.id] / changes[deal.id]
        elif deal.projection:
            each = deal.make_goods_with(had[deal.id]) - deal.make_goods_with(had[deal.id] + 1)
        else:
            each = price_of_an_impression(deal)
        old, new = (log.impressions(spot.id, deal.demo) or 0.0 for log in (original, result))
        parts[spot.id] = each * (new - old)
    return parts
