"""Gives a log's deals their projections, and their weights where a plugin sets any."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from traffic_opt.base.text import count
from traffic_opt.model import Deal, Finding, Log
from traffic_opt.model.deals import Projection
from traffic_opt.model.weighting import Weight
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.airtime import Airtime, airtime_in, channel_day
from traffic_opt.stewardship.compute_weights import wants_weight, weigh, weighers, weighted
from traffic_opt.stewardship.delivery import DAYS_FOR_A_RATE, Delivery, counts_for, may_air
from traffic_opt.stewardship.projection import finish


def _projection(deal: Deal, elsewhere: Delivery, log: Log, own: Airtime) -> Projection | None:
    channel, date = channel_day(log)
    if deal.guarantee is None or not counts_for(deal, date, elsewhere.make_goods):
        return None
    logs = {**elsewhere.logs, channel: {*elsewhere.logs.get(channel, ()), date}}
    whole = replace(elsewhere, by_day={**elsewhere.by_day, (channel, date): own}, logs=logs)
    whole.at_hand = channel, date
    if (end := finish(deal, whole, date)) is None:
        return None
    before = end.impressions - end.after - own.impressions
    return Projection(before=before, after=end.after, error=end.error, due=end.due)


def _few_days(deals: Sequence[Deal], deliveries: Mapping[str, Delivery]) -> Iterator[Finding]:
    """One unusual day is a poor pattern for a flight, so staff must see when that is all there is."""
    thin = 0
    for deal in (deal for deal in deals if deal.projection and deal.projection.steers):
        delivery = deliveries.get(deal.id, Delivery())
        known = 1 + len({day for days in delivery.logs.values() for day in days if counts_for(deal, day)})
        flight = (
            (deal.last_date - deal.first_date).days + 1
            if deal.first_date and deal.last_date
            else DAYS_FOR_A_RATE
        )
        thin += known < min(flight, DAYS_FOR_A_RATE)
    if thin:
        message = (
            f"Less than a week of logs is known for {count(thin, 'deal')}, so the rest of each flight is "
            "taken to be like those days. `traffic-opt weights LOG...` adds the coming logs."
        )
        yield Finding(kind="assumption", rule="make_goods", message=message)


def _beyond_help(log: Log, deliveries: Mapping[str, Delivery]) -> Iterator[Finding]:
    """Guarantees that no move can serve, which is most often a slip in the `deals` table."""
    _, date = channel_day(log)
    booked = {spot.deal for spot in log.spots}
    for deal in (deal for deal in log.deals if deal.guaranteed and deal.guarantee and deal.id in booked):
        if not may_air(deal, date, deliveries.get(deal.id, Delivery()).make_goods):
            message = (
                f"Deal {deal.id} has spots outside its flight. They deliver nothing toward its guarantee, "
                "though the saving counts their audience at its CPM."
            )
        elif not deal.cpm and not deal.per_point:
            message = f"Deal {deal.id} has a guarantee and no CPM, so its spots give way to any other."
        else:
            continue
        yield Finding(kind="warning", rule="make_goods", message=message, remedy="Correct the `deals` table.")


def valued(
    log: Log,
    deliveries: Mapping[str, Delivery],
    plugins: Plugins,
    weights_of: Callable[[Log], Mapping[str, Weight] | None] | None = None,
) -> Log:
    """`deliveries` are by deal id, and hold nothing of this log. By default it is weighed on itself alone."""
    asked, airtime = weighers(plugins), airtime_in(log)
    weights = (weights_of(log) if weights_of else weigh([log], {}, plugins)) if asked else None
    steers = weights is None and len(asked) < len(plugins.implementing("weigh_deals"))
    deals = []
    for deal in log.deals:
        found = deal.id in airtime and _projection(
            deal, deliveries.get(deal.id, Delivery()), log, airtime[deal.id]
        )
        deals.append(
            deal.replace(projection=found.replace(steers=steers and wants_weight(deal))) if found else deal
        )
    findings = [*log.findings, *_beyond_help(log, deliveries), *_few_days(deals, deliveries)]
    return weighted(log.replace(deals=deals, findings=findings), weights or {})
