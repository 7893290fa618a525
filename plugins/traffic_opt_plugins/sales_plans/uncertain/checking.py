"""The hard constraints, checked on the planner's own data with none of the model's arrays."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from traffic_opt.api import name_key
from traffic_opt_plugins.sales_plans.inputs import monday
from traffic_opt_plugins.sales_plans.uncertain.case import (
    Case,
    Client,
    Placements,
    are_rivals,
    delivery,
    promised,
)


def faults(case: Case, placements: Placements) -> list[str]:
    found: list[str] = []
    aired: list[list[Client]] = [[] for _ in case.pods]
    for key, chosen in placements.items():
        found += _client_faults(case.clients[key], chosen)
        for at in chosen:
            aired[at].append(case.clients[key])
    for pod, clients in zip(case.pods, aired, strict=True):
        where = f"break {pod.label} of {pod.show} on {pod.date}"
        if sum(client.seconds for client in clients) > pod.seconds:
            found.append(f"{where} is overfull")
        found += [
            f"{a.name} and {b.name} share {where}" for a, b in combinations(clients, 2) if are_rivals(a, b)
        ]
    return found + list(_booking_faults(case, aired))


def _client_faults(client: Client, chosen: Sequence[int]) -> Iterator[str]:
    if client.budget is not None and not chosen:
        return
    if client.units not in (None, len(chosen)):
        yield f"{client.name} has {len(chosen)} units, not {client.units}"
    if not client.audience.keys() >= set(chosen):
        yield f"{client.name} is in a barred show or outside its weeks"
    elif max(delivery(client, chosen).assured(client.level), 0) < promised(client, chosen) * (1 - 1e-9):
        yield f"{client.name} misses its service level"
    elif (
        client.budget is not None
        and (client.cpm or 0) * promised(client, chosen) / 1000 > client.budget + 0.005
    ):
        yield f"{client.name} would pay more than its budget"


def _booking_faults(case: Case, aired: Sequence[Sequence[Client]]) -> Iterator[str]:
    cells: dict[tuple[str, dt.date], list[int]] = defaultdict(list)
    for at, pod in enumerate(case.pods):
        cells[name_key(pod.show), pod.week].append(at)
    booked = defaultdict(list)
    for holding in case.booked:
        booked[name_key(holding.show), monday(holding.week)].append(holding)
    for cell, holdings in booked.items():
        breaks = cells.get(cell, [])
        clients = {client.name: client for at in breaks for client in aired[at]}
        if not clients:
            continue
        where = f"{holdings[0].show} in the week of {cell[1]}"
        left = sum(case.pods[at].seconds - sum(client.seconds for client in aired[at]) for at in breaks)
        if left < sum(held.seconds * held.units for held in holdings):
            yield f"{where} has no room left for what is booked"
        for category in {name_key(held.category) for held in holdings} - {""}:
            needed = sum(held.units for held in holdings if name_key(held.category) == category)
            clear = sum(all(name_key(client.category) != category for client in aired[at]) for at in breaks)
            if clear < needed:
                yield f"{where} has too few breaks left for the booked units of {category}"
        for client in clients.values():
            clear = sum(all(other is not client for other in aired[at]) for at in breaks)
            if not clear and any(
                held.units and client.shuns(held.client, held.category) for held in holdings
            ):
                yield f"{client.name} cannot be kept from a booked competitor in {where}"
