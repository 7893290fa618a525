"""Whose buying of last year stands for a client's of this year."""

from collections import defaultdict
from collections.abc import Mapping

from traffic_opt.api import did_you_mean, name_key
from traffic_opt_plugins.sales_plans.snapshot.clients import Client
from traffic_opt_plugins.sales_plans.snapshot.history import Buying, History, pattern
from traffic_opt_plugins.sales_plans.snapshot.season import Array, Notice, Season, scaled

OWN = "its own"


class Patterns:
    def __init__(self, season: Season, clients: Mapping[str, Client], history: History) -> None:
        self.season, self.history = season, history
        self.lapsed = [buying for key, buying in history.items() if key not in clients]
        rivals: dict[str, list[Buying]] = defaultdict(list)
        for key, client in clients.items():
            if key in history and client.category:
                rivals[name_key(client.category)].append(history[key])
        self.by_category = {category: pattern(buyings, season) for category, buyings in rivals.items()}
        self.of_all = pattern(history.values(), season)

    def of(self, client: Client) -> tuple[str, Array]:
        """Whose pattern it is, and its shares by show and week."""
        own = self.history.get(client.like or name_key(client.name))
        choices = [
            (own.name if own and client.like else OWN, pattern([own] if own else [], self.season)),
            ("its category", self.by_category.get(name_key(client.category), self.season.zeros())),
            ("all clients", self.of_all),
        ]
        by_value = "the inventory", scaled(self.season.capacity * self.season.price)
        return next((choice for choice in choices if choice[1].any()), by_value)

    def new_client(self, client: Client, source: str) -> Notice:
        # A client that looks new is often an old one, spelt differently.
        hint = did_you_mean(client.name, (buying.name for buying in self.lapsed))
        return Notice("new client", client.name, client.budget, f"Follows the pattern of {source}.{hint}")

    def lapsed_clients(self) -> list[Notice]:
        handling = "Bought last year. No demand is expected."
        return [
            Notice("no budget", buying.name, float(buying.mapped.sum() + buying.unmapped.sum()), handling)
            for buying in self.lapsed
        ]
