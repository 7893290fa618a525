"""Whether the spots of one break can all have the positions that they were sold."""

from collections.abc import Mapping, Sequence

from traffic_opt.model.constraints import Placed


def seated(spots: Sequence[str], sold: Mapping[str, Sequence[Placed]]) -> list[str] | None:
    """The spots in an order that keeps these rules' positions, or None if there is none.

    It is a bipartite matching, found by augmenting paths. Spots with no rule keep their order.
    """
    count = len(spots)
    holders: dict[int, str] = {}

    def seat(spot: str, asked: set[int]) -> bool:
        for position in range(1, count + 1):
            names = {position, position - count - 1}
            if position not in asked and all(names.intersection(rule.positions) for rule in sold[spot]):
                asked.add(position)
                if position not in holders or seat(holders[position], asked):
                    holders[position] = spot
                    return True
        return False

    if not all(seat(spot, set()) for spot in spots if sold.get(spot)):
        return None
    others = (spot for spot in spots if not sold.get(spot))
    return [holders.get(position) or next(others) for position in range(1, count + 1)]
