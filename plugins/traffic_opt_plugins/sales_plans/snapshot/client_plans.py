"""The paper's way to a client's demand: a whole sales plan, by the same model and search as a real one."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, Market, ShowWeek, Stock
from traffic_opt_plugins.sales_plans.single.annealing import COOL, Annealing, make_ready
from traffic_opt_plugins.sales_plans.single.goals import plain_model
from traffic_opt_plugins.sales_plans.single.request import (
    PENALTIES,
    TOLERANCES,
    K,
    Mix,
    Quarter,
    Request,
    Share,
    Target,
)
from traffic_opt_plugins.sales_plans.single.shaping import shaped
from traffic_opt_plugins.sales_plans.snapshot.season import Array, Season, ratio

MOVES = 60_000
"""For each client. No bound is proven, since the sum of the plans is only an estimate."""


def _mix(keys: tuple[K, ...], dollars: Array) -> Mix[K]:
    """Each share within one commercial. Wider tolerances would move demand out of the premium shows."""
    percents = zip(keys, 100 * dollars / dollars.sum(), strict=True)
    return Mix("dollars", {key: Share(share, 0, is_usual=True) for key, share in percents if share})


def _request(season: Season, fitted: Array) -> Request:
    weeks = _mix(season.weeks, fitted.sum(axis=0))
    return Request(
        client="",
        category="",
        deal="",
        demo="",
        first_date=season.weeks[0],
        last_date=season.weeks[-1] + dt.timedelta(days=6),
        totals=(Target("dollars", float(fitted.sum()), TOLERANCES["total"], is_usual=True),),
        cpm=None,
        quarters=(Quarter("", None, frozenset(season.weeks), weeks),),
        shows=_mix(season.shows, fitted.sum(axis=1)),
        lengths=Mix("units", {UNIT_SECONDS: None}),
        penalties=PENALTIES,
        option_pct=0,
        gap_pct=0,
    )


class ClientPlanner:
    def __init__(
        self,
        season: Season,
        premiums: Mapping[ShowWeek, float],
        clients: int,
        tell: Callable[[float, str], None],
    ) -> None:
        self.season, self.premiums, self.clients, self.tell = season, premiums, clients, tell
        self.planned = 0
        make_ready()

    def __call__(self, fitted: Array, price: Array, room: Array) -> Array:
        """Whole units for the budget, show mix and weekly weights of the `fitted` dollars, and never more."""
        self.tell(self.planned / self.clients, f"Planning client {self.planned + 1}")
        self.planned += 1
        season, units = self.season, self.season.zeros()
        is_open = (room >= 1) & np.outer(fitted.any(axis=1), fitted.any(axis=0))
        if not is_open.any():
            return units
        cells = ((cell, at) for cell, at in season.cell_at.items() if is_open[at])
        market = Market({cell: Stock(*cell, price[at], {}, room[at]) for cell, at in cells})
        request = _request(season, fitted)
        model = plain_model(request, market, self.premiums)
        places = tuple(np.array([season.cell_at[cell] for cell in model.cells]).T)
        sketched = np.minimum(ratio(fitted, price)[places], model.upper)
        model = shaped(request, model, sketched)
        budget, *others = model.goals
        model = replace(model, goals=[replace(budget, low=0, high=budget.wanted), *others])
        # Ties are broken by chance, or every client would lean towards the same first weeks.
        chance = np.random.default_rng(self.planned)
        start = np.diff(np.floor(np.cumsum(sketched) + chance.random()), prepend=0)
        promise = chance.random(len(start))
        units[places] = Annealing(model, start, promise, MOVES, cooling=COOL, seed=self.planned).best()
        return units
