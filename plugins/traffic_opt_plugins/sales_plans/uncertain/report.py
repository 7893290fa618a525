"""The outcome in sentences, figures and tables. Nothing is shown that fails the check."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from traffic_opt.api import PlanningResult, PlanningTable, TrafficOptError
from traffic_opt_plugins.sales_plans.uncertain.case import (
    Case,
    Client,
    Placements,
    card_value,
    cost,
    delivery,
    inventory_cost,
    penalties,
    promised,
    units_toward,
)
from traffic_opt_plugins.sales_plans.uncertain.checking import faults
from traffic_opt_plugins.sales_plans.uncertain.offers import limits, offer, price
from traffic_opt_plugins.sales_plans.uncertain.planning import JointPlan, Refusal, Step

Record = dict[str, Any]
_CAUSES = {
    "inventory": "cannot be served, even with no other client in the plan",
    "other clients": "cannot be served together with the clients above it in the table",
    "time": "is not served: no plan was found within the time limit, though one may exist",
}
_CLIENTS = {
    "client": "Client", "units": "Units", "target": "Target", "mean": "Expected", "sd": "Spread",
    "service_level_pct": "Service level %", "probability_pct": "Probability of delivery %",
    "card_value": "Rate card $", "price": "Price $",
}  # fmt: skip
_PROFIT = {
    "client": "Client", "budget": "Budget $", "target": "Target", "promised": "Promised", "price": "Price $",
    "inventory_cost": "Inventory $", "penalties": "Penalties $", "profit": "Profit $",
}  # fmt: skip
_PROFIT_NOTE = (
    "The promise holds at the client's service level. Inventory is at its scatter value, or its rate."
)
_LEVELS = {
    "client": "Client", "service_level_pct": "Service level %", "extra_cost": "Extra cost $",
    "units": "Units", "assured_as_planned": "Or promise only", "note": "Note",
}  # fmt: skip
_GOALS = {"client": "Client", "show": "Show", "week": "Week", "wanted": "Wanted", "planned": "Planned"}
_BREAKS = {"client": "Client", "date": "Date", "show": "Show", "break": "Break", "seconds": "Length"}
_LEVELS_NOTE = (
    "Extra cost is rate card and goal penalties, while the other clients keep their breaks. "
    "'Or promise only' is the impressions that the present plan delivers at that level."
)


def report(case: Case, outcome: JointPlan) -> PlanningResult:
    _check(case, outcome.placements)
    planned = [(key, case.clients[key], chosen) for key, chosen in sorted(outcome.placements.items())]
    served = [(key, client, chosen) for key, client, chosen in planned if chosen]
    value = sum(card_value(case, client, chosen) for _, client, chosen in served)
    total = sum(cost(case, client, chosen) for _, client, chosen in planned)
    revenue = sum(price(case, client, chosen) for _, client, chosen in served)
    figures: Record = {
        "cost": round(total, 2),
        "card_value": round(value, 2),
        "revenue": round(revenue, 2),
        "profit": round(sum(_profit(case, client, chosen) for _, client, chosen in planned), 2),
        "bound": round(outcome.bound, 2),
        "gap_pct": round(max(100 * (1 - outcome.bound / total), 0), 3) if total else 0.0 if served else None,
        "clients": [_client(case, client, chosen) for _, client, chosen in served],
        "unserved": [_unserved(case.clients[key], refusal) for key, refusal in outcome.refusals.items()]
        + [_declined(client) for _, client, chosen in planned if not chosen],
        "service_levels": [
            _level(case, outcome, key, s) for key, _, _ in served for s in outcome.steps.get(key, ())
        ],
        "goals": [goal for _, client, chosen in served for goal in _goals(case, client, chosen)],
        "placements": [unit for _, client, chosen in served for unit in _placed(case, client, chosen)],
    }
    tables = [
        _table("Clients", _CLIENTS, figures["clients"]),
        _table("Profit", _PROFIT, figures["clients"] if _has_soft_terms(case) else [], _PROFIT_NOTE),
        _table("Higher service levels", _LEVELS, figures["service_levels"], _LEVELS_NOTE),
        _table("Goals", _GOALS, figures["goals"]),
        _table("Breaks", _BREAKS, figures["placements"]),
    ]
    offers = [offer(case, client, chosen) for _, client, chosen in served]
    return PlanningResult(
        "Plan under uncertain audiences",
        _lines(case, figures),
        figures,
        [table for table in tables if table.rows],
        offers=offers,
        limits=list(limits(case, offers)),
    )


def _check(case: Case, placements: Placements) -> None:
    if found := faults(case, placements):
        raise TrafficOptError(f"The plan failed its check and is withheld: {found[0]}.")


def _has_soft_terms(case: Case) -> bool:
    return any(client.is_soft or client.excess_penalty for client in case.clients)


def _profit(case: Case, client: Client, chosen: Sequence[int]) -> float:
    return (
        price(case, client, chosen) - inventory_cost(case, client, chosen) - penalties(case, client, chosen)
    )


def _declined(client: Client) -> Record:
    earns = "it would pay" if client.budget else "its shortfall penalty"
    statement = f"{client.name} is sold nothing: the units left to it would cost more than {earns}."
    return {"client": client.name, "cause": "not worth it", "assured": 0, "statement": statement}


def _table(
    title: str, columns: Mapping[str, str], records: Sequence[Record], note: str = ""
) -> PlanningTable:
    rows = [[record[key] for key in columns] for record in records]
    return PlanningTable(title, list(columns.values()), rows, note=note)


def _lines(case: Case, figures: Record) -> list[str]:
    lines = [f"Clients served at their service level: {len(figures['clients'])} of {len(case.clients)}."]
    if figures["clients"]:
        lines.append(
            f"The plan takes {len(figures['placements']):,} units, worth ${figures['card_value']:,.0f} "
            f"at rate card. Its cost is within {figures['gap_pct']:.2f}% of the least possible."
        )
    if _has_soft_terms(case):
        lines.append(
            f"It earns ${figures['revenue']:,.0f}, for a profit of ${figures['profit']:,.0f}. "
            f"No plan lowers its cost by more than ${max(figures['cost'] - figures['bound'], 0):,.0f}."
        )
    lines += [
        f"{one['client']} is promised {one['promised']:,} of the {one['target']:,} impressions asked for."
        for one in figures["clients"]
        if one["promised"] < one["target"]
    ]
    if missed := sum(goal["wanted"] != goal["planned"] for goal in figures["goals"]):
        lines.append(f"Show and week goals missed: {missed} of {len(figures['goals'])}.")
    return lines + [client["statement"] for client in figures["unserved"]]


def _client(case: Case, client: Client, chosen: Sequence[int]) -> Record:
    delivered = delivery(client, chosen)
    return {
        "client": client.name,
        "units": len(chosen),
        "target": round(client.target),
        "mean": round(delivered.mean),
        "sd": round(delivered.sd),
        "correlation": client.correlation,
        "service_level_pct": round(100 * client.level, 2),
        "probability_pct": round(100 * delivered.probability(promised(client, chosen)), 2),
        "card_value": round(card_value(case, client, chosen), 2),
        "price": round(price(case, client, chosen), 2),
        "budget": client.budget,
        "promised": round(promised(client, chosen)),
        "inventory_cost": round(inventory_cost(case, client, chosen), 2),
        "penalties": round(penalties(case, client, chosen), 2),
        "profit": round(_profit(case, client, chosen), 2),
    }


def _unserved(client: Client, refusal: Refusal) -> Record:
    if refusal.open_breaks < (client.units or 1):
        rest = f"Breaks open to it: {refusal.open_breaks}. It needs {client.units or 'at least 1'}."
    else:
        rest = (
            f"It asks for {client.target:,.0f} impressions at {100 * client.level:g}%; "
            f"what is left can promise {refusal.assured:,.0f}."
        )
    statement = f"{client.name} {_CAUSES[refusal.cause]}. {rest}"
    return {"client": client.name, "cause": refusal.cause, "assured": refusal.assured, "statement": statement}


def _level(case: Case, outcome: JointPlan, key: int, step: Step) -> Record:
    client, planned = case.clients[key], outcome.placements[key]
    extra, note = None, "out of reach" if step.impossible else "no plan found"
    if step.chosen is not None:
        clients = [replace(other, level=step.level) if other is client else other for other in case.clients]
        _check(replace(case, clients=clients), {**outcome.placements, key: step.chosen})
        # A plan for a higher level serves this one too, and within the gap it may be the cheaper.
        higher = [s.chosen for s in outcome.steps[key] if s.level >= step.level and s.chosen is not None]
        step = replace(step, chosen=min(higher, key=lambda chosen: cost(case, client, chosen)))
        extra, note = (
            round(max(cost(case, client, step.chosen or ()) - cost(case, client, planned), 0), 2),
            "",
        )
    return {
        "client": client.name,
        "service_level_pct": round(100 * step.level, 2),
        "extra_cost": extra,
        "units": None if step.chosen is None else len(step.chosen),
        "assured_as_planned": max(int(delivery(client, planned).assured(step.level)), 0),
        "note": note,
    }


def _goals(case: Case, client: Client, chosen: Sequence[int]) -> list[Record]:
    return [
        {
            "client": client.name,
            "show": goal.show,
            "week": goal.week.isoformat() if goal.week else None,
            "wanted": goal.units,
            "planned": units_toward(case, goal, chosen),
        }
        for goal in client.goals
    ]


def _placed(case: Case, client: Client, chosen: Sequence[int]) -> list[Record]:
    pods = sorted((case.pods[at] for at in chosen), key=lambda pod: pod.date)
    return [
        {
            "client": client.name,
            "date": str(p.date),
            "show": p.show,
            "break": p.label,
            "seconds": client.seconds,
        }
        for p in pods
    ]
