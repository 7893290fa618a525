"""The part of an order that is one station's."""

import re

from traffic_opt.api import name_key
from traffic_opt_adapters.tip.messages import Order


def _station_key(name: str) -> str:
    """KINV, KINV-TV and KINV-DT are one station; KINV-DT2 is another."""
    return re.sub(r"[- ](tv|dt)$", "", name_key(name))


def outlets_of(order: Order) -> list[str]:
    """The ids of the outlets that have lines."""
    return list(dict.fromkeys(element.outlet for element in order.sales_elements if element.outlet))


def for_station(order: Order, station: str) -> Order | None:
    """Without the lines and the demos of other outlets. None if the order has no line for the station."""
    wanted = _station_key(station)
    listed = [outlet for outlet in order.media_outlets if wanted in map(_station_key, outlet.names)]
    ids = {wanted, *(_station_key(name) for outlet in listed for name in outlet.names)}
    elements = [one for one in order.sales_elements if not one.outlet or _station_key(one.outlet) in ids]
    # A station's second channel may share its name, so an id that matches exactly has the last word.
    elements = [
        one for one in elements if not one.outlet or name_key(one.outlet) == name_key(station)
    ] or elements
    if order.sales_elements and not elements:
        return None
    segments = [
        one
        for one in order.audience_segments
        if not one.media_outlet_ids or ids & {_station_key(named.id) for named in one.media_outlet_ids}
    ]
    return order.model_copy(update={"sales_elements": tuple(elements), "audience_segments": tuple(segments)})
