"""The goal program of the paper's appendix as arrays, apart from any solver.

A step is the largest time that divides every length: 15 seconds for :30s and :15s. A miss counts in whole
steps, rounded up. The paper's slacks are continuous, so there a goal is missed by a hair to save premium.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import TrafficOptError
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, Market, ShowWeek
from traffic_opt_plugins.sales_plans.single.request import Basis, K, Mix, Request, Slot, Target, worth

Vector = NDArray[Any]
HAIR = 1e-5
"""Steps that count as no miss: a little more than a solver's own tolerance."""


@dataclass(frozen=True, eq=False)
class Goal:
    """`low <= counted @ x <= high`; for a ratio, both limits are multiplied by `pool @ x`."""

    kind: str
    name: str
    basis: Basis
    counted: Vector
    pool: Vector | None
    """Goals of one mix share this array."""
    wanted: float
    low: float
    high: float
    step: float
    """One step on the goal's basis, in a show of average price and audience."""
    penalty: float
    """For each step of a miss."""


@dataclass(frozen=True, eq=False)
class GoalModel:
    """`x` counts the commercials in each of `slots`."""

    slots: list[Slot]
    seconds: Vector
    premium: Vector
    least: Vector
    most: Vector
    """By pins alone; `upper` also knows the inventory."""
    cells: list[ShowWeek]
    cell_of: Vector
    free_seconds: Vector
    open_breaks: Vector
    goals: list[Goal]

    @cached_property
    def upper(self) -> Vector:
        room = np.minimum(self.free_seconds[self.cell_of] // self.seconds, self.open_breaks[self.cell_of])
        return np.asarray(np.minimum(room, self.most))

    @cached_property
    def sides(self) -> tuple[Vector, Vector]:
        """Each goal's lower and upper limit as `rows @ x >= floors`, in steps."""
        rows, floors = [], []
        for goal in self.goals:
            for sign, limit in ((1, goal.low), (-1, goal.high)):
                row = goal.counted if goal.pool is None else goal.counted - limit * goal.pool
                rows.append(sign * row / goal.step)
                floors.append(sign * limit / goal.step if goal.pool is None else 0.0)
        return np.array(rows), np.array(floors)

    @cached_property
    def penalties(self) -> Vector:
        return np.repeat([goal.penalty for goal in self.goals], 2)

    def misses(self, x: Vector) -> Vector:
        """Whole steps below and above, by goal."""
        rows, floors = self.sides
        return np.asarray(np.maximum(np.ceil(floors - rows @ x - HAIR), 0)).reshape(-1, 2)

    def cost(self, x: Vector) -> float:
        return float(self.premium @ x + self.penalties @ self.misses(x).ravel())

    def misses_total(self, x: Vector) -> bool:
        return bool(self.misses(x)[[goal.kind == "total" for goal in self.goals]].any())

    def left(self, x: Vector) -> tuple[Vector, Vector]:
        """The seconds and the breaks that a plan leaves in each cell."""
        seconds = self.free_seconds - np.bincount(self.cell_of, x * self.seconds)
        return seconds, self.open_breaks - np.bincount(self.cell_of, x)

    def has_room(self, x: Vector) -> Vector:
        """Whether each slot can take one more commercial."""
        seconds, breaks = self.left(x)
        return np.asarray(
            (x < self.most) & (seconds[self.cell_of] >= self.seconds) & (breaks[self.cell_of] >= 1)
        )


def _open_slots(request: Request, market: Market) -> list[Slot]:
    weeks = [week for quarter in request.quarters for week in quarter.weeks.shares]
    asked = (
        (show, week, seconds)
        for show, week, seconds in product(request.shows.shares, weeks, request.lengths.shares)
        if (show, week) in market.stock
        and request.bars.isdisjoint(product((show, None), (week, None), (seconds, None)))
    )
    slots = sorted({*asked, *request.pins})
    if not slots:
        raise TrafficOptError(
            "No show is open to the request in any week. Look at its quarters, mixes and bars."
        )
    return slots


class _Goals:
    def __init__(self, request: Request, market: Market, slots: list[Slot]) -> None:
        self.request, self.slots = request, slots
        self.worth = {
            basis: np.array(
                [worth(market.stock[s, w], length, basis, request.demo) for s, w, length in slots]
            )
            for basis in get_args(Basis)
        }
        self.step_units = math.gcd(*(seconds for _, _, seconds in slots)) / UNIT_SECONDS

    def _goal(
        self, kind: str, name: str, basis: Basis, among: Any, pool: Vector | None, limits: tuple[float, ...]
    ) -> Goal:
        step = float(np.mean(self.worth[basis] / self.worth["units"]) or 1) * self.step_units
        wanted, low, high = limits
        penalty = self.request.penalties[kind] * self.step_units
        return Goal(kind, name, basis, self.worth[basis] * among, pool, wanted, low, high, step, penalty)

    def _target(self, kind: str, name: str, target: Target, among: Any) -> Goal:
        leeway = target.amount * target.tolerance / 100
        limits = target.amount, target.amount - leeway, target.amount + leeway
        return self._goal(kind, name, target.basis, among, None, limits)

    def _mix(self, kind: str, mix: Mix[K], part: int, among: Any, label: str) -> Iterator[Goal]:
        # Mixes of the whole plan share one pool, and so one ladder.
        pool = self.worth[mix.basis] if np.all(among) else self.worth[mix.basis] * among
        for key, share in mix.shares.items():
            if share:
                low, high = max(share.percent - share.tolerance, 0), min(share.percent + share.tolerance, 100)
                members = np.array([slot[part] == key for slot in self.slots])
                limits = share.percent / 100, low / 100, high / 100
                yield self._goal(kind, label.format(key), mix.basis, members, pool, limits)

    def __iter__(self) -> Iterator[Goal]:
        request = self.request
        for total in request.totals:
            yield self._target(
                "total", "Budget" if total.basis == "dollars" else f"Total {total.basis}", total, 1
            )
        if cpm := request.cpm:  # no client minds a lower one
            limits = cpm.amount, 0.0, cpm.amount * (1 + cpm.tolerance / 100)
            yield self._goal("cpm", "CPM", "dollars", 1, self.worth["impressions"] / 1000, limits)
        within = [np.array([week in q.span for _, week, _ in self.slots]) for q in request.quarters]
        for quarter, among in zip(request.quarters, within, strict=True):
            if quarter.target:
                yield self._target("quarter", quarter.name, quarter.target, among)
        yield from self._mix("show", request.shows, 0, 1, "{}")
        yield from self._mix("length", request.lengths, 2, 1, ":{}s")
        for quarter, among in zip(request.quarters, within, strict=True):
            yield from self._mix("week", quarter.weeks, 1, among, "Week of {}")


def build_goal_model(request: Request, market: Market, premiums: Mapping[ShowWeek, float]) -> GoalModel:
    slots = _open_slots(request, market)
    cells = {cell: index for index, cell in enumerate(dict.fromkeys(slot[:2] for slot in slots))}
    breaks = [market.stock[cell].open_breaks(request.category) for cell in cells]
    return GoalModel(
        slots=slots,
        seconds=np.array([seconds for _, _, seconds in slots]),
        premium=np.array([premiums[show, week] * seconds / UNIT_SECONDS for show, week, seconds in slots]),
        least=np.array([request.pins.get(slot, 0) for slot in slots], dtype=float),
        most=np.array([request.pins.get(slot, math.inf) for slot in slots], dtype=float),
        cells=list(cells),
        cell_of=np.array([cells[slot[:2]] for slot in slots]),
        free_seconds=np.array([market.stock[cell].free_seconds for cell in cells], dtype=float),
        open_breaks=np.array([math.inf if count is None else count for count in breaks], dtype=float),
        goals=list(_Goals(request, market, slots)),
    )
