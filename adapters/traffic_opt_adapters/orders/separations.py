"""The separations table."""

from traffic_opt.api import MINUTE, Log, Separation, did_you_mean, name_key
from traffic_opt_adapters.orders.finding import Orders

_FIELDS = ("advertiser", "brand", "category")


def read_separations(log: Log, orders: Orders) -> list[Separation]:
    separations = list(log.separations)
    known = {by: {name_key(getattr(spot, by)): getattr(spot, by) for spot in log.spots} for by in _FIELDS}
    for row in orders.rows("separations"):
        by = name_key(row.need(row.text, "by"))
        if by not in _FIELDS:
            raise row.error("by", f"is not one of {', '.join(_FIELDS)}")
        name = row.need(row.text, "name")
        between = (name, row.text("rival") or name)
        length = row.length("minutes", MINUTE)
        if length is None:
            raise row.error("minutes", "is empty, but is required")
        if absent := [one for one in between if name_key(one) not in known[by]]:
            orders.unmatched(row, f"the {by} {absent[0]!r}.{did_you_mean(absent[0], known[by].values())}")
        separations.append(
            Separation.model_validate({"by": by, "between": between, "minutes": length / MINUTE})
        )
    return list(dict.fromkeys(separations))
