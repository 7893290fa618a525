"""One module for each topic. Importing this package puts every table in `Base.metadata`."""

from traffic_opt.store.tables import (
    accounts,
    avails,
    flights,
    make_goods,
    order_lines,
    plans,
    service,
    stewardship,
)

__all__ = ["accounts", "avails", "flights", "make_goods", "order_lines", "plans", "service", "stewardship"]
