"""Penalizes a brand or an advertiser in neighboring breaks, and a deal that is bunched in some hours."""

from collections.abc import Iterator

from pydantic import Field

from traffic_opt.api import Constraint, Crowding, Frozen, Log, Spot, Spread, hookimpl

SHARES = {"brand_penalty", "advertiser_penalty", "uniformity_penalty"}
TIE_BREAKER = 0.1
"""A move avoids make-goods worth a few percent of its spot, which the full penalties would swamp."""


class Settings(Frozen):
    """Where deals are valued by their make-goods, a penalty that is not written is a tenth as large."""

    brand_penalty: float = Field(0.3, ge=0, le=10)
    """A spot loses this share of its value if its brand is in a neighboring break."""
    advertiser_penalty: float = Field(0.2, ge=0, le=10)
    """A spot loses this share of its value if its advertiser is in a neighboring break."""
    uniformity_penalty: float = Field(0.2, ge=0, le=10)
    """Each spot above or below a deal's hourly mean costs this share of the value of 30 seconds."""
    hourly_tolerance: float = Field(1, ge=0, le=1000)
    """A deal may be this many spots above or below its hourly mean at no cost."""


def _hourly(log: Log, share: float, tolerance: float) -> Iterator[Constraint]:
    hours = list(log.breaks_by_hour().values())
    groups = [frozenset(brk.id for brk in breaks) for breaks in hours]
    by_deal: dict[str | None, list[Spot]] = {}
    for spot in log.spots:
        by_deal.setdefault(spot.deal, []).append(spot)
    for deal in log.deals:  # Seshadri (10)
        spots = by_deal.get(deal.id, [])
        reach = frozenset[str]().union(*{log.breaks_open_to(spot) for spot in spots})
        reached = [hour for hour, group in enumerate(groups) if not group.isdisjoint(reach)]
        if not reached or not deal.guaranteed:
            continue
        values = [deal.values_in(hours[hour]).values() for hour in reached]
        yield Spread(
            rule="hourly_spread",
            says=f"Deal {deal.id} is spread evenly over its hours",
            spots=[spot.id for spot in spots],
            groups=[groups[hour] for hour in reached],
            target=len(spots) / len(reached),
            tolerance=tolerance,
            dollars=[share * sum(known) / max(len(known), 1) for known in values],
        )


@hookimpl
def constraints(log: Log, settings: Settings) -> Iterator[Constraint]:
    figures = settings.model_dump()
    if any(deal.projection and deal.projection.steers for deal in log.deals):
        figures |= {name: TIE_BREAKER * figures[name] for name in SHARES - settings.model_fields_set}
    figures |= log.policy.model_dump(exclude_none=True)
    for by in ("brand", "advertiser"):  # Seshadri (8) and (9)
        share = figures[f"{by}_penalty"]
        for spots in log.spots_by(by).values() if share else ():
            if len(spots) > 1:
                says = f"{getattr(spots[0], by)} stays out of neighboring breaks"
                yield Crowding(rule=f"{by}_spread", says=says, spots=[spot.id for spot in spots], share=share)
    if figures["uniformity_penalty"]:
        yield from _hourly(log, figures["uniformity_penalty"], figures["hourly_tolerance"])
