"""The goal program of the paper's appendix as arrays, apart from any solver.

A step is the largest time that divides every length: 15 seconds for :30s and :15s. A miss counts in whole
steps, rounded up. The paper's slacks are continuous, so there a goal is missed by a hair to save premium.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.sales_plans.inputs import ShowWeek
from traffic_opt_plugins.sales_plans.single.request import Basis, Slot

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
    is_usual: bool = False
    """Its tolerance is the usual one, and not the request's own."""


@dataclass(frozen=True, eq=False)
class Band:
    """A preference that is no goal of the client's: `amounts @ x[members]` costs for lying outside it."""

    members: Vector
    amounts: Vector
    low: float
    high: float
    below: float
    above: float
    """The cost for each 1 of the amount."""
    cell: int | None = None
    """If it counts the seconds in one show and week."""
    grain: int = 0
    """If not 0, its limits are multiples of this."""

    @property
    def is_aim(self) -> bool:
        """At one exact amount of the whole plan."""
        return self.low == self.high and not self.grain

    def scaled(self, by: float) -> "Band":
        low, high, grain = self.low * by, self.high * by, self.grain
        if grain:
            low, high = math.floor(low / grain + 1e-6) * grain, math.ceil(high / grain - 1e-6) * grain
        return replace(self, low=low, high=high)


class BandArrays(NamedTuple):
    """`band`, `slot` and `amount` have an entry for each member, and the others one for each band."""

    band: Vector
    slot: Vector
    amount: Vector
    low: Vector
    high: Vector
    below: Vector
    above: Vector

    def values(self, x: Vector) -> Vector:
        return np.bincount(self.band, self.amount * np.asarray(x)[self.slot], len(self.low))

    def costs(self, values: Vector, at: Any = slice(None)) -> Vector:
        short, over = np.maximum(self.low[at] - values, 0), np.maximum(values - self.high[at], 0)
        return np.asarray(self.below[at] * short + self.above[at] * over)


@dataclass(frozen=True, eq=False)
class GoalModel:
    """`x` counts the commercials in each of `slots`."""

    slots: list[Slot]
    seconds: Vector
    worth: Mapping[Basis, Vector]
    """Of one commercial in each slot. Dollars are at the card."""
    premium: Vector
    least: Vector
    most: Vector
    """By pins alone; `upper` also knows the inventory."""
    cells: list[ShowWeek]
    cell_of: Vector
    free_seconds: Vector
    """By cell: what is unsold, or the cap if that is less."""
    open_breaks: Vector
    goals: list[Goal]
    bands: Sequence[Band] = ()

    @cached_property
    def step_seconds(self) -> int:
        return math.gcd(*self.seconds.tolist())

    @cached_property
    def show_of(self) -> Vector:
        return np.unique([show for show, _, _ in self.slots], return_inverse=True)[1]

    @cached_property
    def week_of(self) -> Vector:
        return np.unique([week.toordinal() for _, week, _ in self.slots], return_inverse=True)[1]

    @cached_property
    def band_arrays(self) -> BandArrays:
        bands, none = self.bands, np.zeros(0, int)
        return BandArrays(
            np.repeat(np.arange(len(bands)), [len(band.members) for band in bands]).astype(int),
            np.concatenate([none, *(band.members for band in bands)]),
            np.concatenate([none, *(band.amounts for band in bands)]).astype(float),
            *np.array([(b.low, b.high, b.below, b.above) for b in bands], float).reshape(-1, 4).T,
        )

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

    def penalty(self, x: Vector) -> float:
        return float(self.penalties @ self.misses(x).ravel())

    def cost(self, x: Vector) -> float:
        unevenness = self.band_arrays.costs(self.band_arrays.values(x)).sum()
        return float(self.premium @ x + self.penalty(x) + unevenness)

    def misses_total(self, x: Vector) -> bool:
        return bool(self.misses(x)[[goal.kind == "total" for goal in self.goals]].any())

    def by_cell(self, values: Vector) -> Vector:
        return np.bincount(self.cell_of, values)

    def left(self, x: Vector) -> tuple[Vector, Vector]:
        """The seconds and the breaks that a plan leaves in each cell."""
        return self.free_seconds - self.by_cell(x * self.seconds), self.open_breaks - self.by_cell(x)

    def has_room(self, x: Vector) -> Vector:
        """Whether each slot can take one more commercial."""
        seconds, breaks = self.left(x)
        return np.asarray(
            (x < self.most) & (seconds[self.cell_of] >= self.seconds) & (breaks[self.cell_of] >= 1)
        )
