"""The most even way to share slots out in fractions, by iterative proportional fitting."""

from collections.abc import Mapping

from traffic_opt_plugins.isci_rotation.filling import Kind

ROUNDS = 200
CLOSE_ENOUGH = 1e-4  # airings


def even_shares(slots: Mapping[Kind, int], totals: Mapping[int, int]) -> dict[Kind, dict[int, float]]:
    """By kind of slot, each instruction's part of one. The totals must fill the slots exactly.

    Two instructions stand in the same ratio wherever both may air, so neither is bunched on any day.
    """
    weights = {index: float(total) for index, total in totals.items() if total}
    takers = {kind: sorted(kind & weights.keys()) for kind in slots}
    shares: dict[Kind, dict[int, float]] = {}
    for _ in range(ROUNDS):
        got = dict.fromkeys(weights, 0.0)
        for kind, indexes in takers.items():
            whole = sum(weights[index] for index in indexes)
            shares[kind] = {index: weights[index] / whole for index in indexes}
            for index, share in shares[kind].items():
                got[index] += share * slots[kind]
        if all(abs(got[index] - totals[index]) < CLOSE_ENOUGH for index in weights):
            break
        weights = {index: weight * totals[index] / got[index] for index, weight in weights.items()}
    return shares
