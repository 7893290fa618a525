"""Giving a log's spots the terms of their orders. What the log or an order file says stands."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from traffic_opt.api import SECOND, Finding, Log, Separation, Spot
from traffic_opt_adapters.tip.deals import deal_of
from traffic_opt_adapters.tip.lines import line_terms, merged_windows
from traffic_opt_adapters.tip.messages import Element, Line, Order, number_key
from traffic_opt_adapters.tip.outlets import for_station, outlets_of
from traffic_opt_adapters.tip.settings import RULE, Settings
from traffic_opt_adapters.tip.transactions import Standing

_CHECK = "Check the spots against the order's TIP messages."
_NAME_OUTLET = "If the station has another id in TIP, give it in outlets under [plugins.tip]."


@dataclass
class _Findings:
    """One finding for each cause, however many spots it has."""

    spots: dict[Finding, list[str]] = field(default_factory=dict)

    def fault(self, spot: Spot, message: str, remedy: str = _CHECK) -> None:
        self.spots.setdefault(Finding(rule=RULE, message=message, remedy=remedy), []).append(spot.id)

    def warn(self, message: str, remedy: str) -> None:
        self.spots.setdefault(Finding(kind="warning", rule=RULE, message=message, remedy=remedy), [])

    def __iter__(self) -> Iterator[Finding]:
        return (finding.replace(items=spots) for finding, spots in self.spots.items())


def apply_orders(log: Log, standings: Mapping[str, Standing], settings: Settings) -> Log:
    deals, separations = dict(log.deal_by_id), dict.fromkeys(log.separations)
    station = settings.outlet_of(log.channel)
    spots, findings = [], _Findings()
    for spot in log.spots:
        standing = standings.get(number_key(spot.contract)) if spot.contract else None
        if standing and (order := _order_for(spot, standing, station, findings)):
            terms = _order_terms(order)
            if found := _line_of(order, spot):
                terms |= line_terms(order, *found, log.day.date)
                spot = spot.replace(windows=merged_windows(spot.windows, terms.pop("windows"), log.day.date))
            else:
                findings.fault(spot, f"Order {spot.contract} has no line {spot.line!r} for {log.channel}.")
            spot = spot.replace(**{name: value for name, value in terms.items() if not getattr(spot, name)})
            if spot.deal == order.deal and spot.deal not in deals:
                deals[order.deal] = deal_of(_paid_order(order, standings, station), settings)
            separations |= dict.fromkeys(_separations(order, spot))
        spots.append(spot)
    return log.replace(
        spots=spots, deals=[*deals.values()], separations=[*separations], findings=[*log.findings, *findings]
    )


def _order_for(spot: Spot, standing: Standing, station: str, findings: _Findings) -> Order | None:
    """The station's part of the order, if it stands."""
    for stray in standing.strays:
        message = f"{stray.file} is a {stray.type} that names order {spot.contract}, but the message that it "
        message += "refers to is not there. It was not applied."
        findings.warn(message, "Add the message that it refers to, or remove it.")
    if standing.ended:
        findings.fault(spot, f"Order {spot.contract} is {standing.ended}, but it has spots in the log.")
    if standing.ended or standing.order is None or not standing.order.numbers:
        return None
    if own := for_station(standing.order, station):
        return own
    outlets = outlets_of(standing.order)
    message = f"Order {spot.contract} is for {' and '.join(outlets)}, not for {station}."
    if len(outlets) > 1:
        findings.fault(spot, message, _NAME_OUTLET)
        return None
    findings.warn(f"{message} Its terms were applied all the same.", _NAME_OUTLET)
    return standing.order


def _paid_order(order: Order, standings: Mapping[str, Standing], station: str) -> Order:
    """For make-goods, the order that has their deal's price and guarantee, if it is there."""
    standing = None if order.deal == order.numbers[0] else standings.get(number_key(order.deal))
    if standing and standing.order and standing.order.numbers[:1] == [order.deal]:
        return for_station(standing.order, station) or standing.order
    return order


def _lines(order: Order) -> list[tuple[Element, Line]]:
    return [(element, line) for element in order.sales_elements for line in element.lines]


def _line_of(order: Order, spot: Spot) -> tuple[Element, Line] | None:
    lines, wanted = _lines(order), number_key(spot.line)
    if not spot.line:
        return lines[0] if len(lines) == 1 else None
    by_number = [found for found in lines if number_key(found[1].line_num) == wanted]
    by_reference = [
        (element, line)
        for element, line in lines
        if wanted in map(number_key, (line.line_reference, *(one.id for one in line.line_references)))
    ]
    return next(iter(by_number or by_reference), None)


def _order_terms(order: Order) -> dict[str, Any]:
    names = {"advertiser": order.advertiser.advertiser_name, "brand": order.brand.brand_name}
    return names | {"category": order.product.product_name, "deal": order.deal}


def _separations(order: Order, spot: Spot) -> Iterator[Separation]:
    for one in order.time_separations:
        if one.time_separation and spot.advertiser and (one.unit_length or 0) * SECOND in (0, spot.length):
            own = (spot.advertiser, spot.advertiser)
            yield Separation(by="advertiser", between=own, minutes=one.time_separation / 60)
