"""Turns the coming logs and the deals' deliveries into a week, and asks the plugins for its weights."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence

from traffic_opt.base.clock import UNIT
from traffic_opt.base.errors import PluginError
from traffic_opt.model import Deal, Log
from traffic_opt.model.weighting import Avail, Lot, Need, Week, Weight
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.delivery import Delivery, units_left


def wants_weight(deal: Deal) -> bool:
    return deal.guaranteed and deal.guarantee is not None and not deal.weight_by_staff


def weighers(plugins: Plugins) -> list[str]:
    """The plugins that may give weights. By default the built-in one gives none, which spares the asking."""
    named = plugins.implementing("weigh_deals")
    return [name for name in named if getattr(plugins.found[name].settings, "gives_weights", True)]


def _inventory(logs: Sequence[Log]) -> tuple[list[Avail], dict[str, list[Lot]]]:
    avails: list[Avail] = []
    lots: dict[str, list[Lot]] = {}
    for log in logs:
        index: dict[str, int] = {}
        ticks: Counter[tuple[str, frozenset[str]]] = Counter()
        for brk in log.breaks:
            spots = [s for item in brk.items if (s := log.spot_by_id.get(item)) and s.deal in log.deal_by_id]
            if length := sum(spot.length for spot in spots):
                index[brk.id] = len(avails)
                avails.append(Avail(length / UNIT, brk.audience, brk.audience_sd))
            for spot in spots:
                allowed = log.breaks_open_to(spot)
                stays = spot.locked or brk.id not in allowed
                ticks[spot.deal or "", frozenset([brk.id]) if stays else allowed] += spot.length
        for (deal, breaks), length in ticks.items():
            open_to = sorted(index[name] for name in breaks if name in index)
            if length:
                lots.setdefault(deal, []).append(Lot(length / UNIT, open_to))
    return avails, lots


def _need(deal: Deal, lots: list[Lot], delivery: Delivery, dates: Sequence[dt.date]) -> Need:
    booked = sum(lot.units for lot in lots)
    days = sum((deal.first_date or date) <= date <= (deal.last_date or date) for date in dates)
    left = units_left(deal, delivery, dates[0], booked / max(days, 1))
    if not wants_weight(deal) or deal.guarantee is None or left is None:
        return Need(deal, lots)
    owed = deal.guarantee - deal.delivered - delivery.impressions - delivery.pending_impressions
    # Units that aired with neither a rating nor a forecast count as if they were still to come.
    left = max(left, booked) + delivery.unknown_units
    return Need(deal, lots, owed, left, delivery.pending_impressions)


def week_of(logs: Sequence[Log], deliveries: Mapping[str, Delivery]) -> Week:
    """`deliveries` are by deal id, and hold nothing of the logs' own days."""
    avails, lots = _inventory(logs)
    deals = {deal.id: deal for log in logs for deal in log.deals}
    dates = sorted({log.day.date for log in logs})
    needs = [_need(deals[id], lots[id], deliveries.get(id, Delivery()), dates) for id in sorted(lots)]
    return Week(avails, needs)


def _with_days(weight: Weight, dates: Sequence[dt.date]) -> Weight:
    """The days stand for the rest of the flight, so staff must see when they are few or unusual."""
    first, last = (f"{date:%a} {date.day} {date:%b}" for date in (dates[0], dates[-1]))
    days = f"{first} alone" if len(dates) == 1 else f"{len(dates)} days, {first} to {last}"
    return weight.replace(reason=f"{weight.reason} Weighed on {days}.".strip())


def weigh(
    logs: Sequence[Log], deliveries: Mapping[str, Delivery], plugins: Plugins
) -> dict[str, Weight] | None:
    """Weights by deal id, for the deals in the logs that have a guarantee and can be projected.

    None if no plugin gives any.
    """
    week = week_of(logs, deliveries)
    asked = {need.deal.id for need in week.needs if need.owed is not None}
    for plugin, answer in plugins.each("weigh_deals", week=week) if asked else ():
        if not (isinstance(answer, Mapping) and all(isinstance(one, Weight) for one in answer.values())):
            raise PluginError(plugin, f"weigh_deals gave {answer!r:.60}, not a Weight for each deal id")
        return {
            deal: _with_days(weight, sorted({log.day.date for log in logs if deal in log.deal_by_id}))
            for deal, weight in answer.items()
            if deal in asked
        }
    return None


def weighted(log: Log, weights: Mapping[str, Weight], *, by_staff: bool = False) -> Log:
    """The log with these weights on its deals."""
    deals = [
        deal.replace(weight=one.value, weight_reason=one.reason, weight_by_staff=by_staff)
        if (one := weights.get(deal.id))
        else deal
        for deal in log.deals
    ]
    return log.replace(deals=deals) if weights else log
