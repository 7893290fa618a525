"""What a move must earn, and how many changes staff are asked to read."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from traffic_opt.checker import Verdict
from traffic_opt.model import BIN, Log
from traffic_opt.model.constraints import Worth
from traffic_opt.model.money import impressions_by_deal
from traffic_opt.optimizer.make_goods import steered_spots
from traffic_opt.settings.site import Site

LAST_DAY_SHARE = 0.15
"""Of the price, for a deal with no later day. Until then later logs may help it, on fresher ratings."""


def _is_fixed(log: Log, site: Site) -> bool:
    return log.states_all_terms or "min_gain_per_move" in site.model_fields_set


def move_price(original: Verdict, site: Site) -> float:
    """Dollars. By default they scale with the station, whose spots may sell for $50 or for $50,000."""
    values = [value for value in original.value_of.values() if value > 0]
    if _is_fixed(original.layout.log, site) or not values:
        return site.min_gain_per_move
    return max(site.min_gain_share * fmean(values), site.min_gain_per_move)


def most_changes(log: Log, site: Site) -> int | None:
    """In one trade. A site that gives a move's price and no `[trades]` table gets all that earn it."""
    return (
        None if _is_fixed(log, site) and "trades" not in site.model_fields_set else site.trades.most_changes
    )


def most_trades(log: Log, site: Site) -> int | None:
    """Of those that move something. The rest of the site's limit is left for new copy."""
    if most_changes(log, site) is None:
        return None
    limit = site.trades.most_trades * max(len({log.day.date_at(brk.start) for brk in log.breaks}), 1)
    rotated = sum(len(slot) for order in log.copy_orders for slot in order.slots)
    return limit - min(math.ceil(rotated / site.trades.most_changes), limit // 4)


def last_chance_discounts(log: Log, site: Site, price: float) -> Iterator[Worth]:
    """Lowers the price as a deal's flight runs out. This steers the search, and is not in the score."""
    if _is_fixed(log, site):
        return
    today = impressions_by_deal(log)
    for name, spots in steered_spots(log).items():
        projection = log.deal_by_id[name].projection
        if not (projection and today[name]):
            continue
        later = projection.after / (today[name] + projection.after)
        discount = (1 - LAST_DAY_SHARE) * price * (1 - later**2)
        by_home = defaultdict(list)
        for spot in spots:
            by_home[log.place_of[spot.id]].append(spot.id)
        for home, ids in by_home.items():
            if home != BIN:
                yield Worth(says="Few days are left to help this deal", spots=ids, dollars={home: -discount})
