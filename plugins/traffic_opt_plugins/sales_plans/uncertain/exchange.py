"""Rounding, and repair by exchanging one client's breaks, judged by the true square root."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from traffic_opt_plugins.sales_plans.uncertain.requests import Airtime, Floats, Mask, Plan, Request

_MOST_SWAPS = 40_000
_MOST_STEPS = 60
_PAIRS_TRIED = 40
_CENT = 0.005


def round_shares(airtime: Airtime, requests: Sequence[Request], shares: Mapping[int, Floats]) -> Plan:
    """Whole units that respect the airtime. A client may still be short."""
    plan: Plan = {}
    for least in (0.5, -1):  # everyone's firm breaks come before anyone's second choices
        for request in requests:
            share = shares[request.key]
            wanted = airtime.open_to(request, requests, plan) & (share > (least if request.units else 0.5))
            if request.declined is not None and share.sum() < (request.units or 0) / 2:
                wanted[:] = False
            order = np.lexsort((-request.mean, -share))
            plan[request.key] = np.zeros_like(wanted)
            plan[request.key][order[wanted[order]][: request.units]] = True
    return plan


def improve_all(
    airtime: Airtime, requests: Sequence[Request], plan: Plan, prices: Mapping[int, Floats], seed: int
) -> Plan:
    """First at the prices, so that no client takes a break that another needs more; then at plain cost."""
    plan, random = dict(plan), np.random.default_rng(abs(seed))
    for priced in (True, False) if any(price.any() for price in prices.values()) else (False,):
        for request in requests:
            cost = request.cost + prices[request.key] if priced else request.cost
            alone = replace(request, cost=cost, allowed=airtime.open_to(request, requests, plan))
            plan[request.key] = _improve(alone, plan[request.key], random)
    return plan


def _improve(request: Request, chosen: Mask, random: np.random.Generator) -> Mask:
    def standing(choice: Mask) -> tuple[float, float]:
        return request.lacking(choice), request.cost_of(choice)

    for _ in range(_MOST_STEPS):
        short, cost = standing(chosen)
        best = min(_Swaps(request, chosen, random).promising(), key=standing, default=chosen)
        if standing(best) >= (short, cost - _CENT):
            break
        chosen = best
    if request.declined is not None and (
        request.cost_of(chosen) > request.declined or not request.served_by(chosen)
    ):
        return np.zeros_like(chosen)
    return chosen


class _Swaps:
    """Every exchange of a chosen break for an open one. If the units are free, either may be no break."""

    def __init__(self, request: Request, chosen: Mask, random: np.random.Generator) -> None:
        self.chosen = chosen
        ins, outs = np.flatnonzero(request.allowed & ~chosen), np.flatnonzero(chosen)
        outs = random.permutation(outs)[: max(_MOST_SWAPS // (len(ins) + 1), 10)]
        if request.units is None:
            ins, outs = np.append(ins, len(chosen)), np.append(outs, len(chosen))
        self.ins, self.outs = ins, outs
        sums = [part @ chosen + self._change(part) for part in (request.mean, request.sd, request.sd**2)]
        self.spare = request.assured(chosen) - 1
        self.gain = request.assured_by(*sums) - 1 - self.spare
        self.cost = self._change(request.cost) + self._goal_change(request)
        self.audience_cost, self.is_soft = request.audience_cost, request.shortfall is not None

    def _change(self, values: Floats) -> Floats:
        padded = np.append(values, 0)
        change: Floats = (padded[self.ins] - padded[self.outs, None]).ravel()
        return change

    def _goal_change(self, request: Request) -> Floats:
        over = request.goal_breaks @ self.chosen - request.goal_units
        more, fewer = (request.goal_penalty * (np.abs(over + step) - np.abs(over)) for step in (1, -1))
        counted = np.pad(request.goal_breaks, ((0, 0), (0, 1)))
        entering, leaving = counted[:, self.ins], counted[:, self.outs].T
        # A swap within one goal changes nothing for it.
        change: Floats = more @ entering + (leaving @ fewer)[:, None] - (leaving * (more + fewer)) @ entering
        return change.ravel()

    def _after(self, *swaps: int) -> Mask:
        choice = np.append(self.chosen, False)
        for swap in swaps:
            out, into = divmod(swap, len(self.ins))
            choice[self.outs[out]], choice[self.ins[into]] = False, True
        return choice[:-1]

    def promising(self) -> Iterator[Mask]:
        if not len(self.gain):
            return
        enough = (self.spare + self.gain >= 0) | self.is_soft
        cost = self.cost + self.audience_cost(self.spare + self.gain)
        single = np.where(enough, cost, np.inf).argmin() if enough.any() else self.gain.argmax()
        yield self._after(int(single))
        yield from self._pairs()

    def _pairs(self) -> Iterator[Mask]:
        """Each swap with the cheapest other that makes up the audience, as if their effects added."""
        order = np.argsort(-self.gain)
        gain, cost = self.gain[order], self.cost[order]
        places = np.arange(len(order))
        cheapest = np.maximum.accumulate(np.where(cost == np.minimum.accumulate(cost), places, 0))
        reach = np.searchsorted(-gain, self.spare + gain, side="right")
        partner = order[cheapest[reach - 1]]
        (out, into), (other_out, other_in) = (
            np.divmod(order, len(self.ins)),
            np.divmod(partner, len(self.ins)),
        )
        nothing = len(self.chosen)
        distinct = ((out != other_out) | (self.outs[out] == nothing)) & (
            (into != other_in) | (self.ins[into] == nothing)
        )
        usable = np.flatnonzero(distinct & (reach > 0))
        if len(usable) > _PAIRS_TRIED:
            total = cost[usable] + self.cost[partner[usable]]
            usable = usable[np.argpartition(total, _PAIRS_TRIED)[:_PAIRS_TRIED]]
        for at in usable:
            yield self._after(int(order[at]), int(partner[at]))
