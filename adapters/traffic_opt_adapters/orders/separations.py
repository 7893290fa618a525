"""The separations table."""

from traffic_opt.api import MINUTE, Log, Separation, did_you_mean, name_key
from traffic_opt_adapters.orders.barred_programs import may_mean
from traffic_opt_adapters.orders.orders import Doubt, Orders

_FIELDS = ("advertiser", "brand", "category")


def read_separations(log: Log, orders: Orders) -> list[Separation]:
    separations = list(log.separations)
    known = {by: {name_key(getattr(spot, by)): getattr(spot, by) for spot in log.spots} for by in _FIELDS}
    for row in orders.rows_in_force("separations", "by", "name", "rival"):
        by = name_key(row.need(row.text, "by"))
        if by not in _FIELDS:
            raise row.error("by", f"is not one of {', '.join(_FIELDS)}")
        name = row.need(row.text, "name")
        between = (name, row.text("rival") or name)
        length = row.length("minutes", MINUTE)
        if length is None:
            raise row.error("minutes", "is empty, but is required")
        doubts, meant = orders.doubts_of(row), set(map(name_key, between))
        if absent := [one for one in between if name_key(one) not in known[by]]:
            others = [other for key, other in known[by].items() if key and key not in meant]
            if close := [other for other in others if any(may_mean(one, other) for one in absent)]:
                message = f"{row.place}: nothing in the log matches the {by} {absent[0]!r}."
                message += f" Did you mean {close[0]!r}?"
                doubts.append(Doubt(message, "Write the name as the log does."))
                meant.update(map(name_key, close))
            elif (
                (hint := did_you_mean(absent[0], others))
                or "" in known[by]
                or row.table in orders.for_this_log
            ):
                # A spot with no name may be the one that is meant.
                orders.unmatched(row, f"the {by} {absent[0]!r}.{hint}")
            else:
                for one in absent:
                    orders.pass_over(row, f"{by} {one}")
        if doubts:
            orders.freeze(doubts, (spot.id for spot in log.spots if name_key(getattr(spot, by)) in meant))
        separations.append(
            Separation.model_validate({"by": by, "between": between, "minutes": length / MINUTE})
        )
    return list(dict.fromkeys(separations))
