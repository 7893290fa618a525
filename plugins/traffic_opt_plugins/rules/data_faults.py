"""Finds spots whose data is incomplete: an unknown deal, a missing audience, half a pair."""

from collections.abc import Iterator

from traffic_opt.api import BIN, Finding, Log, Spot, hookimpl


def _fault(log: Log, spot: Spot, rule: str, message: str, remedy: str) -> Finding:
    place = log.place_of[spot.id]
    break_id = None if place == BIN else place
    return Finding(rule=rule, message=message, remedy=remedy, items=(spot.id,), break_id=break_id)


def _deal_faults(log: Log, spot: Spot) -> Iterator[Finding]:
    deal, brk = log.deal_by_id.get(spot.deal or ""), log.break_by_id.get(log.place_of[spot.id])
    if deal is None:
        if spot.deal:
            yield _fault(log, spot, "unknown_deal", f"Deal {spot.deal} is unknown.", "Add it to the deals.")
        elif brk or not spot.rate:  # a bin spot needs only a rate
            order = f"contract {spot.contract}, line {spot.line or 'blank'}" if spot.contract else "this spot"
            yield _fault(log, spot, "unknown_deal", f"No deal matches {order}.", "Add it to the deals.")
    elif deal.by_audience and not deal.demo:
        sold = "guaranteed" if deal.guaranteed else "priced per point"
        message = f"Deal {deal.id} is {sold} but names no demo."
        yield _fault(log, spot, "missing_audience", message, "Give the deal a demo.")
    elif deal.per_point and not deal.universe:
        message = f"Deal {deal.id} is priced per point, but the {deal.demo} universe is unknown."
        remedy = "Give the deal a universe, or add the demo to [ratings.universes]."
        yield _fault(log, spot, "missing_audience", message, remedy)
    elif brk and deal.value_in(brk) is None:
        message = f"The break has no {deal.demo} audience."
        yield _fault(log, spot, "missing_audience", message, f"Supply {deal.demo} figures for this time.")


def _pair_faults(log: Log) -> Iterator[Finding]:
    remedy = "Name both spots of the pair in the orders, or restore the missing one."
    linked = {spot for link in log.links for spot in (link.first, link.second)}
    for link in log.links:
        present = {link.first, link.second} & log.spot_by_id.keys()
        if len(present) == 1:
            message = f"The other half of the {link.kind} {link.first} and {link.second} is not in the log."
            yield _fault(log, log.spot_by_id[present.pop()], "half_a_pair", message, remedy)
    for spot in log.spots:
        if spot.sold_as and spot.id not in linked:
            message = f"Sold as a {spot.sold_as}, but its other half is unknown."
            yield _fault(log, spot, "half_a_pair", message, remedy)


@hookimpl
def precheck(log: Log) -> Iterator[Finding]:
    faults = [fault for spot in log.spots for fault in _deal_faults(log, spot)]
    if len(faults) > 1 and not log.deals:
        items = tuple(item for fault in faults for item in fault.items)
        message = f"No deal is known for any spot, so {len(items):,} spots stay where they are."
        remedy = "Put a deals table, such as deals.csv, with the order files."
        faults = [Finding(rule="unknown_deal", message=message, remedy=remedy, items=items, cases=len(items))]
    yield from faults
    yield from _pair_faults(log)
