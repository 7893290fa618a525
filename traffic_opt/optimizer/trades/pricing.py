"""The forecast dollars of a trade, which are those of `model.money`, one trade at a time."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from traffic_opt.checker import Layout
from traffic_opt.model import BIN
from traffic_opt.model.money import price_of_an_impression


@dataclass
class Effect:
    """What some changes do for the deals, and for the spots that are sold at a rate."""

    impressions: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    """By deal."""
    revenue: float = 0.0

    @classmethod
    def on(cls, items: Iterable[str], before: Layout, after: Layout) -> "Effect":
        effect, log = cls(), before.log
        for spot in (log.spot_by_id[item] for item in items if item in log.spot_by_id):
            deal = log.deal_by_id.get(spot.deal or "")
            if deal and deal.by_audience:
                more = after.impressions(spot.id, deal.demo) - before.impressions(spot.id, deal.demo)
                effect.impressions[deal.id] += more
            else:
                effect.revenue += spot.rate * ((before.place[spot.id] == BIN) - (after.place[spot.id] == BIN))
        return effect


class Account:
    """Each deal's impressions in a layout, to which effects are added in turn."""

    def __init__(self, layout: Layout) -> None:
        self.deals = layout.log.deal_by_id
        self.has: dict[str, float] = defaultdict(float)
        for spot in layout.log.spots:
            if (deal := self.deals.get(spot.deal or "")) and deal.by_audience:
                self.has[deal.id] += layout.impressions(spot.id, deal.demo)

    def saved(self, name: str, more: float) -> float:
        deal, has = self.deals[name], self.has[name]
        if deal.projection:
            return deal.make_goods_with(has) - deal.make_goods_with(has + more)
        return price_of_an_impression(deal) * more

    def dollars(self, effect: Effect) -> float:
        return effect.revenue + sum(self.saved(name, more) for name, more in effect.impressions.items())

    def add(self, effect: Effect) -> None:
        for name, more in effect.impressions.items():
            self.has[name] += more


def priced(original: Layout, effects: Sequence[Effect], total: float) -> list[float]:
    """What each adds to the more valuable ones, in cents that add up to the total.

    A deal's first impressions are worth the most, so a trade is worth less once others have helped its deal.
    """
    account, dollars = Account(original), [0.0] * len(effects)
    waiting = sorted((-account.dollars(effect), index) for index, effect in enumerate(effects))
    while waiting:
        _, index = heapq.heappop(waiting)
        worth = account.dollars(effects[index])
        if waiting and -worth > waiting[0][0]:
            heapq.heappush(waiting, (-worth, index))
            continue
        account.add(effects[index])
        dollars[index] = round(worth, 2) + 0.0
    if dollars:
        largest = max(range(len(dollars)), key=lambda index: abs(dollars[index]))
        dollars[largest] = round(dollars[largest] + total - sum(dollars), 2) + 0.0
    return dollars
