"""Every client's deals and expected plan, rolled up by show and week."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from traffic_opt.api import name_key
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS
from traffic_opt_plugins.sales_plans.snapshot.clients import Client
from traffic_opt_plugins.sales_plans.snapshot.commitments import BOOKED, OPEN, Commitment
from traffic_opt_plugins.sales_plans.snapshot.fitting import fit
from traffic_opt_plugins.sales_plans.snapshot.history import History
from traffic_opt_plugins.sales_plans.snapshot.patterns import OWN, Patterns
from traffic_opt_plugins.sales_plans.snapshot.season import CENT, Array, Notice, Season, ratio, scaled

WholePlan = Callable[[Array, Array, Array], Array]
"""Whole units, from a client's fitted dollars, its prices and its room."""


@dataclass
class Category:
    name: str
    unsold_breaks: Array
    """Those with no commercial of the category signed."""
    expected: Array
    """Its commercials in open plans and estimates."""


@dataclass
class Account:
    """A client's dollars. Signed, open, estimated and unplaced add up to its budget, or to its deals."""

    client: Client
    dollars: Array
    """Signed and open, by show and week."""
    open_units: Array
    open_commercials: Array
    signed: float = 0.0
    open: float = 0.0
    estimated: float = 0.0
    unplaced: float = 0.0
    pattern: str = ""


class Demand:
    """`signed`, `open` and `estimated` are units by show and week."""

    def __init__(self, season: Season, clients: Mapping[str, Client]) -> None:
        self.season = season
        self.signed, self.open, self.estimated = season.zeros(), season.zeros(), season.zeros()
        self.accounts = {
            key: Account(client, season.zeros(), season.zeros(), season.zeros())
            for key, client in clients.items()
        }
        self.categories: dict[str, Category] = {}
        self.sought = np.zeros(len(season.shows), dtype=bool)
        """The shows that last year's buying, a request or a deal leads to."""
        self.notices: list[Notice] = []

    @property
    def units(self) -> Array:
        return self.signed + self.open + self.estimated

    def category(self, name: str) -> Category:
        key = name_key(name)
        if key not in self.categories:
            self.categories[key] = Category(name, self.season.open_breaks(name), self.season.zeros())
        return self.categories[key]

    def available_to(self, category: Category) -> Array:
        """The units that one more client of the category could still buy, at one to a break."""
        left = np.minimum(category.unsold_breaks - category.expected, self.season.capacity - self.units)
        return np.maximum(left, 0.0)

    def add_commitment(self, commitment: Commitment) -> None:
        held = commitment.holding
        account, cell = self.accounts[name_key(held.client)], self.season.cell_at[held.show, held.week]
        category = self.category(held.category or account.client.category)
        units = held.units * held.seconds / UNIT_SECONDS
        account.dollars[cell] += held.dollars
        self.sought[cell[0]] = True
        if commitment.stage == OPEN:
            self.open[cell] += units
            category.expected[cell] += held.units
            account.open += held.dollars
            account.open_units[cell] += units
            account.open_commercials[cell] += held.units
        else:
            self.signed[cell] += units
            account.signed += held.dollars
            if commitment.stage != BOOKED or not held.category:  # the market has taken the others off
                category.unsold_breaks[cell] -= held.units

    def add_estimate(
        self, account: Account, shares: Array, rest: float, plan_whole: WholePlan | None
    ) -> None:
        """Plans what the client's deals leave of its budget."""
        client, category = account.client, self.category(account.client.category)
        mix = shares.sum(axis=1) if client.show_mix is None else client.show_mix
        weekly = shares.sum(axis=0) if client.look_ahead is None else client.look_ahead
        budget = rest + account.signed + account.open
        # The rest goes where the deals fall short of the whole budget's mix.
        by_show = scaled(np.maximum(mix * budget - account.dollars.sum(axis=1), 0.0), rest)
        by_week = scaled(np.maximum(weekly * budget - account.dollars.sum(axis=0), 0.0), rest)
        # Each client is planned alone against what is unsold, so that the sum can show excess demand.
        room = np.minimum(
            self.season.capacity - self.signed - account.open_units,
            category.unsold_breaks - account.open_commercials,
        )
        price = self.season.price * client.price_factor
        seed = np.maximum(shares * budget - account.dollars, 0.0)
        plan = fit(seed, by_show, by_week, np.maximum(room, 0.0) * price)
        units = plan_whole(plan, price, room) if plan_whole else ratio(plan, price)
        self.estimated += units
        category.expected += units
        self.sought |= mix > 0
        account.estimated = float(plan.sum())
        account.unplaced = max(rest - account.estimated, 0.0)
        self._note_misses(account, plan, by_show, by_week)
        if plan_whole:  # what whole units leave over is unplaced too, but is no lack of room
            account.estimated = float((units * price).sum())
            account.unplaced = max(rest - account.estimated, 0.0)

    def _note_misses(self, account: Account, plan: Array, by_show: Array, by_week: Array) -> None:
        beyond = plan.sum(axis=1) - by_show, plan.sum(axis=0) - by_week
        moved = max(float(np.maximum(excess, 0.0).sum()) for excess in beyond)
        if moved > max(1.0, account.estimated / 100):
            handling = "Its shows or weeks have no room for this much, which went to others."
            self.notices.append(Notice("off its mix", account.client.name, moved, handling))
        if account.unplaced >= 1:
            handling = "No unsold unit or open break is left for this much."
            self.notices.append(Notice("no room", account.client.name, account.unplaced, handling))


def roll_up(
    season: Season,
    clients: Mapping[str, Client],
    history: History,
    commitments: Sequence[Commitment],
    plan_whole: WholePlan | None = None,
) -> Demand:
    demand, patterns = Demand(season, clients), Patterns(season, clients, history)
    demand.sought |= patterns.of_all.any(axis=1)
    for commitment in commitments:
        demand.add_commitment(commitment)
    for account in demand.accounts.values():
        client, dealt = account.client, account.signed + account.open
        demand.category(client.category)
        if client.budget is None:
            demand.notices.append(Notice("no budget", client.name, dealt, "Only its deals are counted."))
        elif dealt > client.budget + 1:
            handling = "Its deals pass its budget by this much, and count in full."
            demand.notices.append(Notice("over budget", client.name, dealt - client.budget, handling))
        elif client.budget - dealt >= CENT and not client.closed:
            account.pattern, shares = patterns.of(client)
            if account.pattern != OWN and not client.like:
                demand.notices.append(patterns.new_client(client, account.pattern))
            demand.add_estimate(account, shares, client.budget - dealt, plan_whole)
    for stock in season.market.stock.values():
        for key in stock.commercials:  # a category may be known from `conflicts` alone
            demand.category(key)
    handling = "Nothing leads to it, so no cut is marked. Give it a row in `show-map`."
    unsought = (show for show, sought in zip(season.shows, demand.sought, strict=True) if not sought)
    demand.notices += [Notice("no history", show, None, handling) for show in unsought]
    demand.notices += patterns.lapsed_clients()
    return demand
