"""A request as the paper's goal program, before `shaping` adds what a planner expects of a plan."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, get_args

import numpy as np

from traffic_opt.api import TrafficOptError
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, Market, ShowWeek
from traffic_opt_plugins.sales_plans.single.goal_model import Goal, GoalModel, Vector
from traffic_opt_plugins.sales_plans.single.request import Basis, K, Mix, Request, Slot, Target, worth


def _open_slots(request: Request, market: Market) -> list[Slot]:
    weeks = [week for quarter in request.quarters for week in quarter.weeks.shares]
    asked = (
        (show, week, seconds)
        for show, week, seconds in product(request.shows.shares, weeks, request.lengths.shares)
        if (show, week) in market.stock
        and request.can_air(market.stock[show, week])
        and request.bars.isdisjoint(product((show, None), (week, None), (seconds, None)))
    )
    slots = sorted({*asked, *request.pins})
    if not slots:
        raise TrafficOptError(
            "No show is open to the request in any week. Look at its dates, quarters, mixes and bars."
        )
    return slots


class _Goals:
    def __init__(self, request: Request, worths: Mapping[Basis, Vector], slots: list[Slot]) -> None:
        self.request, self.worth = request, worths
        self.parts = [np.array(part, dtype=object) for part in zip(*slots, strict=True)]
        self.step_units = math.gcd(*(seconds for _, _, seconds in slots)) / UNIT_SECONDS

    def _step(self, each: Vector) -> float:
        return float(np.mean(each / self.worth["units"]) or 1) * self.step_units

    def _penalty(self, kind: str) -> float:
        return self.request.penalties[kind] * self.step_units

    def _target(self, kind: str, name: str, target: Target, among: Any) -> Goal:
        each, leeway = self.worth[target.basis], target.amount * target.tolerance / 100
        if target.basis == "dollars" and (cpm := self.request.negotiated_cpm):
            each = self.worth["impressions"] * cpm / 1000
        limits = target.amount, target.amount - leeway, target.amount + leeway
        step, penalty = self._step(each), self._penalty(kind)
        return Goal(kind, name, target.basis, each * among, None, *limits, step, penalty, target.is_usual)

    def _mix(self, kind: str, mix: Mix[K], part: int, among: Any, label: str) -> Iterator[Goal]:
        each, penalty = self.worth[mix.basis], self._penalty(kind)
        # Mixes of the whole plan share one pool, and so one ladder.
        pool, step = each if np.all(among) else each * among, self._step(each)
        for key, share in mix.shares.items():
            if share:
                low, high = max(share.percent - share.tolerance, 0), min(share.percent + share.tolerance, 100)
                name, counted = label.format(key), each * (self.parts[part] == key)
                limits = share.percent / 100, low / 100, high / 100
                yield Goal(kind, name, mix.basis, counted, pool, *limits, step, penalty, share.is_usual)

    def __iter__(self) -> Iterator[Goal]:
        request = self.request
        for total in request.totals:
            name = "Budget" if total.basis == "dollars" else f"Total {total.basis}"
            yield self._target("total", name, total, 1)
        if (cpm := request.cpm) and not request.negotiated_cpm:
            dollars, thousands = self.worth["dollars"], self.worth["impressions"] / 1000
            limits = cpm.amount, 0.0, cpm.amount * (1 + cpm.tolerance / 100)  # no client minds a lower one
            step, penalty = self._step(dollars), self._penalty("cpm")
            yield Goal("cpm", "CPM", "dollars", dollars, thousands, *limits, step, penalty)
        within = [np.array([week in q.span for week in self.parts[1]]) for q in request.quarters]
        for quarter, among in zip(request.quarters, within, strict=True):
            if quarter.target:
                yield self._target("quarter", quarter.name, quarter.target, among)
        yield from self._mix("show", request.shows, 0, 1, "{}")
        yield from self._mix("length", request.lengths, 2, 1, ":{}s")
        for quarter, among in zip(request.quarters, within, strict=True):
            yield from self._mix("week", quarter.weeks, 1, among, "Week of {}")


def plain_model(request: Request, market: Market, premiums: Mapping[ShowWeek, float]) -> GoalModel:
    slots = _open_slots(request, market)
    cells = {cell: index for index, cell in enumerate(dict.fromkeys(slot[:2] for slot in slots))}
    cell_of, seconds = np.array([cells[slot[:2]] for slot in slots]), np.array([slot[2] for slot in slots])
    stocks = [market.stock[cell] for cell in cells]
    worths: dict[Basis, Vector] = {
        basis: np.array([worth(stock, UNIT_SECONDS, basis, request.demo) for stock in stocks])[cell_of]
        * (seconds / UNIT_SECONDS)
        for basis in get_args(Basis)
    }
    least = np.array([request.pins.get(slot, 0) for slot in slots], dtype=float)
    caps = np.floor([request.caps.get(show, math.inf) * UNIT_SECONDS + 1e-6 for show, _ in cells])
    caps = np.maximum(caps, np.bincount(cell_of, least * seconds))  # a pin wins over a cap
    breaks = [stock.open_breaks(request.category) for stock in stocks]
    return GoalModel(
        slots=slots,
        seconds=seconds,
        worth=worths,
        premium=np.array([premiums[cell] for cell in cells])[cell_of] * worths["units"],
        least=least,
        most=np.array([request.pins.get(slot, math.inf) for slot in slots], dtype=float),
        cells=list(cells),
        cell_of=cell_of,
        free_seconds=np.minimum([stock.free_seconds for stock in stocks], caps),
        open_breaks=np.array([math.inf if count is None else count for count in breaks], dtype=float),
        goals=list(_Goals(request, worths, slots)),
    )
